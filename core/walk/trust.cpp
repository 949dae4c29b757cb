#include "core/walk/trust.h"

#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"
#include "core/walk/controls.h"
#include "core/walk/kernel.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

constexpr int testedGenes = 640;
constexpr int cellsPerRegion = 250;
constexpr int mostRegions = 16;
/// In standard errors of the statistic's excess over its control. Genes are not quite independent, so both ask
/// for more than a textbook test would.
constexpr double weakExcess = 3;
constexpr double goodExcess = 6;
/// For "good", what a control also shows may be at most this share of the statistic.
constexpr double tolerableControl = 1.0 / 3;

int nearestCentre(const Matrix<float>& centres, std::span<const float> position) {
    int best = 0;
    float least = INFINITY;
    for (int k = 0; k < centres.rows(); ++k) {
        if (const float distance = squaredDistance(centres.row(k), position); distance < least) {
            least = distance;
            best = k;
        }
    }
    return best;
}

/// A few rounds of k-means. Started from random cells, it gives regions of roughly equal numbers of cells.
Matrix<float> regionCentres(const Matrix<float>& positions, int count, Random& random) {
    Matrix<float> centres = selectRows(positions, random.sample(positions.rows(), count));
    for (int round = 0; round < 8; ++round) {
        Matrix<float> sums(count, positions.columns());
        std::vector<float> sizes(count);
        for (int cell = 0; cell < positions.rows(); ++cell) {
            const int region = nearestCentre(centres, positions.row(cell));
            addScaled(sums.row(region), 1, positions.row(cell));
            ++sizes[region];
        }
        for (int k = 0; k < count; ++k) {
            if (sizes[k] > 0) {
                std::ranges::transform(sums.row(k), centres.row(k).begin(), [&](float sum) { return sum / sizes[k]; });
            }
        }
    }
    return centres;
}

std::vector<float> centred(std::span<const float> values) {
    const auto centre =
        static_cast<float>(std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size()));
    std::vector<float> result(values.size());
    std::ranges::transform(values, result.begin(), [centre](float value) { return value - centre; });
    return result;
}

/// What a straight line in `given`, which is centred, leaves of the values; 0 if that is only rounding.
std::vector<float> residualOn(std::span<const float> values, std::span<const float> given) {
    std::vector<float> rest = centred(values);
    if (const float spread = dot(given, given); spread > 0) {
        addScaled(rest, -dot(rest, given) / spread, given);
    }
    if (dot(rest, rest) <= 1e-9F * dot(values, values)) {
        std::ranges::fill(rest, 0.0F);
    }
    return rest;
}

/// The partial correlation in each region and, last, in all. The lines are fitted to all cells: within one region
/// a gene may only rise, and then its u is above the line throughout.
void leadCorrelations(std::span<const float> unspliced, std::span<const float> spliced, std::span<const float> change,
                      std::span<const int> regionOf, std::span<double> result) {
    const std::vector<float> given = centred(spliced);
    const std::vector<float> excess = residualOn(unspliced, given);
    const std::vector<float> rise = residualOn(change, given);
    std::vector<std::array<double, 3>> sums(result.size());
    for (std::size_t cell = 0; cell < given.size(); ++cell) {
        auto& sum = sums[regionOf[cell]];
        sum[0] += excess[cell] * rise[cell];
        sum[1] += excess[cell] * excess[cell];
        sum[2] += rise[cell] * rise[cell];
    }
    sums.back() = {dot(excess, rise), dot(excess, excess), dot(rise, rise)};
    std::ranges::transform(sums, result.begin(), [](const auto& sum) {
        return std::isnormal(sum[1] * sum[2]) ? sum[0] / std::sqrt(sum[1] * sum[2]) : 0;
    });
}

/// `tables` hold a row of correlations for each gene: first the data's, then each control's.
Evidence weighEvidence(const std::vector<Matrix<double>>& tables, int column) {
    const int genes = tables.front().rows();
    const auto columnOf = [&](const Matrix<double>& table) {
        std::vector<double> values(genes);
        for (int gene = 0; gene < genes; ++gene) {
            values[gene] = table(gene, column);
        }
        return values;
    };
    const std::vector<double> observed = columnOf(tables.front());
    Evidence evidence{TrustLevel::None, mean(observed), -1};
    for (const Matrix<double>& table : std::span(tables).subspan(1)) {
        evidence.control = std::max(evidence.control, mean(columnOf(table)));
    }
    double squares = 0;
    for (const double value : observed) {
        squares += (value - evidence.statistic) * (value - evidence.statistic);
    }
    // Dividing by fewer than the genes stands in for the long tails of Student's t where they are few.
    const double error = genes > 3 ? std::sqrt(squares / (genes - 3) / genes) : INFINITY;
    const double excess = evidence.statistic - std::max(evidence.control, 0.0);
    if (excess > goodExcess * error && evidence.control < tolerableControl * evidence.statistic) {
        evidence.level = TrustLevel::Good;
    } else if (excess > weakExcess * error) {
        evidence.level = TrustLevel::Weak;
    }
    return evidence;
}

} // namespace

