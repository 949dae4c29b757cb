#include "core/paper/rescale.h"

#include "core/data/parallel.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

namespace veloscope {
namespace {

/// Cells whose times in all genes stay in the cache between the two products.
constexpr int tile = 256;

float tileDot(const std::uint8_t* steps, const std::array<float, tile>& values, int count) {
    constexpr int lanes = 16;
    std::array<float, lanes> sums{};
    int i = 0;
    for (; i + lanes <= count; i += lanes) {
        for (int lane = 0; lane < lanes; ++lane) {
            sums[lane] += static_cast<float>(steps[i + lane]) * values[i + lane];
        }
    }
    for (; i < count; ++i) {
        sums[0] += static_cast<float>(steps[i]) * values[i];
    }
    return std::accumulate(sums.begin(), sums.end(), 0.0F);
}

/// Wv, with W = I for the additive proposal. The matrix is not negative and its top eigenvalue stands far above the
/// next, so a few powers do.
std::vector<double> leadingWeights(const GeneTimes& times, bool multiplicative, const Progress& progress) {
    const auto scaleOf = [&](int gene) {
        return times.norm(gene) == 0 ? 0 : multiplicative ? 1 / times.norm(gene) : 1;
    };

    auto weights =
        tabulate<double>(times.genes(), [&](int gene) { return multiplicative ? scaleOf(gene) : times.norm(gene); });

    constexpr int mostPowers = 200;
    double change = 1;
    for (int power = 0; power < mostPowers && change > 1e-4; ++power) {
        std::vector<double> next = times.times(weights, progress).perGene;
        for (int gene = 0; gene < times.genes(); ++gene) {
            next[gene] *= scaleOf(gene) * scaleOf(gene);
        }
        const double total = std::accumulate(next.begin(), next.end(), 1e-300);
        const double before = std::accumulate(weights.begin(), weights.end(), 1e-300);
        change = 0;
        for (int gene = 0; gene < times.genes(); ++gene) {
            change += std::abs(next[gene] / total - weights[gene] / before);
            weights[gene] = next[gene] / total;
        }
    }
    return weights;
}

} // namespace

void GeneTimes::set(int gene, std::span<const float> times) {
    const float longest = *std::ranges::max_element(times);
    if (longest > 0) {
        const float perStep = 255 / longest;
        std::ranges::transform(times, steps_.row(gene).begin(), [=](float time) {
            return static_cast<std::uint8_t>(time * perStep + 0.5F); // NOLINT(bugprone-incorrect-roundings): time ≥ 0
        });
        const auto steps = steps_.row(gene);
        units_[gene] = longest / 255.0;
        norms_[gene] =
            units_[gene] * std::sqrt(std::inner_product(steps.begin(), steps.end(), steps.begin(), std::int64_t{0}));
    }
}

GeneTimes::Products GeneTimes::times(std::span<const double> weights, const Progress& progress) const {
    constexpr int grain = 4 * tile;
    Products products{std::vector<double>(cells()), std::vector<double>(genes())};
    Matrix<double> parts((cells() + grain - 1) / grain, genes());
    parallelFor(cells(), grain, progress, [&](int begin, int end) {
        for (int first = begin; first < end; first += tile) {
            const int count = std::min(tile, end - first);
            std::array<float, tile> sums{};
            for (int gene = 0; gene < genes(); ++gene) {
                const auto weight = static_cast<float>(weights[gene] * units_[gene]);
                const std::uint8_t* steps = &steps_(gene, first);
                for (int i = 0; i < count; ++i) {
                    sums[i] += weight * static_cast<float>(steps[i]);
                }
            }
            std::copy_n(sums.begin(), count, products.perCell.begin() + first);
            for (int gene = 0; gene < genes(); ++gene) {
                parts(begin / grain, gene) += units_[gene] * tileDot(&steps_(gene, first), sums, count);
            }
        }
    });
    for (int part = 0; part < parts.rows(); ++part) {
        std::ranges::transform(products.perGene, parts.row(part), products.perGene.begin(), std::plus());
    }
    return products;
}

double GeneTimes::cosine(int a, int b) const {
    const auto steps = steps_.row(a);
    const auto product = std::inner_product(steps.begin(), steps.end(), steps_.row(b).begin(), std::int64_t{0});
    return static_cast<double>(product) * units_[a] * units_[b] / (norms_[a] * norms_[b]);
}

bool GeneTimes::connected() const {
    std::vector<int> waiting = indicesWhere(genes(), [&](int gene) { return norms_[gene] != 0; });
    std::vector<std::uint8_t> reached(cells());
    bool first = true;
    const auto join = [&](int gene) {
        const auto steps = steps_.row(gene);
        bool shares = std::exchange(first, false);
        for (int cell = 0; !shares && cell < cells(); ++cell) {
            shares = steps[cell] != 0 && reached[cell] != 0;
        }
        if (shares) {
            std::ranges::transform(steps, reached, reached.begin(), std::bit_or());
        }
        return shares;
    };
    while (std::erase_if(waiting, join) > 0) {
    }
    return waiting.empty();
}

Rescaled rescale(const GeneTimes& times, Proposal proposal, const Progress& progress) {
    const bool multiplicative = proposal == Proposal::Multiplicative;
    const std::vector<double> weights = leadingWeights(times, multiplicative, progress);
    auto [shared, agreement] = times.times(weights, progress);
    const double length = std::sqrt(std::inner_product(shared.begin(), shared.end(), shared.begin(), 0.0));
    for (int gene = 0; gene < times.genes(); ++gene) {
        agreement[gene] /= length * times.norm(gene);
    }

    TimeScale result{std::move(shared), std::vector<double>(times.genes(), NAN)};
    double logSum = 0;
    int used = 0;
    for (int gene = 0; gene < times.genes(); ++gene) {
        if (times.norm(gene) > 0) {
            // A gene cut off from the rest has a weight that tends to 0.
            const double weight = std::max(weights[gene], 1e-6 / times.genes());
            result.splicingRates[gene] = multiplicative ? 1 / weight : weight;
            logSum += std::log(result.splicingRates[gene]);
            ++used;
        }
    }
    // The time is put in the unit of the rates: the mean of T_g/β_g, or the least-squares t of T ≈ tβᵀ.
    const double typical = std::exp(logSum / std::max(used, 1));
    double squares = 0;
    for (double& rate : result.splicingRates) {
        rate /= typical;
        squares += std::isnan(rate) ? 0 : rate * rate;
    }
    const double unit = used == 0 ? 0 : multiplicative ? typical / used : 1 / (typical * squares);
    for (double& time : result.sharedTime) {
        time *= unit;
    }
    return {std::move(result), std::move(agreement)};
}

} // namespace veloscope
