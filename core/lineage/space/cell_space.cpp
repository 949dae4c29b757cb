#include "core/lineage/space/cell_space.h"

#include "core/data/eigen_map.h"
#include "core/data/set_algebra.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"
#include "core/lineage/space/axes.h"
#include "core/preprocess/genes.h"
#include "core/preprocess/harmony.h"
#include "core/preprocess/kmeans.h"
#include "core/preprocess/prepare.h"

#include <Eigen/Eigenvalues>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

constexpr int regionRounds = 4;
/// With fewer regions, any cell type that could make a branch is a good share of one.
constexpr int regionsForSecondLook = 20;
/// A cell is compared with about this many others of its depth.
constexpr std::size_t depthPeers = 200;
/// The last column of a representation is taken for noise only if there are this many.
constexpr int columnsWithNoise = 15;
/// The variance of the counts' noise along a usual axis, as a share of that along the noisiest.
constexpr double usualNoise = 0.4;

std::vector<int> variableGenes(const PreparedCells& cells, int count, const Progress& progress) {
    const Counts& spliced = cells.data->spliced;
    return mostDispersedGenes(spliced, sizeFactors(spliced), expressedGenes(cells), count, progress, cells.flagged);
}

/// `some` cells, by the centre nearest to their components. No group is empty.
std::vector<CellSet> groupedBy(const Matrix<float>& centres, const Matrix<float>& components, const CellSet& some,
                               const Progress& progress) {
    auto groups = mapped<CellSet>(nearestMembers(selectRows(components, some), centres, progress),
                                  [&](const std::vector<int>& rows) { return pick(some, rows); });
    std::erase_if(groups, [](const CellSet& group) { return group.empty(); });
    return groups;
}

/// Sets the points, and returns for each cell the logarithm of the squared distance that they leave out.
std::vector<double> project(const DepthFreeCounts& counts, const PrincipalAxes& principal, CellSpace& space,
                            const Progress& progress) {
    const auto centre = principal.mean.values();
    std::vector<double> squares(space.weights.size(), dot(centre, centre));
    const auto append = [&](int cell, Sparse<float>& matrix) {
        std::size_t entry = matrix.values.size();
        counts.append(cell, matrix);
        float sum = 0;
        for (; entry < matrix.values.size(); ++entry) {
            sum += matrix.values[entry] * (matrix.values[entry] - 2 * centre[matrix.indices[entry]]);
        }
        squares[cell] += sum;
    };
    space.points = coordinatesOn(principal, {static_cast<int>(squares.size()), counts.geneCount(), append}, progress);
    return tabulate<double>(squares.size(), [&](int cell) {
        return std::log(std::max(squares[cell] - dot(space.points.row(cell), space.points.row(cell)), 1e-9));
    });
}

/// The `count` cells of the regions whose `misfits` are largest for their depth and their region.
CellSet worstExplained(std::vector<double> misfits, const DepthFreeCounts& counts, std::span<const CellSet> regions,
                       std::size_t count) {
    const auto centre = [&](std::span<const int> peers) {
        const double usual = median(pick(misfits, peers));
        std::ranges::for_each(peers, [&](int cell) { misfits[cell] -= usual; });
    };
    CellSet cells;
    for (const CellSet& region : regions) {
        cells.insert(cells.end(), region.begin(), region.end());
    }
    const std::vector<int> byDepth = pick(cells, lowestFirst(pick(counts.depths(), cells)));
    for (std::size_t first = 0; first < byDepth.size(); first += depthPeers) {
        centre(std::span(byDepth).subspan(first, std::min(depthPeers, byDepth.size() - first)));
    }
    std::ranges::for_each(regions, centre);
    std::ranges::stable_sort(cells, std::greater(), [&](int cell) { return misfits[cell]; });
    cells.resize(count);
    return cells;
}

CellSpace givenSpace(Matrix<float> points, CellSet sound) {
    asEigen(points).rowwise() -= asEigen(points).cast<double>().colwise().mean().cast<float>().eval();
    const double least = asEigen(points).cast<double>().colwise().squaredNorm().minCoeff() / points.rows();
    const double noise = points.columns() >= columnsWithNoise ? least : 0;
    const int cells = points.rows();
    return {std::move(points), std::vector(cells, 1.0F), std::move(sound), noise};
}