Trust assessTrust(const PreparedCells& cells, const GeneSample& sample,
                  const std::array<Matrix<float>, geneFolds>& foldVelocities, const Matrix<float>& positions,
                  std::uint64_t seed, const Progress& progress) {
    progress.report("checking the direction", 0);
    Random random(seed, 1);
    const int regions = std::clamp(sample.positions.rows() / cellsPerRegion, 1, mostRegions);
    const Matrix<float> centres = regionCentres(sample.positions, regions, random);
    Trust trust;
    for (int cell = 0; cell < positions.rows(); ++cell) {
        trust.regionOfCell.push_back(nearestCentre(centres, positions.row(cell)));
    }
    std::vector<int> regionOfSampled;
    for (const int cell : sample.cells) {
        regionOfSampled.push_back(trust.regionOfCell[cell]);
    }

    const std::vector<int> tested = random.sample(sample.axes.rows(), testedGenes);
    std::vector<int> placesInData(tested.size());
    std::ranges::transform(tested, placesInData.begin(), [&](int gene) { return cells.genes[gene]; });
    const std::vector<MomentBlock> controls =
        controlMoments(cells, sample.cells, placesInData, random.bits(), progress);
    std::array<Matrix<float>, geneFolds> changes;
    for (int fold = 0; fold < geneFolds; ++fold) {
        const Matrix<float> flow = tangentDirections(sample.graph, sample.positions, foldVelocities[1 - fold]);
        changes[fold] = product(viewOf(selectRows(sample.axes, tested)), viewOf(flow).transposed());
    }
    const int count = static_cast<int>(tested.size());
    std::vector<Matrix<double>> tables(1 + controls.size(), Matrix<double>(count, regions + 1));
    parallelFor(count, 32, [&](int begin, int end) {
        progress.throwIfCancelled();
        for (int k = begin; k < end; ++k) {
            const auto spliced = sample.spliced.row(tested[k]);
            const auto change = changes[foldOfGene(tested[k])].row(k);
            if (cells.moments->isSmoothed()) {
                std::ranges::transform(change, spliced, change.begin(), [](float c, float s) { return c * (1 + s); });
            }
            leadCorrelations(sample.unspliced.row(tested[k]), spliced, change, regionOfSampled, tables[0].row(k));
            for (std::size_t c = 0; c < controls.size(); ++c) {
                leadCorrelations(controls[c].unspliced.row(k),
                                 controls[c].spliced.empty() ? spliced : controls[c].spliced.row(k), change,
                                 regionOfSampled, tables[c + 1].row(k));
            }
        }
    });
    trust.overall = weighEvidence(tables, regions);
    for (int region = 0; region < regions; ++region) {
        trust.regions.push_back(weighEvidence(tables, region));
    }
    return trust;
}

std::string_view trustKey(TrustLevel level) {
    constexpr std::array<std::string_view, 3> keys{"none", "weak", "good"};
    return keys[static_cast<std::size_t>(level)];
}

std::string describe(const Evidence& evidence) {
    const std::string figures =
        fmt::format("lead {:.3f}, against {:.3f} with the counts scrambled", evidence.statistic, evidence.control);
    if (evidence.level == TrustLevel::Good) {
        return fmt::format("Unspliced RNA rises and falls ahead of spliced RNA along the arrows ({}), so the data "
                           "support their direction.",
                           figures);
    }
    if (evidence.level == TrustLevel::Weak) {
        return fmt::format("Unspliced RNA is only slightly ahead of spliced RNA along the arrows ({}). Check their "
                           "direction against known markers before you rely on it.",
                           figures);
    }
    return fmt::format("There is no clear sign that unspliced RNA is ahead of spliced RNA ({}). The arrows and "
                       "latent time may point anywhere: do not read a direction from them.",
                       figures);
}

} // namespace veloscope
