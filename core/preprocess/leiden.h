#pragma once

#include "core/data/matrix.h"
#include "core/data/progress.h"

#include <cstdint>
#include <vector>

namespace veloscope {

/// The community of each cell of a symmetric weighted graph, by the Leiden algorithm on modularity. They are
/// numbered from 0, the largest first. A higher `resolution` gives more of them.
std::vector<std::int32_t> leidenCommunities(const Sparse<float>& graph, double resolution, std::uint64_t seed,
                                            const Progress& progress);

} // namespace veloscope
