#pragma once

#include "core/data/lists.h"
#include "core/data/progress.h"

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace veloscope {

/// A dense row-major matrix. It only stores: the algebra is Eigen's, through eigen_map.h.
template <class T> class Matrix {
public:
    Matrix() = default;
    Matrix(int rows, int columns, T fill = T{})
        : rows_(rows), columns_(columns), values_(static_cast<std::size_t>(rows) * columns, fill) {}

    [[nodiscard]] int rows() const { return rows_; }
    [[nodiscard]] int columns() const { return columns_; }
    [[nodiscard]] bool empty() const { return values_.empty(); }

    T& operator()(int r, int c) { return values_[start(r) + c]; }
    const T& operator()(int r, int c) const { return values_[start(r) + c]; }
    std::span<T> row(int r) { return values().subspan(start(r), columns_); }
    [[nodiscard]] std::span<const T> row(int r) const { return values().subspan(start(r), columns_); }
    std::span<T> values() { return values_; }
    [[nodiscard]] std::span<const T> values() const { return values_; }

    bool operator==(const Matrix&) const = default;

private:
    [[nodiscard]] std::size_t start(int r) const { return static_cast<std::size_t>(r) * columns_; }

    int rows_ = 0;
    int columns_ = 0;
    std::vector<T> values_;
};

/// Compressed sparse rows. The indices of a row ascend and do not repeat.
template <class T> struct Sparse {
    int rows = 0;
    int columns = 0;
    std::vector<std::int64_t> offsets{0}; ///< rows + 1 entries
    std::vector<std::int32_t> indices;
    std::vector<T> values;

    [[nodiscard]] std::span<const std::int32_t> rowIndices(int r) const {
        return {indices.data() + offsets[r], indices.data() + offsets[r + 1]};
    }
    [[nodiscard]] std::span<const T> rowValues(int r) const {
        return {values.data() + offsets[r], values.data() + offsets[r + 1]};
    }
    void append(int column, T value) {
        indices.push_back(column);
        values.push_back(value);
    }
    /// Closes the row that append() has been filling, and counts it.
    void endRow() {
        offsets.push_back(static_cast<std::int64_t>(indices.size()));
        ++rows;
    }

    bool operator==(const Sparse&) const = default;
};

using Counts = Sparse<float>;

template <class T> std::vector<double> columnOf(const Matrix<T>& matrix, int column) {
    return tabulate<double>(matrix.rows(), [&](int row) { return matrix(row, column); });
}

// Defined for float and double.
template <class T> Sparse<T> transposed(const Sparse<T>& matrix, const Progress& progress = {});
template <class T>
Sparse<T> selectRows(const Sparse<T>& matrix, std::span<const int> rows, const Progress& progress = {});
template <class T> Matrix<T> selectRows(const Matrix<T>& matrix, std::span<const int> rows);
template <class T> Sparse<T> toSparse(const Matrix<T>& matrix);
/// Makes room for the entries that the offsets promise.
template <class T> void allocateEntries(Sparse<T>& matrix);

/// Keeps the given columns, which must ascend.
Counts selectColumns(const Counts& matrix, std::span<const int> columns, const Progress& progress = {});
/// The same for some rows.
Counts selectEntries(const Counts& matrix, std::span<const int> rows, std::span<const int> columns,
                     const Progress& progress = {});
std::vector<double> rowSums(const Counts& matrix);
inline Counts zerosLike(const Counts& matrix) {
    return {matrix.rows, matrix.columns, std::vector<std::int64_t>(matrix.offsets.size()), {}, {}};
}

} // namespace veloscope
