#include "core/walk/ends.h"

#include "core/markov/graph.h"

#include <algorithm>

namespace veloscope {
namespace {

std::ptrdiff_t countMarked(std::span<const int> cells, std::span<const char> marks) {
    return std::ranges::count_if(cells, [&](int cell) { return marks[cell] != 0; });
}

} // namespace

CellSet tipsOutside(const std::vector<EndRegion>& ends, const CellSet& target, int cellCount) {
    const std::vector<char> inTarget = membership(target, cellCount);
    CellSet tips;
    for (const EndRegion& end : ends) {
        if (4 * countMarked(end.tip, inTarget) < std::ssize(end.tip)) {
            std::ranges::copy_if(end.tip, std::back_inserter(tips), [&](int cell) { return inTarget[cell] == 0; });
        }
    }
    std::ranges::sort(tips);
    return tips;
}

CellSet competingTips(std::vector<EndRegion> ends, const CellSet& target, int cellCount) {
    const std::vector<char> inTarget = membership(target, cellCount);
    std::erase_if(ends,
                  [&](const EndRegion& end) { return 4 * countMarked(end.branch, inTarget) >= std::ssize(target); });
    return tipsOutside(ends, target, cellCount);
}

} // namespace veloscope
