#include "core/data/vector_math.h"

#include <hwy/cache_control.h>

#include <algorithm>
#include <array>
#include <numeric>

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/data/vector_math.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// After the two above, which it needs.
#include "core/data/panel_product.h"

HWY_BEFORE_NAMESPACE();
namespace veloscope::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, vectorWidth>;

float dotKernel(const float* a, const float* b, std::size_t count) {
    const Floats d;
    const std::size_t lanes = hn::Lanes(d);
    auto even = hn::Zero(d);
    auto odd = hn::Zero(d);
    std::size_t i = 0;
    for (; i + 2 * lanes <= count; i += 2 * lanes) {
        even = hn::MulAdd(hn::LoadU(d, a + i), hn::LoadU(d, b + i), even);
        odd = hn::MulAdd(hn::LoadU(d, a + i + lanes), hn::LoadU(d, b + i + lanes), odd);
    }
    if (i + lanes <= count) {
        even = hn::MulAdd(hn::LoadU(d, a + i), hn::LoadU(d, b + i), even);
        i += lanes;
    }
    float sum = hn::GetLane(hn::SumOfLanes(d, hn::Add(even, odd)));
    for (; i < count; ++i) {
        sum += a[i] * b[i];
    }
    return sum;
}

float squaredDistanceKernel(const float* a, const float* b, std::size_t count) {
    const Floats d;
    const std::size_t lanes = hn::Lanes(d);
    auto sums = hn::Zero(d);
    std::size_t i = 0;
    for (; i + lanes <= count; i += lanes) {
        const auto gap = hn::Sub(hn::LoadU(d, a + i), hn::LoadU(d, b + i));
        sums = hn::MulAdd(gap, gap, sums);
    }
    if (i > 0 && i < count) {
        // The last vector overlaps the one before; the lanes already counted are zeroed.
        const auto counted = hn::FirstN(d, lanes - (count - i));
        const auto gap = hn::Sub(hn::LoadU(d, a + count - lanes), hn::LoadU(d, b + count - lanes));
        sums = hn::MulAdd(hn::IfThenZeroElse(counted, gap), gap, sums);
        i = count;
    }
    float sum = hn::GetLane(hn::SumOfLanes(d, sums));
    for (; i < count; ++i) {
        sum += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return sum;
}

HWY_INLINE void addScaledInline(float* y, float factor, const float* x, std::size_t count) {
    const Floats d;
    const std::size_t lanes = hn::Lanes(d);
    std::size_t i = 0;
    for (; i + lanes <= count; i += lanes) {
        hn::StoreU(hn::MulAdd(hn::Set(d, factor), hn::LoadU(d, x + i), hn::LoadU(d, y + i)), d, y + i);
    }
    for (; i < count; ++i) {
        y[i] += factor * x[i];
    }
}

void addScaledKernel(float* y, float factor, const float* x, std::size_t count) {
    addScaledInline(y, factor, x, count);
}

/// Four rows of `a` (the last repeated if there are fewer) times a panel that is two vectors wide.
HWY_INLINE void multiplyRows(const MatrixView& a, const float* panel, float* tile) {
    const Floats d;
    const auto row = [&](int k) { return a.data + std::min(k, a.rows - 1) * a.rowStep; };
    multiplyPanel(d, {row(0), row(1), row(2), row(3)}, a.columnStep, a.columns, panel, 2 * hn::Lanes(d), hn::Zero(d),
                  hn::Zero(d), [&](int k, int half, hn::Vec<Floats> sum) HWY_ATTR {
                      hn::Store(sum, d, tile + (2 * k + half) * hn::Lanes(d));
                  });
}

void addProductKernel(const MatrixView& a, const MatrixView& b, float* result, std::ptrdiff_t resultRowStep) {
    constexpr int panelDepth = 128; // a panel stays in the first-level cache
    const int panelWidth = 2 * static_cast<int>(hn::Lanes(Floats()));
    alignas(64) std::array<float, std::size_t{2} * vectorWidth * panelDepth> panel;
    alignas(64) std::array<float, std::size_t{8} * vectorWidth> tile;
    for (int inner = 0; inner < a.columns; inner += panelDepth) {
        const MatrixView strip = a.columnRange(inner, std::min(inner + panelDepth, a.columns));
        for (int column = 0; column < b.columns; column += panelWidth) {
            const int width = std::min(panelWidth, b.columns - column);
            std::fill_n(panel.begin(), strip.columns * panelWidth, 0.0F);
            for (int k = 0; k < strip.columns; ++k) {
                const float* source = b.data + (inner + k) * b.rowStep + column * b.columnStep;
                for (int c = 0; c < width; ++c) {
                    panel[k * panelWidth + c] = source[c * b.columnStep];
                }
            }
            for (int row = 0; row < a.rows; row += 4) {
                const MatrixView rows = strip.rowRange(row, std::min(row + 4, a.rows));
                multiplyRows(rows, panel.data(), tile.data());
                for (int r = 0; r < rows.rows; ++r) {
                    addScaledInline(result + (row + r) * resultRowStep + column, 1, &tile[r * panelWidth], width);
                }
            }
        }
    }
}

void weightedRowSumKernel(const MatrixView& matrix, const std::int32_t* rows, const float* weights, std::size_t count,
                          float* result) {
    const Floats d;
    const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(d));
    std::ptrdiff_t c = 0;
    for (; c + 4 * lanes <= matrix.columns; c += 4 * lanes) {
        auto sum0 = hn::Zero(d), sum1 = sum0, sum2 = sum0, sum3 = sum0;
        for (std::size_t k = 0; k < count; ++k) {
            const float* row = matrix.data + rows[k] * matrix.rowStep + c;
            const auto weight = hn::Set(d, weights[k]);
            sum0 = hn::MulAdd(weight, hn::LoadU(d, row), sum0);
            sum1 = hn::MulAdd(weight, hn::LoadU(d, row + lanes), sum1);
            sum2 = hn::MulAdd(weight, hn::LoadU(d, row + 2 * lanes), sum2);
            sum3 = hn::MulAdd(weight, hn::LoadU(d, row + 3 * lanes), sum3);
        }
        hn::StoreU(sum0, d, result + c);
        hn::StoreU(sum1, d, result + c + lanes);
        hn::StoreU(sum2, d, result + c + 2 * lanes);
        hn::StoreU(sum3, d, result + c + 3 * lanes);
    }
    for (; c + 2 * lanes <= matrix.columns; c += 2 * lanes) {
        auto sum0 = hn::Zero(d), sum1 = sum0;
        for (std::size_t k = 0; k < count; ++k) {
            const float* row = matrix.data + rows[k] * matrix.rowStep + c;
            sum0 = hn::MulAdd(hn::Set(d, weights[k]), hn::LoadU(d, row), sum0);
            sum1 = hn::MulAdd(hn::Set(d, weights[k]), hn::LoadU(d, row + lanes), sum1);
        }
        hn::StoreU(sum0, d, result + c);
        hn::StoreU(sum1, d, result + c + lanes);
    }
    for (; c + lanes <= matrix.columns; c += lanes) {
        auto sum = hn::Zero(d);
        for (std::size_t k = 0; k < count; ++k) {
            sum = hn::MulAdd(hn::Set(d, weights[k]), hn::LoadU(d, matrix.data + rows[k] * matrix.rowStep + c), sum);
        }
        hn::StoreU(sum, d, result + c);
    }
    // Single lanes round as the vectors do, so a column's sum does not depend on where it stands.
    const hn::CappedTag<float, 1> one;
    for (; c < matrix.columns; ++c) {
        auto sum = hn::Zero(one);
        for (std::size_t k = 0; k < count; ++k) {
            const float* value = matrix.data + rows[k] * matrix.rowStep + c;
            sum = hn::MulAdd(hn::Set(one, weights[k]), hn::LoadU(one, value), sum);
        }
        hn::StoreU(sum, one, result + c);
    }
}

