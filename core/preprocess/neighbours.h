#pragma once

#include "core/data/matrix.h"
#include "core/data/progress.h"

#include <cstdint>

namespace veloscope {

/// Nearest first, without the cell itself; ties go to the lower index.
struct Neighbours {
    Matrix<std::int32_t> indices;
    Matrix<float> distances;
};

/// A search that is larger than this many points among themselves is approximate: it aims to find 95% of the
/// true neighbours.
inline constexpr int exactSearchLimit = 12'000;

/// The k nearest other rows of each row, by Euclidean distance; all the others if there are no more than k.
/// The coordinates must be finite.
Neighbours nearestNeighbours(const Matrix<float>& points, int k, std::uint64_t seed, const Progress& progress);

/// The one nearest row of `points` for each row of `queries`, exactly.
std::vector<int> nearestRows(const Matrix<float>& points, const Matrix<float>& queries, const Progress& progress);

/// The k nearest rows of `points` for each row of `queries`.
Neighbours nearestAmong(const Matrix<float>& points, const Matrix<float>& queries, int k, std::uint64_t seed,
                        const Progress& progress);

} // namespace veloscope
