#include "core/quality/ambient.h"

#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"

#include <algorithm>
#include <numeric>

namespace veloscope {
namespace {

/// A gene is foreign to a group that has less than this share of the sample's level.
constexpr float foreignLevel = 0.7F;
/// Foreign genes must hold this share of the sample's counts to tell anything.
constexpr double leastForeignShare = 0.01;
/// A cell counts as at most this many times smaller or larger than its peers.
constexpr double widestSize = 4;
/// The slope is roughly the ambient share of a typical cell's counts, and less if sizes are noisy.
constexpr double tellingSlope = 0.02;
constexpr double tellingErrors = 4.5;

std::vector<float> geneShares(const Counts& layer, const CellSet& cells) {
    std::vector<float> sums(layer.columns);
    for (const int cell : cells) {
        for (auto entry = layer.offsets[cell]; entry < layer.offsets[cell + 1]; ++entry) {
            sums[layer.indices[entry]] += layer.values[entry];
        }
    }
    const float total = std::max(std::reduce(sums.begin(), sums.end()), 1.0F);
    std::ranges::transform(sums, sums.begin(), [total](float sum) { return sum / total; });
    return sums;
}

std::vector<double> centred(std::vector<double> values) {
    std::ranges::transform(values, values.begin(), [centre = mean(values)](double value) { return value - centre; });
    return values;
}

/// Each cell's share of the marked genes, in units of `usual`, about the mean.
std::vector<double> foreignShares(const Counts& layer, std::span<const double> totals, const CellSet& cells,
                                  std::span<const float> marks, double usual) {
    return centred(mapped<double>(cells, [&](int cell) {
        float sum = 0;
        for (auto entry = layer.offsets[cell]; entry < layer.offsets[cell + 1]; ++entry) {
            sum += marks[layer.indices[entry]] * layer.values[entry];
        }
        return sum / std::max(totals[cell] * usual, 1e-9);
    }));
}

struct SoupSigns {
    std::vector<double> smallness;
    std::vector<double> spliced;
    std::vector<double> unspliced;
};

/// Whether the spliced share, less `unsplicedWeight` times the unspliced one, rises with the smallness.
bool risesClearly(std::span<const SoupSigns> groups, double unsplicedWeight) {
    const auto sumOf = [&](const auto& term) {
        double sum = 0;
        for (const auto& [smallness, spliced, unspliced] : groups) {
            for (std::size_t k = 0; k < smallness.size(); ++k) {
                sum += term(smallness[k], spliced[k] - unsplicedWeight * unspliced[k]);
            }
        }
        return sum;
    };
    const double squares = sumOf([](double x, double /*y*/) { return x * x; });
    const double slope = sumOf([](double x, double y) { return x * y; }) / squares;
    const double error =
        std::sqrt(sumOf([&](double x, double y) { return std::pow(x * (y - slope * x), 2); })) / squares;
    return slope > tellingSlope && slope > tellingErrors * error;
}

} // namespace

bool showsAmbientRna(const Dataset& data, const DropletCounts& droplets, std::span<const CellSet> groups,
                     const Progress& progress) {
    CellSet all;
    std::ranges::for_each(groups, [&](const CellSet& group) { all.insert(all.end(), group.begin(), group.end()); });
    const std::vector<float> soup = geneShares(data.spliced, all);
    const std::vector<float> introns = geneShares(data.unspliced, all);
    std::vector<SoupSigns> signs(groups.size());
    parallelEach(static_cast<int>(groups.size()), 1, progress, [&](int index) {
        const CellSet& cells = groups[index];
        std::vector<float> foreign = geneShares(data.spliced, cells);
        std::ranges::transform(foreign, soup, foreign.begin(),
                               [](float own, float level) { return own < foreignLevel * level ? 1 : 0; });
        if (const double share = dot(foreign, soup); share >= leastForeignShare && !cells.empty()) {
            const double typical = median(pick(droplets.unspliced, cells));
            const auto smallness = [&](int cell) {
                return std::clamp(typical / std::max(droplets.unspliced[cell], 1.0), 1 / widestSize, widestSize);
            };
            signs[index] = {centred(mapped<double>(cells, smallness)),
                            foreignShares(data.spliced, droplets.spliced, cells, foreign, share),
                            foreignShares(data.unspliced, droplets.unspliced, cells, foreign, dot(foreign, introns))};
        }
    });
    // Where size changes along a lineage, one of the two may rise, but not both.
    return risesClearly(signs, 0) && risesClearly(signs, 1);
}

} // namespace veloscope
