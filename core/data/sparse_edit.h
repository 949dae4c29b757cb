#pragma once

#include "core/data/matrix.h"
#include "core/data/progress.h"

#include <string_view>

namespace veloscope {

// Changes in place, since a second copy of a large matrix may not fit. T is float or double.

/// Sorts each row and adds up entries that repeat, as SciPy means them. False if an index is out of range.
template <class T> [[nodiscard]] bool putInOrder(Sparse<T>& matrix, const Progress& progress);

/// Appends the rows of `band`. Room for all `finalRows` is taken at once, by the density so far, if it fits.
template <class T> void appendRows(Sparse<T>& matrix, const Sparse<T>& band, int finalRows, std::string_view job);

/// Appends a row's entries to the open row of `matrix`, each in its `newColumns`, and leaves out those where that is
/// -1.
void appendRenumbered(const Counts& source, int row, std::span<const int> newColumns, Counts& matrix);

void dropZeros(Counts& matrix);
/// The rows must ascend.
void keepRows(Counts& matrix, std::span<const int> rows);
/// Of the same shape.
Counts sumOf(const Counts& first, const Counts& second, const Progress& progress);
/// New column c is old column columns[c]; none may repeat.
void rearrangeColumns(Counts& matrix, std::span<const int> columns, const Progress& progress);

} // namespace veloscope
