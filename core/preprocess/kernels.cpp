#include "core/preprocess/kernels.h"

#include <hwy/cache_control.h>

#include <algorithm>
#include <array>

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/preprocess/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// After the two above, which they need.
#include "core/data/panel_product.h"
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace veloscope::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using FloatLanes = hn::CappedTag<float, layoutLanes>;
using FloatVector = hn::Vec<FloatLanes>;

void logNormaliseKernel(float* values, std::size_t count, float factor) {
    const FloatLanes d;
    const std::size_t lanes = hn::Lanes(d);
    const auto apply = [&](float* at) HWY_ATTR {
        hn::StoreU(hn::Log(d, hn::MulAdd(hn::LoadU(d, at), hn::Set(d, factor), hn::Set(d, 1))), d, at);
    };
    const std::size_t rest = count % lanes;
    for (std::size_t i = 0; i < count - rest; i += lanes) {
        apply(values + i);
    }
    std::array<float, layoutLanes> tail{};
    std::copy_n(values + count - rest, rest, tail.begin());
    apply(tail.data());
    std::copy_n(tail.begin(), rest, values + count - rest);
}

float logMixtureDensityKernel(std::span<float> squares, const float* logWeights, float factor, float power) {
    const FloatLanes d;
    // Smaller terms add nothing, and would be slow subnormal numbers.
    const auto faintest = hn::Set(d, -60);
    logNormaliseKernel(squares.data(), squares.size(), factor);
    const auto termAt = [&](std::size_t i) HWY_ATTR {
        return hn::NegMulAdd(hn::Set(d, power), hn::LoadU(d, &squares[i]), hn::LoadU(d, logWeights + i));
    };
    auto largest = termAt(0);
    for (std::size_t i = hn::Lanes(d); i < squares.size(); i += hn::Lanes(d)) {
        largest = hn::Max(largest, termAt(i));
    }
    largest = hn::MaxOfLanes(d, largest);
    auto sum = hn::Zero(d);
    for (std::size_t i = 0; i < squares.size(); i += hn::Lanes(d)) {
        sum = hn::Add(sum, hn::Exp(d, hn::Max(hn::Sub(termAt(i), largest), faintest)));
    }
    return hn::GetLane(hn::Add(largest, hn::Log(d, hn::SumOfLanes(d, sum))));
}

HWY_INLINE FloatVector scaledBytes(const std::uint8_t* bytes, FloatVector scale) {
    const hn::Rebind<std::uint8_t, FloatLanes> narrow;
    const hn::RebindToSigned<FloatLanes> integers;
    return hn::Mul(hn::ConvertTo(FloatLanes(), hn::PromoteTo(integers, hn::LoadU(narrow, bytes))), scale);
}

void weightedCountSumKernel(const PackedCounts& counts, const std::int32_t* rows, const float* weights,
                            std::size_t count, std::span<const std::int32_t> upcoming, float* result) {
    const FloatLanes d;
    const std::size_t lanes = hn::Lanes(d);
    for (std::size_t first = 0; first < genesPerBlock; first += 4 * lanes) {
        auto sum0 = hn::Zero(d), sum1 = sum0, sum2 = sum0, sum3 = sum0;
        for (std::size_t k = 0; k < count; ++k) {
            if (k < upcoming.size()) {
                hwy::Prefetch(counts.bytes + static_cast<std::size_t>(upcoming[k]) * genesPerBlock);
                hwy::Prefetch(counts.scales + upcoming[k]);
            }
            const std::size_t at = static_cast<std::size_t>(rows[k]) * genesPerBlock + first;
            const auto weight = hn::Set(d, weights[k]);
            if (HWY_LIKELY(counts.scales[rows[k]] >= 0)) {
                const auto scale = hn::Set(d, counts.scales[rows[k]]);
                sum0 = hn::MulAdd(weight, scaledBytes(counts.bytes + at, scale), sum0);
                sum1 = hn::MulAdd(weight, scaledBytes(counts.bytes + at + lanes, scale), sum1);
                sum2 = hn::MulAdd(weight, scaledBytes(counts.bytes + at + 2 * lanes, scale), sum2);
                sum3 = hn::MulAdd(weight, scaledBytes(counts.bytes + at + 3 * lanes, scale), sum3);
            } else {
                sum0 = hn::MulAdd(weight, hn::LoadU(d, counts.floats + at), sum0);
                sum1 = hn::MulAdd(weight, hn::LoadU(d, counts.floats + at + lanes), sum1);
                sum2 = hn::MulAdd(weight, hn::LoadU(d, counts.floats + at + 2 * lanes), sum2);
                sum3 = hn::MulAdd(weight, hn::LoadU(d, counts.floats + at + 3 * lanes), sum3);
            }
        }
        hn::StoreU(sum0, d, result + first);
        hn::StoreU(sum1, d, result + first + lanes);
        hn::StoreU(sum2, d, result + first + 2 * lanes);
        hn::StoreU(sum3, d, result + first + 3 * lanes);
    }
}