/// Forced inline, since GCC drops calls of a function that only prefetches.
HWY_INLINE void prefetchRow(const MatrixView& matrix, int index) {
    const float* row = matrix.data + index * matrix.rowStep;
    hwy::Prefetch(row);
    hwy::Prefetch(row + matrix.columns / 2);
    hwy::Prefetch(row + matrix.columns - 1);
}

template <int Lanes, bool Directed>
void measureStepsIn(const float* start, const MatrixView& points, std::span<const std::int32_t> rows, float* squared,
                    const float* direction, float* advances) {
    const hn::CappedTag<float, Lanes> d;
    const auto lanes = static_cast<int>(hn::Lanes(d));
    // The last vector overlaps the one before; the lanes already counted are zeroed.
    const int last = points.columns - lanes;
    const auto counted = hn::FirstN(d, (lanes - points.columns % lanes) % lanes);
    constexpr std::size_t lead = 12;
    for (std::size_t k = 0; k < std::min(lead, rows.size()); ++k) {
        prefetchRow(points, rows[k]);
    }
    for (std::size_t k = 0; k < rows.size(); ++k) {
        prefetchRow(points, rows[std::min(k + lead, rows.size() - 1)]);
        const float* row = points.data + rows[k] * points.rowStep;
        auto step = hn::IfThenZeroElse(counted, hn::Sub(hn::LoadU(d, row + last), hn::LoadU(d, start + last)));
        auto squares = hn::Mul(step, step);
        auto along = Directed ? hn::Mul(step, hn::LoadU(d, direction + last)) : step;
        for (int c = 0; c < last; c += lanes) {
            step = hn::Sub(hn::LoadU(d, row + c), hn::LoadU(d, start + c));
            squares = hn::MulAdd(step, step, squares);
            along = Directed ? hn::MulAdd(step, hn::LoadU(d, direction + c), along) : along;
        }
        squared[k] = hn::GetLane(hn::SumOfLanes(d, squares));
        if constexpr (Directed) {
            advances[k] = hn::GetLane(hn::SumOfLanes(d, along));
        }
    }
}

