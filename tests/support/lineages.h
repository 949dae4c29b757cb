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

/// The example "smooth-line", and in the cluster "Strays" three cells of a type that is like none of its own.
Dataset lineWithStrays();

} // namespace veloscope::test
