#include "core/data/matrix.h"

#include "core/data/parallel.h"
#include "core/data/prefetch.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace veloscope {

template <class T> Sparse<T> transposed(const Sparse<T>& matrix, const Progress& progress) {
    Sparse<T> result;
    result.rows = matrix.columns;
    result.columns = matrix.rows;
    result.offsets.assign(static_cast<std::size_t>(matrix.columns) + 1, 0);
    for (const int column : matrix.indices) {
        ++result.offsets[column + 1];
    }
    std::partial_sum(result.offsets.begin(), result.offsets.end(), result.offsets.begin());
    // Scattered writes wait for memory, so the two arrays are filled side by side.
    const auto scatter = [&](auto& array, const auto& valueOf) {
        std::vector<std::int64_t> places = result.offsets;
        array.resize(matrix.indices.size());
        for (int row = 0; row < matrix.rows; ++row) {
            progress.throwIfCancelled();
            for (auto k = matrix.offsets[row]; k < matrix.offsets[row + 1]; ++k) {
                array[places[matrix.indices[k]]++] = valueOf(row, k);
            }
        }
    };
    parallelInvoke([&] { scatter(result.indices, [](int row, std::int64_t) { return row; }); },
                   [&] { scatter(result.values, [&](int, std::int64_t k) { return matrix.values[k]; }); });
    return result;
}

template <class T> Sparse<T> selectRows(const Sparse<T>& matrix, std::span<const int> rows, const Progress& progress) {
    Sparse<T> result;
    result.columns = matrix.columns;
    std::size_t entries = 0;
    for (const int row : rows) {
        entries += matrix.rowIndices(row).size();
    }
    result.indices.reserve(entries);
    result.values.reserve(entries);
    for (const int row : rows) {
        progress.throwIfCancelled();
        const auto indices = matrix.rowIndices(row);
        const auto values = matrix.rowValues(row);
        result.indices.insert(result.indices.end(), indices.begin(), indices.end());
        result.values.insert(result.values.end(), values.begin(), values.end());
        result.endRow();
    }
    return result;
}

template <class T> Matrix<T> selectRows(const Matrix<T>& matrix, std::span<const int> rows) {
    Matrix<T> result(static_cast<int>(rows.size()), matrix.columns());
    for (int r = 0; r < result.rows(); ++r) {
        std::ranges::copy(matrix.row(rows[r]), result.row(r).begin());
    }
    return result;
}

template <class T> Sparse<T> toSparse(const Matrix<T>& matrix) {
    Sparse<T> result;
    result.columns = matrix.columns();
    for (int r = 0; r < matrix.rows(); ++r) {
        for (int c = 0; c < matrix.columns(); ++c) {
            if (matrix(r, c) != 0) {
                result.append(c, matrix(r, c));
            }
        }
        result.endRow();
    }
    return result;
}

template <class T> void allocateEntries(Sparse<T>& matrix) {
    // First touching memory is slow, so two threads share it.
    parallelInvoke([&] { matrix.indices.resize(matrix.offsets.back()); },
                   [&] { matrix.values.resize(matrix.offsets.back()); });
}

template Sparse<float> transposed(const Sparse<float>&, const Progress&);
template Sparse<double> transposed(const Sparse<double>&, const Progress&);
template Sparse<float> selectRows(const Sparse<float>&, std::span<const int>, const Progress&);
template Sparse<double> selectRows(const Sparse<double>&, std::span<const int>, const Progress&);
template Matrix<float> selectRows(const Matrix<float>&, std::span<const int>);
template Matrix<int> selectRows(const Matrix<int>&, std::span<const int>);
template Matrix<double> selectRows(const Matrix<double>&, std::span<const int>);
template Sparse<float> toSparse(const Matrix<float>&);
template Sparse<double> toSparse(const Matrix<double>&);
template void allocateEntries(Sparse<float>&);
template void allocateEntries(Sparse<double>&);

Counts selectColumns(const Counts& matrix, std::span<const int> columns, const Progress& progress) {
    return selectEntries(matrix, allIndices(matrix.rows), columns, progress);
}

Counts selectEntries(const Counts& matrix, std::span<const int> rows, std::span<const int> columns,
                     const Progress& progress) {
    const std::vector<int> place = invertedPlaces(columns, matrix.columns);
    constexpr int grain = 256;
    Counts result;
    result.rows = static_cast<int>(rows.size());
    result.columns = static_cast<int>(columns.size());
    result.offsets.resize(rows.size() + 1);
    parallelFor(result.rows, grain, progress, [&](int begin, int end) {
        for (int row = begin; row < end; ++row) {
            prefetch(matrix.rowIndices(rows[std::min(row + 1, end - 1)]));
            std::int64_t kept = 0;
            for (const int column : matrix.rowIndices(rows[row])) {
                kept += place[column] >= 0 ? 1 : 0;
            }
            result.offsets[row + 1] = kept;
        }
    });
    std::partial_sum(result.offsets.begin(), result.offsets.end(), result.offsets.begin());
    allocateEntries(result);
    parallelFor(result.rows, grain, progress, [&](int begin, int end) {
        for (int row = begin; row < end; ++row) {
            prefetch(matrix.rowValues(rows[std::min(row + 1, end - 1)]));
            // An entry that is not kept is overwritten by the next, since a branch could not be predicted.
            for (auto from = matrix.offsets[rows[row]], to = result.offsets[row]; to < result.offsets[row + 1];
                 ++from) {
                const int column = place[matrix.indices[from]];
                result.indices[to] = column;
                result.values[to] = matrix.values[from];
                to += column >= 0 ? 1 : 0;
            }
        }
    });
    return result;
}

std::vector<double> rowSums(const Counts& matrix) {
    std::vector<double> sums(matrix.rows);
    parallelEach(matrix.rows, 1024, [&](int row) {
        const auto values = matrix.rowValues(row);
        // Four sums, so that an addition need not wait for the one before.
        std::array<double, 4> lanes{};
        const std::size_t whole = values.size() - values.size() % lanes.size();
        for (std::size_t k = 0; k < whole; k += lanes.size()) {
            lanes = {lanes[0] + values[k], lanes[1] + values[k + 1], lanes[2] + values[k + 2],
                     lanes[3] + values[k + 3]};
        }
        const auto rest = values.subspan(whole);
        sums[row] = std::accumulate(rest.begin(), rest.end(), lanes[0] + lanes[1] + lanes[2] + lanes[3]);
    });
    return sums;
}

} // namespace veloscope