Matrix<float> stacked(const Matrix<float>& top, const Matrix<float>& bottom) {
    Matrix<float> both(top.rows() + bottom.rows(), top.columns());
    std::ranges::copy(bottom.values(), std::ranges::copy(top.values(), both.values().begin()).out);
    return both;
}

} // namespace

CellSpace findCellSpace(const PreparedCells& cells, const SpaceOptions& options, std::uint64_t seed,
                        const Progress& progress) {
    if (!cells.representation.empty()) {
        return givenSpace(neighbourSpace(cells), cells.soundCells());
    }
    const Detection& detection = cells.batches.spliced;
    const DepthFreeCounts counts(cells.data->spliced, detection, variableGenes(cells, options.genes, progress),
                                 cells.flagged);
    const CellSet shaping = without(counts.deepEnoughCells(), cells.flagged);
    Random random(seed, 5);
    const CellSet sampled = pick(shaping, random.sample(static_cast<int>(shaping.size()), options.sampledCells));
    const Matrix<float> components = selectRows(cells.components, sampled);
    const Matrix<float> centres = kMeans(
        components, spreadCentres(components, components.rows() / options.regionCells, random), regionRounds, progress);
    auto [shared, noise] =
        regionalAxes(counts, groupedBy(centres, cells.components, sampled, progress), seed, progress);

    const auto weights = tabulate<float>(cells.components.rows(), [&](int cell) { return counts.weightOf(cell); });
    CellSpace space{{}, weights, shaping, noise};
    const auto projectOnto = [&](const Matrix<float>& axes) {
        space.limitReached = space.limitReached || axes.rows() > options.mostAxes;
        shared.axes = selectRows(axes, allIndices(std::min(axes.rows(), options.mostAxes)));
        return project(counts, shared, space, progress);
    };
    std::vector<double> misfits = projectOnto(shared.axes);
    if (centres.rows() >= regionsForSecondLook) {
        const CellSet worst = worstExplained(
            std::move(misfits), counts, groupedBy(centres, cells.components, shaping, progress), options.regionCells);
        const Matrix<float> further =
            furtherAxes(counts, worst, shared, selectRows(space.points, worst), seed, progress);
        if (!further.empty()) {
            projectOnto(stacked(shared.axes, further));
        }
    }
    if (!detection.empty()) {
        const std::vector<std::string> names(detection.depths.size());
        space.points =
            harmonise(space.points, categoricalColumn({}, names, detection.batchOfCell), seed, progress, cells.flagged);
    }
    return space;
}

void dampScatter(CellSpace& space, const Matrix<float>& scatter) {
    if (!(space.noiseVariance > 0)) {
        return;
    }
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXf> solver(asEigen(scatter));
    const auto usual = static_cast<float>(usualNoise * space.noiseVariance);
    const Eigen::VectorXf scales = (usual / solver.eigenvalues().array().max(usual)).sqrt();
    Matrix<float> damping(scatter.rows(), scatter.rows());
    asEigen(damping) = solver.eigenvectors() * scales.asDiagonal() * solver.eigenvectors().transpose();
    space.points = product(viewOf(space.points), viewOf(damping));
}

void dampDifferences(CellSpace& space, std::span<const CellSet> alike) {
    if (alike.size() < 2) {
        return;
    }
    Matrix<float> means(static_cast<int>(alike.size()), space.points.columns());
    for (int row = 0; const CellSet& cells : alike) {
        asEigen(means).row(row++) = asEigen(selectRows(space.points, cells)).colwise().mean();
    }
    asEigen(means).rowwise() -= asEigen(means).colwise().mean().eval();
    Matrix<float> covariance = product(viewOf(means).transposed(), viewOf(means));
    asEigen(covariance) /= static_cast<float>(means.rows());
    dampScatter(space, covariance);
}

} // namespace veloscope
