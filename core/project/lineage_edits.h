#pragma once

// The user's edits of the lineages: as a script names them, and as a project stores them.

#include "core/pipeline/analysis.h"

namespace veloscope {

class ElementWriter;
class Hdf5Node;

/// A lineage through the clusters with these codes, in order. The first again at the end closes a cycle. Throws an
/// Error for fewer than two clusters, and for any other repeat.
LineageEdit lineageThrough(const Dataset& data, const Column& clusters, std::span<const int> codes);

/// Reads "A>B>C". Throws an Error that lists the clusters if one is unknown.
LineageEdit parseLineage(const Dataset& data, const Column& clusters, std::string_view text);

void writeLineageEdits(const ElementWriter& own, std::span<const LineageEdit> edits);
std::vector<LineageEdit> readLineageEdits(const Hdf5Node& own);

} // namespace veloscope
