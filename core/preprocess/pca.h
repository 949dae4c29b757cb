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
    std::span<const float> weights{}; ///< how much each row counts; empty if all count alike
};

struct PcaOptions {
    int sampleSize = 50'000; ///< the axes of more rows are those of a random sample
    int passes = 8;          ///< over the sample. More make the last axes more exact.
    int leastWidth = 32;     ///< directions that each pass follows; likewise
};

struct PrincipalAxes {
    Matrix<float> axes;            ///< one in each row, the direction of most variance first
    std::vector<double> variances; ///< along each
    Matrix<float> mean;            ///< one row
};

/// At most `count` of them.
PrincipalAxes principalAxes(const RowSource& source, int count, std::uint64_t seed, const Progress& progress,
                            const PcaOptions& options = {});

/// Every row's coordinates on the axes (centred, not scaled).
Matrix<float> coordinatesOn(const PrincipalAxes& principal, const RowSource& source, const Progress& progress);

/// Both steps in one.
Matrix<float> principalComponents(const RowSource& source, int count, std::uint64_t seed, const Progress& progress,
                                  const PcaOptions& options = {});

Matrix<float> principalComponents(const Matrix<float>& values, int count, std::uint64_t seed, const Progress& progress);

} // namespace veloscope
