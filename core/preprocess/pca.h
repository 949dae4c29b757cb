#pragma once

#include "core/data/matrix.h"
#include "core/data/progress.h"

#include <cstdint>
#include <functional>

namespace veloscope {

/// A sparse matrix whose rows are made when they are needed, so that it is never held whole.
struct RowSource {
    int rows = 0;
    int columns = 0;
    /// Appends that row to `matrix` and ends it. Called from several threads.
    std::function<void(int row, Sparse<float>& matrix)> append;
};

/// Every row's coordinates on the leading principal axes (centred, not scaled), at most `count` of them. The axes
/// of more than `sampleSize` rows are those of a random sample.
Matrix<float> principalComponents(const RowSource& source, int count, std::uint64_t seed, const Progress& progress,
                                  int sampleSize = 50'000);

Matrix<float> principalComponents(const Matrix<float>& values, int count, std::uint64_t seed, const Progress& progress);

} // namespace veloscope
