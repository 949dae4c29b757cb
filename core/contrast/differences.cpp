#include "core/contrast/differences.h"

#include "core/contrast/fate_genes.h"
#include "core/data/statistics.h"

#include <unsupported/Eigen/SpecialFunctions>

#include <algorithm>
#include <functional>
#include <map>

namespace veloscope {
namespace {

/// Fewer items, such as fates, whose shares mirror each other, cannot teach each other their variance.
constexpr int leastModerated = 50;
constexpr double mostPriorFreedom = 50;

/// An effect whose variance is `variance · scale`.
struct Estimate {
    int item = 0;
    double effect = 0;
    double variance = 0;
    double scale = 0;
    double freedom = 0;
    double noise = 0;
};

double twoSidedP(double t, double freedom) {
    return Eigen::numext::betainc(freedom / 2, 0.5, freedom / (freedom + t * t));
}

/// Where a falling function of a positive number reaches `level`.
double crossingAt(const std::function<double(double)>& falling, double level, double low, double high) {
    for (int step = 0; step < 50; ++step) {
        const double middle = std::sqrt(low * high);
        (falling(middle) > level ? low : high) = middle;
    }
    return high;
}

double squaresAboutMean(std::span<const double> values) {
    const double centre = mean(values);
    double sum = 0;
    for (const double value : values) {
        sum += (value - centre) * (value - centre);
    }
    return sum;
}

/// The effect is NaN if a side has no value.
Estimate estimateOf(const ReplicateFigures& figures, int item, const GroupContrast& contrast) {
    const auto valuesOf = [&](std::span<const int> units) { return pick(figures.values, units); };
    std::vector<double> own = valuesOf(contrast.units);
    std::vector<double> others = valuesOf(contrast.references);
    if (contrast.paired) {
        std::ranges::transform(own, others, own.begin(), std::minus());
    }
    for (std::vector<double>* values : {&own, &others}) {
        std::erase_if(*values, [](double value) { return !std::isfinite(value); });
    }
    if (own.empty() || others.empty()) {
        return {item, NAN};
    }
    const auto n = static_cast<double>(own.size());
    const auto m = static_cast<double>(others.size());
    if (contrast.paired) {
        return {item, mean(own), squaresAboutMean(own) / std::max(n - 1, 1.0), 1 / n, n - 1, 2 * figures.noise};
    }
    return {item,
            mean(own) - mean(others),
            (squaresAboutMean(own) + squaresAboutMean(others)) / std::max(n + m - 2, 1.0),
            1 / n + 1 / m,
            std::min(n, m) > 1 ? n + m - 2 : 0,
            figures.noise};
}

/// Smyth's moment estimates of the prior, from ln variance less what its degrees of freedom explain.
void moderate(std::vector<Estimate*> estimates) {
    const auto bias = [](double freedom) { return Eigen::numext::digamma(freedom / 2) - std::log(freedom / 2); };
    const auto scatter = [](double freedom) { return Eigen::numext::polygamma(1.0, freedom / 2); };
    std::ranges::stable_sort(estimates, {}, &Estimate::noise);
    const int count = static_cast<int>(estimates.size());
    std::vector<double> logs(count);
    std::ranges::transform(estimates, logs.begin(), [&](const Estimate* e) {
        return std::log(std::max(e->variance / e->noise, 1e-6)) - bias(e->freedom);
    });
    const int width = std::max(leastModerated, count / 10);
    std::vector<double> trend(count);
    double excess = 0;
    for (int k = 0; k < count; ++k) {
        trend[k] = mean(std::span(logs).subspan(std::clamp(k - width / 2, 0, count - width), width));
        excess += (std::pow(logs[k] - trend[k], 2) * width / (width - 1) - scatter(estimates[k]->freedom)) / count;
    }
    const double freedom = crossingAt(scatter, excess, 0.1, mostPriorFreedom);
    for (int k = 0; k < count; ++k) {
        Estimate& e = *estimates[k];
        const double prior = e.noise * std::exp(trend[k] + bias(freedom));
        e.variance = (freedom * prior + e.freedom * e.variance) / (freedom + e.freedom);
        e.freedom += freedom;
    }
}

void addDifferences(std::span<const ReplicateFigures> items, const GroupContrast& contrast,
                    std::vector<GroupDifference>& differences) {
    std::vector<Estimate> estimates;
    for (int item = 0; item < std::ssize(items); ++item) {
        if (const Estimate estimate = estimateOf(items[item], item, contrast); std::isfinite(estimate.effect)) {
            estimates.push_back(estimate);
        }
    }
    std::vector<Estimate*> tested;
    for (Estimate& estimate : estimates) {
        if (estimate.freedom > 0 && estimate.noise > 0) {
            tested.push_back(&estimate);
        }
    }
    if (std::ssize(tested) >= leastModerated) {
        moderate(tested);
    } else {
        // A few replicates may by chance agree more closely than sampling allows.
        for (Estimate* estimate : tested) {
            estimate->variance = std::max(estimate->variance, estimate->noise);
        }
    }
    std::map<double, double> quantiles;
    for (const Estimate& e : estimates) {
        GroupDifference& difference = differences.emplace_back(GroupDifference{e.item, contrast.group, e.effect});
        if (const double error = std::sqrt(e.variance * e.scale); e.freedom > 0 && error > 0) {
            if (!quantiles.contains(e.freedom)) {
                quantiles[e.freedom] = crossingAt([&](double t) { return twoSidedP(t, e.freedom); }, 0.05, 1, 100);
            }
            difference.low = e.effect - quantiles[e.freedom] * error;
            difference.high = e.effect + quantiles[e.freedom] * error;
            difference.pValue = twoSidedP(e.effect / error, e.freedom);
        }
    }
}

} // namespace

std::vector<GroupDifference> testDifferences(std::span<const ReplicateFigures> items,
                                             std::span<const GroupContrast> contrasts) {
    std::vector<GroupDifference> differences;
    for (const GroupContrast& contrast : contrasts) {
        addDifferences(items, contrast, differences);
    }
    std::vector<GroupDifference*> tested;
    std::vector<double> pValues;
    for (GroupDifference& difference : differences) {
        if (std::isfinite(difference.pValue)) {
            tested.push_back(&difference);
            pValues.push_back(difference.pValue);
        }
    }
    for (std::size_t k = 0; const double q : qValues(pValues)) {
        tested[k++]->qValue = q;
    }
    return differences;
}

} // namespace veloscope
