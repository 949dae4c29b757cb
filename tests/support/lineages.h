#pragma once

#include "core/data/dataset.h"

namespace veloscope::test {

/// Shapes that the built-in examples lack.
enum class Shape : std::uint8_t {
    Cycle,     ///< cells go round and round
    Islands,   ///< two lineages with nothing in common
    Merging,   ///< two origins, one fate
    ThreeFates ///< one origin, and a rare fate beside two common ones
};

/// Poisson counts with the columns `true_time` (0 to 1) and `clusters` (the path: "0", "1", …).
Dataset simulateLineages(Shape shape, int cells, int genes, std::uint64_t seed);

} // namespace veloscope::test
