#pragma once

// The inner loops of preprocessing, with vector instructions chosen at run time.

#include <cstdint>
#include <span>

namespace veloscope {

/// Replaces each value by ln(1 + factor·value), which must be finite.
void logNormalise(std::span<float> values, float factor);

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

/// A tile holds this many points: all their first coordinates, then all their second ones, and so on.
inline constexpr int tilePoints = 64;

/// Writes the squared distances from `query` to a tile's points. Bit i of the result is set where the
/// distance to point i is at most `bound`.
std::uint64_t distancesToTile(std::span<const float> query, const float* tile, float bound, float* distances);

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
