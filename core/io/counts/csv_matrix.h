#pragma once

#include "core/io/counts/named_matrix.h"
#include "core/io/files/text_file.h"

#include <string>

namespace veloscope {

struct CsvMatrix : NamedMatrix {
    std::string corner;            ///< what stands above the row names
    bool thousandsAssumed = false; ///< "1,234" or "1.234" was read as 1234
};

/// A CSV or TSV matrix with names in its first row and its first column, made sparse as it is read. Further columns
/// of text describe the rows.
CsvMatrix readCsvMatrix(TextBlocks text, const Progress& progress);

/// Positive if the names look as if the rows are cells, negative if genes, and 0 if they do not tell.
int rowsLookLikeCells(const CsvMatrix& matrix);

} // namespace veloscope