HWY_INLINE void keepScores(FloatVector scores, int query, std::size_t first, TileScreen& screen) {
    const FloatLanes d;
    hn::StoreU(scores, d, &screen.scores[query][first]);
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(d, hn::Ge(scores, hn::Set(d, screen.limits[query])), bits.data());
    screen.passed[query] |= (bits[0] | (std::uint64_t{bits[1]} << 8U)) << first;
}

void screenTileKernel(const float* tile, TileScreen& screen) {
    const FloatLanes d;
    const std::size_t lanes = hn::Lanes(d);
    screen.passed = {};
    for (std::size_t first = 0; first < tilePoints; first += 2 * lanes) {
        const float* biases = tile + std::size_t{tilePoints} * screen.dimensions + first;
        multiplyPanel(d, screen.queries, 1, screen.dimensions, tile + first, tilePoints, hn::LoadU(d, biases),
                      hn::LoadU(d, biases + lanes), [&](int query, int half, FloatVector scores) HWY_ATTR {
                          keepScores(scores, query, first + half * lanes, screen);
                      });
    }
}

// Cells at distance r are alike by 1/(1 + a·r^2b). These are Scanpy's a and b, for a minimum distance of 0.5.
constexpr float umapA = 0.583F;
constexpr float umapB = 1.334F;

/// a·(r²)^b, to within 8%: a float's bits, read as an integer, are nearly linear in its logarithm.
HWY_INLINE FloatVector unlikeness(FloatVector squared) {
    const FloatLanes d;
    const hn::RebindToSigned<FloatLanes> integers;
    constexpr float bitsOfOne = (127 - 0.045F) * 0x1p23F; // the shift centres the error
    const auto logarithm = hn::ConvertTo(d, hn::BitCast(integers, squared));
    const auto scaled = hn::MulAdd(logarithm, hn::Set(d, umapB), hn::Set(d, (1 - umapB) * bitsOfOne));
    return hn::Mul(hn::Set(d, umapA), hn::BitCast(d, hn::ConvertTo(integers, scaled)));
}

HWY_INLINE FloatVector clipped(FloatVector gradient) {
    const FloatLanes d;
    return hn::Min(hn::Max(gradient, hn::Set(d, -4)), hn::Set(d, 4));
}

