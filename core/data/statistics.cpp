#include "core/data/statistics.h"
#include "core/data/lists.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace veloscope {
namespace {

std::pair<std::vector<double>, std::vector<double>> completePairs(std::span<const double> a,
                                                                  std::span<const double> b) {
    std::pair<std::vector<double>, std::vector<double>> pairs;
    for (std::size_t i = 0; i < a.size(); ++i) {
        if (!std::isnan(a[i]) && !std::isnan(b[i])) {
            pairs.first.push_back(a[i]);
            pairs.second.push_back(b[i]);
        }
    }
    return pairs;
}

double cosineAbout(std::span<const double> a, double centreA, std::span<const double> b, double centreB) {
    double ab = 0;
    double aa = 0;
    double bb = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        ab += (a[i] - centreA) * (b[i] - centreB);
        aa += (a[i] - centreA) * (a[i] - centreA);
        bb += (b[i] - centreB) * (b[i] - centreB);
    }
    return aa > 0 && bb > 0 ? ab / std::sqrt(aa * bb) : 0;
}

} // namespace

double quantile(std::vector<double> values, double share) {
    std::erase_if(values, [](double value) { return !std::isfinite(value); });
    if (values.empty()) {
        return std::numeric_limits<double>::quiet_NaN();
    }
    const double place = share * static_cast<double>(values.size() - 1);
    const auto lower = values.begin() + static_cast<std::ptrdiff_t>(place);
    std::nth_element(values.begin(), lower, values.end());
    if (lower + 1 == values.end()) {
        return *lower;
    }
    return std::lerp(*lower, *std::min_element(lower + 1, values.end()), place - std::floor(place));
}

double mean(std::span<const double> values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double spreadAboutZero(std::vector<double> values) {
    constexpr double normalQuartile = 0.67449;
    std::ranges::transform(values, values.begin(), [](double value) { return std::abs(value); });
    return median(std::move(values)) / normalQuartile;
}

double cosine(std::span<const double> a, std::span<const double> b) {
    const auto [x, y] = completePairs(a, b);
    return cosineAbout(x, 0, y, 0);
}

double pearson(std::span<const double> a, std::span<const double> b) {
    const auto [x, y] = completePairs(a, b);
    return cosineAbout(x, mean(x), y, mean(y));
}

double spearman(std::span<const double> a, std::span<const double> b) {
    const auto [x, y] = completePairs(a, b);
    return pearson(ranks(x), ranks(y));
}

std::vector<int> lowestFirst(std::span<const double> values) {
    // Sorting the values along with their places keeps the comparisons in the cache.
    auto ranked =
        tabulate<std::pair<double, int>>(values.size(), [&](int place) { return std::pair(values[place], place); });
    std::ranges::sort(ranked);
    return mapped<int>(ranked, &std::pair<double, int>::second);
}

std::vector<double> ranks(std::span<const double> values) {
    const std::vector<int> order = lowestFirst(values);
    std::vector<double> result(values.size());
    for (std::size_t first = 0; first < order.size();) {
        std::size_t last = first + 1;
        while (last < order.size() && values[order[last]] == values[order[first]]) {
            ++last;
        }
        for (std::size_t k = first; k < last; ++k) {
            result[order[k]] = static_cast<double>(first + last - 1) / 2;
        }
        first = last;
    }
    return result;
}

} // namespace veloscope
