#pragma once

#include "core/io/import/import.h"

namespace veloscope {

/// A column or embedding whose values are from several files or samples.
struct Pieced {
    /// Suspect: taken for each part's own unless the counts show otherwise. Whole: the user gave it in one file, so
    /// it is only warned of.
    enum class Standing : std::uint8_t { Open, Suspect, Whole };

    std::string name;
    Column parts; ///< where each cell's value is from, as categories
    Standing standing = Standing::Open;
};

/// Leaves out embeddings that were computed for each part alone, and puts the part before the numbers of such
/// clusters. The report says so.
void keepPartsApart(Dataset& data, std::span<const Pieced> pieced, ImportReport& report, const Progress& progress);

} // namespace veloscope
