#include "core/lineage/space/cell_space.h"

#include "core/data/eigen_map.h"
#include "core/data/knob.h"
#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"
#include "core/lineage/space/depth_free.h"
#include "core/preprocess/genes.h"
#include "core/preprocess/harmony.h"
#include "core/preprocess/kmeans.h"
#include "core/preprocess/pca.h"
#include "core/preprocess/prepare.h"

#include <Eigen/Eigenvalues>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

constexpr double leastSplicedCounts = 20;
constexpr int regionRounds = 4;
/// A region is taken to vary in fewer ways than this, so that its last axis measures the noise.
constexpr int regionAxes = 12;
constexpr PcaOptions regionPca{.passes = 4, .leastWidth = 16};
/// An axis of a region counts if its variance is this many times that of the last.
constexpr double standsOut = 1.5;
/// The last column of a representation is taken for noise only if there are this many.
constexpr int columnsWithNoise = 15;
constexpr int leastAxes = 2;

std::vector<int> variableGenes(const PreparedCells& cells, int count, const Progress& progress) {
    const Counts& spliced = cells.data->spliced;
    std::vector<double> totals(spliced.columns);
    for (std::size_t entry = 0; entry < spliced.values.size(); ++entry) {
        totals[spliced.indices[entry]] += spliced.values[entry];
    }
    std::vector<int> candidates = indicesWhere(spliced.columns, [&](int gene) {
        return std::ranges::binary_search(cells.genes, gene) ||
               (totals[gene] >= leastSplicedCounts && !std::ranges::binary_search(cells.excludedGenes, gene));
    });
    return mostDispersedGenes(spliced, sizeFactors(spliced), candidates, count, progress);
}

std::vector<CellSet> regionsOf(const PreparedCells& cells, const CellSet& some, const SpaceOptions& options, std::uint64_t seed,
                               const Progress& progress) {
    Random random(seed, 5);
    const CellSet sampled = pick(some, random.sample(static_cast<int>(some.size()), KNOB("SAMPLED", options.sampledCells)));
    const Matrix<float> points = selectRows(cells.components, sampled);
    const int count = std::max(1, points.rows() / int(KNOB("REGION", options.regionCells)));
    const Matrix<float> centres = kMeans(points, spreadCentres(points, count, random), regionRounds, progress);
    std::vector<CellSet> regions(centres.rows());
    for (int row = 0; const int region : nearestRows(centres, points, progress)) {
        regions[region].push_back(sampled[row++]);
    }
    std::erase_if(regions, [](const CellSet& region) { return region.empty(); });
    return regions;
}

struct Region {
    PrincipalAxes principal;
    double weight = 0; ///< of its cells together

    [[nodiscard]] double noise() const { return principal.variances.back(); }
};

Region lookInto(const CellSet& cells, const DepthFreeCounts& counts, std::span<const float> allWeights,
                std::uint64_t seed, const Progress& progress) {
    const auto weights = mapped<float>(cells, [&](int cell) { return allWeights[cell]; });
    const RowSource source{static_cast<int>(cells.size()), counts.geneCount(),
                           [&](int row, Sparse<float>& matrix) { counts.append(cells[row], matrix); }, weights};
    return {principalAxes(source, regionAxes, seed, progress, regionPca),
            std::reduce(weights.begin(), weights.end(), 0.0)};
}

/// A row for each way in which the cells vary, as long as they vary in it. A small or shallow region counts for less,
/// since much of what it shows is noise.
Matrix<float> stackedDirections(std::span<const Region> regions, std::span<const float> centre) {
    const double usual = mean(mapped<double>(regions, &Region::weight));
    std::vector<float> values;
    const auto add = [&](std::span<const float> direction, double variance) {
        values.resize(values.size() + direction.size());
        addScaled(std::span(values).last(direction.size()), static_cast<float>(std::sqrt(variance)), direction);
    };
    for (const Region& region : regions) {
        const double share = std::min(KNOB("SHARECAP", 1), region.weight / usual);
        const auto& [axes, variances, middle] = region.principal;
        std::vector<float> offset(middle.values().begin(), middle.values().end());
        addScaled(offset, -1, centre);
        add(offset, share);
        for (int axis = 0; variances[axis] > KNOB("STANDS", standsOut) * region.noise(); ++axis) {
            add(axes.row(axis), share * (variances[axis] - region.noise()));
        }
    }
    Matrix<float> stack(static_cast<int>(values.size() / centre.size()), static_cast<int>(centre.size()));
    std::ranges::copy(values, stack.values().begin());
    return stack;
}

