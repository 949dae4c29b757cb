#pragma once

#include "core/data/lists.h"

#include <cmath>
#include <cstdint>
#include <numbers>
#include <utility>
#include <vector>

namespace veloscope {

/// SplitMix64. The standard distributions differ between libraries, and a seed must mean the same
/// everywhere. Parallel work takes one stream per item, so that threads do not change the draws.
class Random {
public:
    explicit Random(std::uint64_t seed, std::uint64_t stream = 0) : state_(mix(mix(seed + step) ^ stream)) {}

    std::uint64_t bits() { return mix(state_ += step); }
    /// In [0, 1).
    double uniform() { return static_cast<double>(bits() >> 11U) * 0x1p-53; }
    double uniform(double low, double high) { return low + (high - low) * uniform(); }
    /// In [0, count).
    int below(int count) { return static_cast<int>(((bits() >> 32U) * static_cast<std::uint64_t>(count)) >> 32U); }
    double normal() {
        const double radius = std::sqrt(-2 * std::log(1 - uniform()));
        return radius * std::cos(2 * std::numbers::pi * uniform());
    }
    /// `count` different numbers below `population`, ascending; all of them if there are no more.
    std::vector<int> sample(int population, int count) {
        std::vector<int> chosen;
        for (int i = 0; i < population; ++i) {
            if (below(population - i) < count - static_cast<int>(chosen.size())) {
                chosen.push_back(i);
            }
        }
        return chosen;
    }
    /// 0, 1, …, count − 1 in random order.
    std::vector<int> permutation(int count) {
        std::vector<int> order = allIndices(count);
        for (int i = count - 1; i > 0; --i) {
            std::swap(order[i], order[below(i + 1)]);
        }
        return order;
    }

private:
    static constexpr std::uint64_t step = 0x9e3779b97f4a7c15ULL;
    static std::uint64_t mix(std::uint64_t z) {
        z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9ULL;
        z = (z ^ (z >> 27U)) * 0x94d049bb133111ebULL;
        return z ^ (z >> 31U);
    }

    std::uint64_t state_;
};

} // namespace veloscope
