#pragma once

// The inner loops of preprocessing, with vector instructions chosen at run time.

#include <array>
#include <cstdint>
#include <span>

namespace veloscope {

/// Replaces each value by ln(1 + factor·value), which must be finite.
void logNormalise(std::span<float> values, float factor);

/// ln Σ exp(logWeights − power·ln(1 + factor·squares)): the density of a mixture of t distributions. Both spans have a
/// multiple of `vectorWidth` entries, and `squares` is overwritten.
float logMixtureDensity(std::span<float> squares, std::span<const float> logWeights, float factor, float power);

inline constexpr int genesPerBlock = 64;

/// `genesPerBlock` values of each cell: its row of `bytes` times its scale or, where that is negative, its row
/// of `floats`.
struct PackedCounts {
    const std::uint8_t* bytes = nullptr;
    const float* scales = nullptr;
    const float* floats = nullptr;
};

/// weightedRowSum() of such rows, equal to it bit for bit. The rows in `upcoming` are fetched into the cache meanwhile.
void weightedCountSum(const PackedCounts& counts, std::span<const std::int32_t> rows, std::span<const float> weights,
                      std::span<const std::int32_t> upcoming, float* result);

/// A tile holds this many points: all their first coordinates, then all their second ones, and so on, and last a
/// bias for each.
inline constexpr int tilePoints = 64;
inline constexpr int tileQueries = 4;

struct TileScreen {
    int dimensions = 0;
    std::array<const float*, tileQueries> queries{};
    std::array<float, tileQueries> limits{};
    std::array<std::array<float, tilePoints>, tileQueries> scores{}; ///< query · point + bias
    std::array<std::uint64_t, tileQueries> passed{}; ///< bit i is set where the score of point i reaches the limit
};

/// Sets `scores` and `passed`.
void screenTile(const float* tile, TileScreen& screen);

/// UMAP moves this many cells side by side.
inline constexpr int layoutLanes = 16;
inline constexpr int pullsPerStep = 2;
inline constexpr int pushesPerStep = 5;

/// One round of UMAP's stochastic gradient descent, in which every cell sees the others where they were.
struct LayoutRound {
    const float* x = nullptr; ///< of every cell
    const float* y = nullptr;
    const float* z = nullptr;         ///< null in the plane
    const float* strangerX = nullptr; ///< of cells in random order
    const float* strangerY = nullptr;
    const float* strangerZ = nullptr;
    int steps = 0;
    float learningRate = 1;
    float repulsion = 1;
};

/// Moves the `layoutLanes` cells at (x, y, z). Each step pulls them toward the next `pullsPerStep` rows of
/// `partners` (a cell for each lane) and pushes them from the strangers that begin at the next `pushesPerStep`
/// places in `strangers`.
void moveCells(const LayoutRound& round, const std::int32_t* partners, const std::int32_t* strangers, float* x,
               float* y, float* z);

} // namespace veloscope
