#include "core/preprocess/kernels.h"

#include <array>

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/preprocess/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace veloscope::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using CellLanes = hn::CappedTag<float, layoutLanes>;
using CellVector = hn::Vec<CellLanes>;

HWY_INLINE std::uint64_t storeAndCompare(CellVector sums, float bound, float* distances) {
    const CellLanes d;
    hn::StoreU(sums, d, distances);
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(d, hn::Le(sums, hn::Set(d, bound)), bits.data());
    return bits[0] | (std::uint64_t{bits[1]} << 8U);
}

std::uint64_t distancesToTileKernel(const float* query, std::size_t dimensions, const float* tile, float bound,
                                    float* distances) {
    const CellLanes d;
    const std::size_t lanes = hn::Lanes(d);
    std::uint64_t within = 0;
    for (std::size_t first = 0; first < tilePoints; first += 4 * lanes) {
        auto sum0 = hn::Zero(d), sum1 = sum0, sum2 = sum0, sum3 = sum0;
        for (std::size_t axis = 0; axis < dimensions; ++axis) {
            const float* values = tile + axis * tilePoints + first;
            const auto own = hn::Set(d, query[axis]);
            const auto gap0 = hn::Sub(own, hn::LoadU(d, values));
            const auto gap1 = hn::Sub(own, hn::LoadU(d, values + lanes));
            const auto gap2 = hn::Sub(own, hn::LoadU(d, values + 2 * lanes));
            const auto gap3 = hn::Sub(own, hn::LoadU(d, values + 3 * lanes));
            sum0 = hn::MulAdd(gap0, gap0, sum0);
            sum1 = hn::MulAdd(gap1, gap1, sum1);
            sum2 = hn::MulAdd(gap2, gap2, sum2);
            sum3 = hn::MulAdd(gap3, gap3, sum3);
        }
        within |= storeAndCompare(sum0, bound, distances + first) << first;
        within |= storeAndCompare(sum1, bound, distances + first + lanes) << (first + lanes);
        within |= storeAndCompare(sum2, bound, distances + first + 2 * lanes) << (first + 2 * lanes);
        within |= storeAndCompare(sum3, bound, distances + first + 3 * lanes) << (first + 3 * lanes);
    }
    return within;
}

// Cells at distance r are alike by 1/(1 + a·r^2b). These are Scanpy's a and b, for a minimum distance of 0.5.
constexpr float umapA = 0.583F;
constexpr float umapB = 1.334F;

/// a·(r²)^b, to within 8%: a float's bits, read as an integer, are nearly linear in its logarithm.
HWY_INLINE CellVector unlikeness(CellVector squared) {
    const CellLanes d;
    const hn::RebindToSigned<CellLanes> integers;
    constexpr float bitsOfOne = (127 - 0.045F) * 0x1p23F; // the shift centres the error
    const auto logarithm = hn::ConvertTo(d, hn::BitCast(integers, squared));
    const auto scaled = hn::MulAdd(logarithm, hn::Set(d, umapB), hn::Set(d, (1 - umapB) * bitsOfOne));
    return hn::Mul(hn::Set(d, umapA), hn::BitCast(d, hn::ConvertTo(integers, scaled)));
}

HWY_INLINE CellVector clipped(CellVector gradient) {
    const CellLanes d;
    return hn::Min(hn::Max(gradient, hn::Set(d, -4)), hn::Set(d, 4));
}

void moveCellsKernel(const LayoutRound& round, const std::int32_t* partners, const std::int32_t* strangers,
                     float* cellX, float* cellY) {
    const CellLanes d;
    const hn::RebindToSigned<CellLanes> integers;
    const auto rate = hn::Set(d, round.learningRate);
    const auto softening = hn::Set(d, 1e-3F);
    for (std::size_t lane = 0; lane < layoutLanes; lane += hn::Lanes(d)) {
        auto x = hn::LoadU(d, cellX + lane);
        auto y = hn::LoadU(d, cellY + lane);
        for (std::ptrdiff_t step = 0; step < round.steps; ++step) {
            for (std::ptrdiff_t pull = step * pullsPerStep; pull < (step + 1) * pullsPerStep; ++pull) {
                const auto partner = hn::LoadU(integers, partners + pull * layoutLanes + lane);
                const auto dx = hn::Sub(hn::GatherIndex(d, round.x, partner), x);
                const auto dy = hn::Sub(hn::GatherIndex(d, round.y, partner), y);
                const auto squared = hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, softening));
                const auto unlike = unlikeness(squared);
                // 2b·a·r^2b / (r²(1 + a·r^2b)), which times r never exceeds UMAP's clip of 4.
                const auto force = hn::Mul(hn::Mul(unlike, hn::Set(d, 2 * umapB * round.learningRate)),
                                           hn::ApproximateReciprocal(hn::MulAdd(squared, unlike, squared)));
                x = hn::MulAdd(force, dx, x);
                y = hn::MulAdd(force, dy, y);
            }
            auto pushX = hn::Zero(d);
            auto pushY = hn::Zero(d);
            for (std::ptrdiff_t push = step * pushesPerStep; push < (step + 1) * pushesPerStep; ++push) {
                const auto dx = hn::Sub(x, hn::LoadU(d, round.strangerX + strangers[push] + lane));
                const auto dy = hn::Sub(y, hn::LoadU(d, round.strangerY + strangers[push] + lane));
                const auto squared = hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, softening));
                // 2b / (r²(1 + a·r^2b))
                const auto force =
                    hn::Mul(hn::Set(d, 2 * umapB * round.repulsion),
                            hn::ApproximateReciprocal(hn::MulAdd(squared, unlikeness(squared), squared)));
                pushX = hn::Add(pushX, clipped(hn::Mul(force, dx)));
                pushY = hn::Add(pushY, clipped(hn::Mul(force, dy)));
            }
            x = hn::MulAdd(rate, pushX, x);
            y = hn::MulAdd(rate, pushY, y);
        }
        hn::StoreU(x, d, cellX + lane);
        hn::StoreU(y, d, cellY + lane);
    }
}

} // namespace veloscope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace veloscope {

HWY_EXPORT(distancesToTileKernel);
HWY_EXPORT(moveCellsKernel);

std::uint64_t distancesToTile(std::span<const float> query, const float* tile, float bound, float* distances) {
    return HWY_DYNAMIC_DISPATCH(distancesToTileKernel)(query.data(), query.size(), tile, bound, distances);
}

void moveCells(const LayoutRound& round, const std::int32_t* partners, const std::int32_t* strangers, float* x,
               float* y) {
    HWY_DYNAMIC_DISPATCH(moveCellsKernel)(round, partners, strangers, x, y);
}

} // namespace veloscope
#endif