/// The axes that the rows share, as far as more than `noise` lies along them.
Matrix<float> sharedAxes(const Matrix<float>& stack, double noise) {
    const Matrix<float> gram = product(viewOf(stack), viewOf(stack).transposed());
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXf> solver(asEigen(gram));
    const Eigen::VectorXf variances = solver.eigenvalues().reverse();
    const int count = std::max<int>((variances.array() > noise).count(), std::min(leastAxes, stack.rows()));
    Matrix<float> weights(count, stack.rows());
    asEigen(weights) = solver.eigenvectors().rightCols(count).rowwise().reverse().transpose();
    Matrix<float> axes = product(viewOf(weights), viewOf(stack));
    for (int axis = 0; axis < count; ++axis) {
        asEigen(axes).row(axis).normalize();
    }
    return axes;
}

CellSpace givenSpace(Matrix<float> points) {
    asEigen(points).rowwise() -= asEigen(points).cast<double>().colwise().mean().cast<float>().eval();
    const double least = asEigen(points).cast<double>().colwise().squaredNorm().minCoeff() / points.rows();
    const double noise = points.columns() >= columnsWithNoise ? least : 0;
    const int cells = points.rows();
    return {std::move(points), std::vector(cells, 1.0F), allIndices(cells), noise};
}

} // namespace

CellSpace findCellSpace(const PreparedCells& cells, const SpaceOptions& options, std::uint64_t seed,
                        const Progress& progress) {
    if (!cells.representation.empty()) {
        return givenSpace(neighbourSpace(cells));
    }
    const Detection& detection = cells.batches.spliced;
    const DepthFreeCounts counts(cells.data->spliced, detection, variableGenes(cells, options.genes, progress));
    CellSpace space{{}, counts.weights(), counts.deepEnoughCells()};
    lap("genes");
    const std::vector<CellSet> members = regionsOf(cells, space.shapingCells, options, seed, progress);
    std::vector<Region> regions(members.size());
    parallelEach(static_cast<int>(regions.size()), 1, progress,
                 [&](int index) { regions[index] = lookInto(members[index], counts, space.weights, seed, progress); });
    lap("regions");

    PrincipalAxes shared{{}, {}, {1, counts.geneCount()}};
    for (const Region& region : regions) {
        addScaled(shared.mean.values(), 1.0F / regions.size(), region.principal.mean.values());
    }
    space.noiseVariance = median(mapped<double>(regions, &Region::noise));
    const Matrix<float> stack = stackedDirections(regions, shared.mean.values());
    const Matrix<float> axes = sharedAxes(stack, KNOB("KEEP", 0.6) * space.noiseVariance);
    space.limitReached = axes.rows() > options.mostAxes;
    shared.axes = selectRows(axes, allIndices(std::min(axes.rows(), options.mostAxes)));
    SAY("space regions %zu stack %d axes %d noise %.2f\n", regions.size(), stack.rows(), axes.rows(), space.noiseVariance);
    lap("axes");
    const auto append = [&](int cell, Sparse<float>& matrix) { counts.append(cell, matrix); };
    space.points = coordinatesOn(shared, {cells.components.rows(), counts.geneCount(), append}, progress);
    if (!detection.empty()) {
        const Column batches = categoricalColumn({}, std::vector<std::string>(detection.depths.size()),
                                                 detection.batchOfCell);
        space.points = harmonise(space.points, batches, seed, progress);
    }
    lap("project");
    return space;
}

void dampScatter(CellSpace& space, const Matrix<float>& scatter) {
    if (!(space.noiseVariance > 0)) {
        return;
    }
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXf> solver(asEigen(scatter));
    const auto plain = static_cast<float>(KNOB("PLAIN", 0.4) * space.noiseVariance);
    const Eigen::VectorXf scales = (plain / solver.eigenvalues().array().max(plain)).pow(float(KNOB("DAMP", 0.5)));
    for (float v : solver.eigenvalues()) SAY(" %.2f", v);
    SAY(" scatter\n");
    Matrix<float> damping(scatter.rows(), scatter.rows());
    asEigen(damping) = solver.eigenvectors() * scales.asDiagonal() * solver.eigenvectors().transpose();
    space.points = product(viewOf(space.points), viewOf(damping));
}

} // namespace veloscope
