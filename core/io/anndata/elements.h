#pragma once

// The elements of an h5ad file, in every encoding from anndata 0.6 on. Scalars and plain arrays are read with
// Hdf5Node's own number(), text(), numbers() and strings(). Shapes, indices and codes are validated.

#include "core/data/dataset.h"
#include "core/io/hdf5/node.h"

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace veloscope {

/// An array, categorical or nullable array as text; a missing value is empty.
std::vector<std::string> readStrings(const Hdf5Node& element, const Progress& progress = {});

/// Nothing for an element that is not one value a row. Plain strings become Column::Kind::Text, and so do
/// integers that a double would round.
std::optional<Column> readColumn(const Hdf5Node& element, std::string name, const Progress& progress = {});

struct DataFrame {
    std::vector<std::string> index; ///< row numbers where the file has none
    std::vector<Column> columns;
    std::vector<std::string> skipped; ///< columns of a kind that we do not read
};

/// A frame of more than `mostRows` is refused before it is read, naming its rows as `rowNoun` ("cell").
DataFrame readDataFrame(const Hdf5Node& element, std::int64_t mostRows, std::string_view rowNoun,
                        const Progress& progress = {});

/// The members of a frame that hold its row names, and its columns in order.
std::string indexKeyOf(const Hdf5Node& frame);
std::vector<std::string> columnKeysOf(const Hdf5Node& frame);
/// A frame's index alone.
std::vector<std::string> readRowNames(const Hdf5Node& frame, const Progress& progress = {});

/// "csr", "csc", or something else.
std::string sparseLayout(const Hdf5Node& element);

/// Rows and columns of a dense, CSR or CSC matrix; nothing for any other element.
std::optional<std::array<std::int64_t, 2>> matrixShape(const Hdf5Node& element);

/// A dense, CSR or CSC matrix. Zeros that a sparse one stores are kept. T is float or double.
template <class T> Sparse<T> readSparse(const Hdf5Node& element, const Progress& progress = {});
/// A group with `data`, `indices` and `indptr` that does not state its layout, as Cell Ranger writes one.
Counts readCompressedRows(const Hdf5Node& group, int rows, int columns, const Progress& progress);
Matrix<float> readDense(const Hdf5Node& element, const Progress& progress = {});
/// The transpose of a dense matrix, as a loom needs it.
Counts readTransposed(const Hdf5Node& dataset, const Progress& progress);

} // namespace veloscope
