#include "ui/scenes/parts/ticks.h"

#include "ui/model/content/numbers.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace veloscope {

std::vector<Tick> linearTicks(double low, double high, int most) {
    const double largest = std::max(std::abs(low), std::abs(high));
    if (!std::isfinite(high - low) || !(high - low > 1e-12 * largest)) {
        return {};
    }
    std::vector<Tick> ticks;
    // From the finest round step that could do, until few enough are left; but never down to one.
    for (int rung = 3 * decadeOf((high - low) / std::max(most, 2)); ticks.empty() || std::ssize(ticks) > most; ++rung) {
        const int decade = static_cast<int>(std::floor(rung / 3.0));
        const double step = std::pow(10.0, decade) * std::array{1, 2, 5}[rung - 3 * decade];
        const double first = std::ceil(low / step - 1e-9);
        const int count = static_cast<int>(std::floor(high / step + 1e-9) - first) + 1;
        if (count < 2) {
            break;
        }
        ticks.clear();
        for (int i = 0; i < count; ++i) {
            const double value = (first + i) * step;
            const bool plain = value != 0 && largest < 1e6 && largest >= 1e-3;
            ticks.push_back({value, plain ? withDecimals(value, -decade) : formatNumber(value, 8)});
        }
    }
    return ticks;
}

std::vector<Tick> logarithmicTicks(double low, double high, int most) {
    if (!(low > 0) || !std::isfinite(high / low) || high / low < 6) {
        return linearTicks(low, high, most);
    }
    const double decades = std::log10(high / low);
    const int everyDecades = std::max(1, static_cast<int>(std::ceil(decades / std::max(most, 2))));
    const bool fifths = 3 * decades <= most;
    const bool thirds = !fifths && (2 * decades <= most || decades < 2);
    std::vector<Tick> ticks;
    for (int decade = decadeOf(low); decade <= decadeOf(high); ++decade) {
        for (int digit = 1; digit <= (decades > 7 ? 1 : 9); ++digit) {
            const double value = digit * std::pow(10.0, decade);
            const bool labelled = digit == 1 ? decade % everyDecades == 0
                                             : (fifths && (digit == 2 || digit == 5)) || (thirds && digit == 3);
            if (value >= low && value <= high) {
                ticks.push_back({value, labelled ? formatNumber(value) : QString()});
            }
        }
    }
    return ticks;
}

} // namespace veloscope
