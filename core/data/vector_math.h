#pragma once

// Float kernels that use the widest vector instructions of the CPU they run on. All run on the calling
// thread, and the same input gives the same bits every time.

#include "core/data/matrix.h"

#include <cstddef>
#include <cstdint>
#include <span>

namespace veloscope {

/// Somebody else's matrix, or a part of it, to read. Element (r, c) is data[r·rowStep + c·columnStep].
struct MatrixView {
    const float* data = nullptr;
    int rows = 0;
    int columns = 0;
    std::ptrdiff_t rowStep = 0;
    std::ptrdiff_t columnStep = 1;

    [[nodiscard]] MatrixView transposed() const { return {data, columns, rows, columnStep, rowStep}; }
    [[nodiscard]] MatrixView rowRange(int begin, int end) const {
        return {data + begin * rowStep, end - begin, columns, rowStep, columnStep};
    }
    [[nodiscard]] MatrixView columnRange(int begin, int end) const {
        return {data + begin * columnStep, rows, end - begin, rowStep, columnStep};
    }
};

inline MatrixView viewOf(const Matrix<float>& matrix) {
    return {matrix.values().data(), matrix.rows(), matrix.columns(), matrix.columns(), 1};
}

float dot(std::span<const float> a, std::span<const float> b);
float squaredDistance(std::span<const float> a, std::span<const float> b);
/// y += factor·x.
void addScaled(std::span<float> y, float factor, std::span<const float> x);

/// result += a·b. The rows of `result` are `resultRowStep` apart. To use several threads, split the rows of `a`.
void addProduct(const MatrixView& a, const MatrixView& b, float* result, std::ptrdiff_t resultRowStep);
Matrix<float> product(const MatrixView& a, const MatrixView& b);

/// For the steps from `start` to some rows of `points`, whose columnStep must be 1: their squared lengths and, unless
/// `direction` is empty, their products with it.
void measureSteps(std::span<const float> start, const MatrixView& points, std::span<const std::int32_t> rows,
                  std::span<float> squaredLengths, std::span<const float> direction = {},
                  std::span<float> advances = {});

/// The places of the keys in ascending order; equal ones keep theirs.
void sortedOrder(std::span<const std::int32_t> keys, std::vector<std::int32_t>& order);

/// The kernel below is fastest on matrices whose width is a multiple of this.
inline constexpr int vectorWidth = 16;
constexpr int paddedWidth(int columns) { return (columns + vectorWidth - 1) / vectorWidth * vectorWidth; }

/// result = Σ weights[k]·matrix.row(rows[k]): a sparse row times a dense matrix, whose columnStep must be 1.
void weightedRowSum(const MatrixView& matrix, std::span<const std::int32_t> rows, std::span<const float> weights,
                    std::span<float> result);

} // namespace veloscope