void measureStepsKernel(const float* start, const MatrixView& points, std::span<const std::int32_t> rows,
                        float* squared, const float* direction, float* advances) {
    const auto plain = points.columns >= 4 ? measureStepsIn<4, false> : measureStepsIn<1, false>;
    const auto directed = points.columns >= 4 ? measureStepsIn<4, true> : measureStepsIn<1, true>;
    (direction == nullptr ? plain : directed)(start, points, rows, squared, direction, advances);
}

/// Counts the keys below each. For a row of a graph that beats a sort, whose branches cannot be predicted.
void rankKeysKernel(const std::int32_t* keys, std::size_t count, std::int32_t* ranks) {
    const hn::RebindToSigned<Floats> d;
    const std::size_t lanes = hn::Lanes(d);
    for (std::size_t first = 0; first < count; first += 2 * lanes) {
        const auto left = hn::LoadU(d, keys + first);
        const auto right = hn::LoadU(d, keys + first + lanes);
        auto belowLeft = hn::Zero(d), belowRight = belowLeft;
        for (std::size_t other = 0; other < count; ++other) {
            const auto key = hn::Set(d, keys[other]);
            belowLeft = hn::Sub(belowLeft, hn::VecFromMask(d, hn::Lt(key, left)));
            belowRight = hn::Sub(belowRight, hn::VecFromMask(d, hn::Lt(key, right)));
        }
        hn::StoreU(belowLeft, d, ranks + first);
        hn::StoreU(belowRight, d, ranks + first + lanes);
    }
}

} // namespace veloscope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace veloscope {

HWY_EXPORT(dotKernel);
HWY_EXPORT(squaredDistanceKernel);
HWY_EXPORT(addScaledKernel);
HWY_EXPORT(addProductKernel);
HWY_EXPORT(weightedRowSumKernel);
HWY_EXPORT(measureStepsKernel);
HWY_EXPORT(rankKeysKernel);

float dot(std::span<const float> a, std::span<const float> b) {
    return HWY_DYNAMIC_DISPATCH(dotKernel)(a.data(), b.data(), a.size());
}

float squaredDistance(std::span<const float> a, std::span<const float> b) {
    return HWY_DYNAMIC_DISPATCH(squaredDistanceKernel)(a.data(), b.data(), a.size());
}

void addScaled(std::span<float> y, float factor, std::span<const float> x) {
    HWY_DYNAMIC_DISPATCH(addScaledKernel)(y.data(), factor, x.data(), y.size());
}

void addProduct(const MatrixView& a, const MatrixView& b, float* result, std::ptrdiff_t resultRowStep) {
    HWY_DYNAMIC_DISPATCH(addProductKernel)(a, b, result, resultRowStep);
}

Matrix<float> product(const MatrixView& a, const MatrixView& b) {
    Matrix<float> result(a.rows, b.columns);
    addProduct(a, b, result.values().data(), b.columns);
    return result;
}

void measureSteps(std::span<const float> start, const MatrixView& points, std::span<const std::int32_t> rows,
                  std::span<float> squaredLengths, std::span<const float> direction, std::span<float> advances) {
    HWY_DYNAMIC_DISPATCH(measureStepsKernel)
    (start.data(), points, rows, squaredLengths.data(), direction.empty() ? nullptr : direction.data(),
     advances.data());
}

void sortedOrder(std::span<const std::int32_t> keys, std::vector<std::int32_t>& order) {
    constexpr int mostRanked = 256;
    const auto count = static_cast<int>(keys.size());
    order.resize(count);
    if (count <= mostRanked) {
        std::array<std::int32_t, mostRanked + 2 * vectorWidth> padded;
        std::array<std::int32_t, mostRanked + 2 * vectorWidth> ranks;
        std::fill_n(std::ranges::copy(keys, padded.begin()).out, 2 * vectorWidth, 0);
        HWY_DYNAMIC_DISPATCH(rankKeysKernel)(padded.data(), count, ranks.data());
        for (int place = 0; place < count; ++place) {
            order[ranks[place]] = place;
        }
        // Equal keys share a rank, which lowers the sum.
        if (2 * std::reduce(ranks.begin(), ranks.begin() + count) == count * (count - 1)) {
            return;
        }
    }
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int place) { return keys[place]; });
}

void weightedRowSum(const MatrixView& matrix, std::span<const std::int32_t> rows, std::span<const float> weights,
                    std::span<float> result) {
    HWY_DYNAMIC_DISPATCH(weightedRowSumKernel)(matrix, rows.data(), weights.data(), rows.size(), result.data());
}

} // namespace veloscope
#endif
