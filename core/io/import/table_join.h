#pragma once

#include "core/io/import/annotation_file.h"
#include "core/io/import/cell_matching.h"
#include "core/io/import/import.h"

namespace veloscope {

/// Which row of a file each cell gets.
struct Join {
    CellMatching matching;
    int nameColumn = -1;            ///< none where only the order of the rows can pair them
    std::vector<std::string> names; ///< of the rows
    bool numberedAlike = false;     ///< without names, but the rows and the cells have the same numbers
};

/// Tries each column that could hold the names, alone and together with a column of samples, and takes the one that
/// matches most cells. Throws if none matches, or if two match equally well and disagree.
Join joinByNames(const Dataset& data, std::span<const std::string> samples, const AnnotationFile& file,
                 const ImportOptions& options, const Progress& progress);

/// A few names in quotes.
std::string examplesOf(std::span<const std::string> names);

} // namespace veloscope