template <bool InSpace>
void moveCellsIn(const LayoutRound& round, const std::int32_t* partners, const std::int32_t* strangers, float* cellX,
                 float* cellY, float* cellZ) {
    const FloatLanes d;
    const hn::RebindToSigned<FloatLanes> integers;
    const auto rate = hn::Set(d, round.learningRate);
    const auto softening = hn::Set(d, 1e-3F);
    for (std::size_t lane = 0; lane < layoutLanes; lane += hn::Lanes(d)) {
        auto x = hn::LoadU(d, cellX + lane);
        auto y = hn::LoadU(d, cellY + lane);
        auto z = InSpace ? hn::LoadU(d, cellZ + lane) : hn::Zero(d);
        for (std::ptrdiff_t step = 0; step < round.steps; ++step) {
            for (std::ptrdiff_t pull = step * pullsPerStep; pull < (step + 1) * pullsPerStep; ++pull) {
                const auto partner = hn::LoadU(integers, partners + pull * layoutLanes + lane);
                const auto dx = hn::Sub(hn::GatherIndex(d, round.x, partner), x);
                const auto dy = hn::Sub(hn::GatherIndex(d, round.y, partner), y);
                const auto dz = InSpace ? hn::Sub(hn::GatherIndex(d, round.z, partner), z) : z;
                const auto squared =
                    hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, InSpace ? hn::MulAdd(dz, dz, softening) : softening));
                const auto unlike = unlikeness(squared);
                // 2b·a·r^2b / (r²(1 + a·r^2b)), which times r never exceeds UMAP's clip of 4.
                const auto force = hn::Mul(hn::Mul(unlike, hn::Set(d, 2 * umapB * round.learningRate)),
                                           hn::ApproximateReciprocal(hn::MulAdd(squared, unlike, squared)));
                x = hn::MulAdd(force, dx, x);
                y = hn::MulAdd(force, dy, y);
                z = InSpace ? hn::MulAdd(force, dz, z) : z;
            }
            auto pushX = hn::Zero(d);
            auto pushY = hn::Zero(d);
            auto pushZ = hn::Zero(d);
            for (std::ptrdiff_t push = step * pushesPerStep; push < (step + 1) * pushesPerStep; ++push) {
                const auto dx = hn::Sub(x, hn::LoadU(d, round.strangerX + strangers[push] + lane));
                const auto dy = hn::Sub(y, hn::LoadU(d, round.strangerY + strangers[push] + lane));
                const auto dz = InSpace ? hn::Sub(z, hn::LoadU(d, round.strangerZ + strangers[push] + lane)) : z;
                const auto squared =
                    hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, InSpace ? hn::MulAdd(dz, dz, softening) : softening));
                // 2b / (r²(1 + a·r^2b))
                const auto force =
                    hn::Mul(hn::Set(d, 2 * umapB * round.repulsion),
                            hn::ApproximateReciprocal(hn::MulAdd(squared, unlikeness(squared), squared)));
                pushX = hn::Add(pushX, clipped(hn::Mul(force, dx)));
                pushY = hn::Add(pushY, clipped(hn::Mul(force, dy)));
                pushZ = hn::Add(pushZ, clipped(hn::Mul(force, dz)));
            }
            x = hn::MulAdd(rate, pushX, x);
            y = hn::MulAdd(rate, pushY, y);
            z = InSpace ? hn::MulAdd(rate, pushZ, z) : z;
        }
        hn::StoreU(x, d, cellX + lane);
        hn::StoreU(y, d, cellY + lane);
        if constexpr (InSpace) {
            hn::StoreU(z, d, cellZ + lane);
        }
    }
}

void moveCellsKernel(const LayoutRound& round, const std::int32_t* partners, const std::int32_t* strangers, float* x,
                     float* y, float* z) {
    (round.z != nullptr ? moveCellsIn<true> : moveCellsIn<false>)(round, partners, strangers, x, y, z);
}

} // namespace veloscope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace veloscope {

HWY_EXPORT(screenTileKernel);
HWY_EXPORT(moveCellsKernel);
HWY_EXPORT(logNormaliseKernel);
HWY_EXPORT(logMixtureDensityKernel);
HWY_EXPORT(weightedCountSumKernel);

void logNormalise(std::span<float> values, float factor) {
    HWY_DYNAMIC_DISPATCH(logNormaliseKernel)(values.data(), values.size(), factor);
}

float logMixtureDensity(std::span<float> squares, std::span<const float> logWeights, float factor, float power) {
    return HWY_DYNAMIC_DISPATCH(logMixtureDensityKernel)(squares, logWeights.data(), factor, power);
}

void weightedCountSum(const PackedCounts& counts, std::span<const std::int32_t> rows, std::span<const float> weights,
                      std::span<const std::int32_t> upcoming, float* result) {
    HWY_DYNAMIC_DISPATCH(weightedCountSumKernel)(counts, rows.data(), weights.data(), rows.size(), upcoming, result);
}

void screenTile(const float* tile, TileScreen& screen) { HWY_DYNAMIC_DISPATCH(screenTileKernel)(tile, screen); }

void moveCells(const LayoutRound& round, const std::int32_t* partners, const std::int32_t* strangers, float* x,
               float* y, float* z) {
    HWY_DYNAMIC_DISPATCH(moveCellsKernel)(round, partners, strangers, x, y, z);
}

} // namespace veloscope
#endif
