#include "ui/model/content/density_grid.h"

#include <algorithm>

namespace veloscope {
namespace {

/// Blurs down the columns, which runs along memory.
Matrix<float> blurredColumns(const Matrix<float>& values, const std::vector<float>& kernel) {
    const int reach = static_cast<int>(kernel.size()) - 1;
    Matrix<float> transposedResult(values.columns(), values.rows());
    std::vector<float> sum(values.columns());
    for (int row = 0; row < values.rows(); ++row) {
        std::ranges::fill(sum, 0.0F);
        for (int other = std::max(0, row - reach); other <= std::min(values.rows() - 1, row + reach); ++other) {
            const float weight = kernel[std::abs(other - row)];
            const std::span<const float> source = values.row(other);
            for (std::size_t column = 0; column < sum.size(); ++column) {
                sum[column] += weight * source[column];
            }
        }
        for (int column = 0; column < values.columns(); ++column) {
            transposedResult(column, row) = sum[column];
        }
    }
    return transposedResult;
}

} // namespace

DensityGrid::DensityGrid(const Places& places)
    : margin_(4 * places.grain() + 2 * step), values_(static_cast<int>((places.size.y + 2 * margin_) / step) + 2,
                                                      static_cast<int>((places.size.x + 2 * margin_) / step) + 2) {}

void DensityGrid::add(Point place, float weight) {
    const float x = (place.x + margin_) / step;
    const float y = (place.y + margin_) / step;
    const int column = static_cast<int>(x);
    const int row = static_cast<int>(y);
    const float right = x - column;
    const float up = y - row;
    values_(row, column) += weight * (1 - right) * (1 - up);
    values_(row, column + 1) += weight * right * (1 - up);
    values_(row + 1, column) += weight * (1 - right) * up;
    values_(row + 1, column + 1) += weight * right * up;
}

void DensityGrid::blur(float sigma) {
    std::vector<float> kernel(static_cast<int>(3.5F * sigma / step) + 2);
    for (std::size_t i = 0; i < kernel.size(); ++i) {
        const float distance = i * step / sigma;
        kernel[i] = std::exp(-0.5F * distance * distance);
    }
    values_ = blurredColumns(blurredColumns(values_, kernel), kernel);
}

float DensityGrid::at(Point place) const {
    const float x = (place.x + margin_) / step;
    const float y = (place.y + margin_) / step;
    if (!(x >= 0 && y >= 0 && x < columns() - 1 && y < rows() - 1)) {
        return 0;
    }
    const int column = static_cast<int>(x);
    const int row = static_cast<int>(y);
    const float right = x - column;
    const float up = y - row;
    return (values_(row, column) * (1 - right) + values_(row, column + 1) * right) * (1 - up) +
           (values_(row + 1, column) * (1 - right) + values_(row + 1, column + 1) * right) * up;
}

Point DensityGrid::placeOf(int node) const {
    const int row = node / columns();
    return {(node % columns()) * step - margin_, row * step - margin_};
}

} // namespace veloscope
