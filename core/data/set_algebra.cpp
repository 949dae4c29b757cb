#include "core/data/set_algebra.h"

#include <algorithm>

namespace veloscope {

CellSet unionOf(const CellSet& a, const CellSet& b) {
    CellSet result;
    std::ranges::set_union(a, b, std::back_inserter(result));
    return result;
}

CellSet unionOfAll(std::span<const CellSet> sets) {
    CellSet all;
    std::ranges::for_each(sets, [&](const CellSet& cells) { all = unionOf(all, cells); });
    return all;
}

CellSet without(const CellSet& a, const CellSet& b) {
    CellSet result;
    std::ranges::set_difference(a, b, std::back_inserter(result));
    return result;
}

CellSet intersectionOf(const CellSet& a, const CellSet& b) {
    CellSet result;
    std::ranges::set_intersection(a, b, std::back_inserter(result));
    return result;
}

} // namespace veloscope
