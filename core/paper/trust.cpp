#include "core/paper/trust.h"

#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"
#include "core/dynamics/kernel.h"
#include "core/paper/lead.h"
#include "core/preprocess/kmeans.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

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
    auto speeds = tabulate<double>(flow.rows(), [&](int cell) { return dot(flow.row(cell), velocities.row(cell)); });
    speeds = averaged(sample.graph, speeds);
    for (int cell = 0; cell < flow.rows(); ++cell) {
        for (float& value : flow.row(cell)) {
            value *= static_cast<float>(std::max(speeds[cell], 0.0));
        }
    }
    return flow;
}

/// `tables` hold a row of correlations for each gene: first the data's, then those with u shuffled among the cells.
Evidence weighEvidence(const std::vector<Matrix<double>>& tables, int column) {
    const int genes = tables.front().rows();
    const std::vector<double> observed = columnOf(tables.front(), column);
    Evidence evidence{TrustLevel::None, mean(observed), mean(columnOf(tables.back(), column))};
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

Trust assessTrust(const GeneSample& sample, const std::array<Matrix<float>, geneFolds>& foldVelocities,
                  const Matrix<float>& positions, std::uint64_t seed, const Progress& progress) {
    Random random(seed, 1);
    const int regions = std::max(1, sample.positions.rows() / cellsPerRegion);
    // Started from random cells, k-means gives regions of roughly equal numbers of cells.
    const Matrix<float> starts = selectRows(sample.positions, random.sample(sample.positions.rows(), regions));
    Trust trust;
    trust.regionOfCell = nearestRows(kMeans(sample.positions, starts, 8, progress), positions, progress);
    const LeadTest test(sample.positions, orderByRegion(sample.cells, trust.regionOfCell, regions));

    const std::vector<int> tested = random.sample(sample.axes.rows(), testedGenes);
    const std::vector<int> donors = Random(random.bits()).permutation(sample.positions.rows());
    const Matrix<float> axes = selectRows(sample.axes, tested);
    const std::array flows{flowAlongCells(sample, foldVelocities[1], progress),
                           flowAlongCells(sample, foldVelocities[0], progress)};
    std::vector<Matrix<double>> tables(2, Matrix<double>(axes.rows(), regions + 1));
    constexpr int grain = 32;
    parallelFor(axes.rows(), grain, progress, [&](int begin, int end) {
        const std::array changes{product(viewOf(axes).rowRange(begin, end), viewOf(flows[0]).transposed()),
                                 product(viewOf(axes).rowRange(begin, end), viewOf(flows[1]).transposed())};
        for (int k = begin; k < end; ++k) {
            const LeadTest::Gene gene =
                test.prepare(sample.spliced.row(tested[k]), changes[foldOfGene(tested[k])].row(k - begin));
            const auto unspliced = sample.unspliced.row(tested[k]);
            auto shuffled = pick(unspliced, donors);
            test.correlate(gene, unspliced, tables[0].row(k));
            test.correlate(gene, shuffled, tables[1].row(k));
        }
    });
    trust.overall = weighEvidence(tables, regions);
    trust.overall.reason = describe(trust.overall);
    for (int region = 0; region < regions; ++region) {
        trust.regions.push_back(weighEvidence(tables, region));
    }
    return trust;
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
