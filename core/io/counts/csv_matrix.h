#pragma once

#include "core/data/matrix.h"
#include "core/io/files/text_file.h"

#include <string>
#include <vector>

namespace veloscope {

struct NamedMatrix {
    std::vector<std::string> rowNames;
    std::vector<std::string> columnNames;
    std::string corner;            ///< what stands above the row names
    Counts values;                 ///< NaN where a value is missing
    bool thousandsAssumed = false; ///< "1,234" or "1.234" was read as 1234
};

/// A CSV or TSV matrix with names in its first row and its first column, made sparse as it is read.
NamedMatrix readCsvMatrix(TextBlocks text, const Progress& progress);

/// Positive if the names look as if the rows are cells, negative if genes, and 0 if they do not tell.
int rowsLookLikeCells(const NamedMatrix& matrix);

} // namespace veloscope
