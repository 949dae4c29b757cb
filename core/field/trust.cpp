#include "core/field/trust.h"

#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"
#include "core/field/controls.h"
#include "core/field/kernel.h"
#include "core/field/lead.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

constexpr int testedGenes = 640;
constexpr int cellsPerRegion = 250;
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

RegionOrder orderByRegion(const CellSet& sampled, std::span<const std::int32_t> regionOfCell, int regions) {
    RegionOrder order;
    for (int region = 0; region < regions; ++region) {
        for (int k = 0; k < std::ssize(sampled); ++k) {
            if (regionOfCell[sampled[k]] == region) {
                order.cells.push_back(k);
            }
        }
        order.ends.push_back(static_cast<int>(order.cells.size()));
    }
    return order;
}

/// The part of each velocity that runs along the cells.
Matrix<float> flowAlongCells(const GeneSample& sample, const Matrix<float>& velocities, const Progress& progress) {
    Matrix<float> flow = tangentDirections(sample.graph, sample.positions, velocities, progress);
    std::vector<double> speeds(flow.rows());
    for (int cell = 0; cell < flow.rows(); ++cell) {
        speeds[cell] = dot(flow.row(cell), velocities.row(cell));
    }
    speeds = averaged(sample.graph, speeds);
    for (int cell = 0; cell < flow.rows(); ++cell) {
        for (float& value : flow.row(cell)) {
            value *= static_cast<float>(std::max(speeds[cell], 0.0));
        }
    }
    return flow;
}

/// A control's s in the units of the gene's own, on which ln(1 + s) depends.
std::vector<float> withTotalOf(std::span<const float> values, std::span<const float> model) {
    const float total = std::reduce(values.begin(), values.end());
    std::vector<float> scaled(values.size());
    addScaled(scaled, total > 0 ? std::reduce(model.begin(), model.end()) / total : 0, values);
    return scaled;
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
    Random random(seed, 1);
    const int regions = std::max(1, sample.positions.rows() / cellsPerRegion);
    const Matrix<float> centres = regionCentres(sample.positions, regions, random);
    Trust trust;
    for (int cell = 0; cell < positions.rows(); ++cell) {
        trust.regionOfCell.push_back(nearestCentre(centres, positions.row(cell)));
    }
    const LeadTest test(sample.positions, orderByRegion(sample.cells, trust.regionOfCell, regions),
                        cells.moments->isSmoothed());

    const std::vector<int> tested = random.sample(sample.axes.rows(), testedGenes);
    std::vector<int> placesInData(tested.size());
    std::ranges::transform(tested, placesInData.begin(), [&](int gene) { return cells.genes[gene]; });
    const Controls controls = controlsFor(cells, sample.cells, placesInData, random.bits(), progress);
    const Matrix<float> axes = selectRows(sample.axes, tested);
    const std::array flows{flowAlongCells(sample, foldVelocities[1], progress),
                           flowAlongCells(sample, foldVelocities[0], progress)};
    std::vector<Matrix<double>> tables(1 + controls.layers.size(), Matrix<double>(axes.rows(), regions + 1));
    constexpr int grain = 32;
    parallelFor(axes.rows(), grain, [&](int begin, int end) {
        progress.throwIfCancelled();
        const std::array changes{product(viewOf(axes).rowRange(begin, end), viewOf(flows[0]).transposed()),
                                 product(viewOf(axes).rowRange(begin, end), viewOf(flows[1]).transposed())};
        for (int k = begin; k < end; ++k) {
            const auto spliced = sample.spliced.row(tested[k]);
            const auto change = changes[foldOfGene(tested[k])].row(k - begin);
            const LeadTest::Gene own = test.prepare(spliced, change, controls.imbalance);
            test.correlate(own, sample.unspliced.row(tested[k]), tables[0].row(k));
            for (std::size_t c = 0; c < controls.layers.size(); ++c) {
                const Control& control = controls.layers[c];
                if (control.spliced.empty()) {
                    test.correlate(own, control.unspliced.row(k), tables[c + 1].row(k));
                } else {
                    test.correlate(
                        test.prepare(withTotalOf(control.spliced.row(k), spliced), change, control.imbalance),
                        control.unspliced.row(k), tables[c + 1].row(k));
                }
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
    if (evidence.statistic > 0.1 + 3 * std::abs(evidence.control)) {
        return fmt::format("Too few genes agree to tell whether unspliced RNA is ahead of spliced RNA ({}). Do not "
                           "read a direction from the arrows or latent time without other evidence.",
                           figures);
    }
    return fmt::format("There is no clear sign that unspliced RNA is ahead of spliced RNA ({}). The arrows and "
                       "latent time may point anywhere: do not read a direction from them.",
                       figures);
}

} // namespace veloscope
