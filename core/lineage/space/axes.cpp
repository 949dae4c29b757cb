#include "core/lineage/space/axes.h"

#include "core/data/eigen_map.h"
#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"

#include <Eigen/Eigenvalues>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

/// A region is taken to vary in fewer ways than this, so that its last axis measures the noise.
constexpr int regionAxes = 12;
constexpr PcaOptions regionPca{.passes = 4, .leastWidth = 16};
/// An axis of a region counts if its variance is this many times that of the last.
constexpr double standsOut = 1.5;
/// Less is asked of a further axis, as there are few of them and a rare cell type has no other chance.
constexpr double furtherStandsOut = 1.3;
/// An axis that the regions share counts if they vary along it, together, by this share of the noise.
constexpr double sharedVariance = 0.6;
constexpr int leastAxes = 2;

struct Region {
    PrincipalAxes principal;
    double weight = 0; ///< of its cells together

    [[nodiscard]] double noise() const { return principal.variances.back(); }
    [[nodiscard]] int axesAbove(double times) const {
        return static_cast<int>(
            std::ranges::count_if(principal.variances, [&](double variance) { return variance > times * noise(); }));
    }
};

Region regionOf(const DepthFreeCounts& counts, const CellSet& cells, decltype(RowSource::append) append,
                std::uint64_t seed, const Progress& progress) {
    const auto weights = mapped<float>(cells, [&](int cell) { return counts.weightOf(cell); });
    const RowSource source{static_cast<int>(cells.size()), counts.geneCount(), std::move(append), weights};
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
        const double share = std::min(1.0, region.weight / usual);
        const auto& [axes, variances, middle] = region.principal;
        std::vector<float> offset(middle.values().begin(), middle.values().end());
        addScaled(offset, -1, centre);
        add(offset, share);
        for (int axis = 0; axis < region.axesAbove(standsOut); ++axis) {
            add(axes.row(axis), share * (variances[axis] - region.noise()));
        }
    }
    Matrix<float> stack(static_cast<int>(values.size() / centre.size()), static_cast<int>(centre.size()));
    std::ranges::copy(values, stack.values().begin());
    return stack;
}

/// The axes that the rows share, as far as more than `least` lies along them.
Matrix<float> sharedAxes(const Matrix<float>& stack, double least) {
    const Matrix<float> gram = product(viewOf(stack), viewOf(stack).transposed());
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXf> solver(asEigen(gram));
    const auto above = static_cast<int>((solver.eigenvalues().array() > static_cast<float>(least)).count());
    const int count = std::min(std::max(above, leastAxes), std::min(stack.rows(), stack.columns()));
    Matrix<float> weights(count, stack.rows());
    asEigen(weights) = solver.eigenvectors().rightCols(count).rowwise().reverse().transpose();
    Matrix<float> axes = product(viewOf(weights), viewOf(stack));
    for (int axis = 0; axis < count; ++axis) {
        asEigen(axes).row(axis).normalize();
    }
    return axes;
}

} // namespace

RegionalAxes regionalAxes(const DepthFreeCounts& counts, std::span<const CellSet> regions, std::uint64_t seed,
                          const Progress& progress) {
    std::vector<Region> own(regions.size());
    parallelEach(static_cast<int>(own.size()), 1, progress, [&](int index) {
        const auto append = [&](int row, Sparse<float>& matrix) { counts.append(regions[index][row], matrix); };
        own[index] = regionOf(counts, regions[index], append, seed, progress);
    });
    Matrix<float> centre(1, counts.geneCount());
    for (const Region& region : own) {
        addScaled(centre.values(), 1.0F / static_cast<float>(own.size()), region.principal.mean.values());
    }
    const double noise = median(mapped<double>(own, &Region::noise));
    Matrix<float> axes = sharedAxes(stackedDirections(own, centre.values()), sharedVariance * noise);
    return {{std::move(axes), {}, std::move(centre)}, noise};
}

Matrix<float> furtherAxes(const DepthFreeCounts& counts, const CellSet& cells, const PrincipalAxes& known,
                          const Matrix<float>& points, std::uint64_t seed, const Progress& progress) {
    const Matrix<float> explained = product(viewOf(points), viewOf(known.axes));
    const auto append = [&](int row, Sparse<float>& matrix) {
        Sparse<float> own;
        counts.append(cells[row], own);
        const std::size_t start = matrix.values.size();
        for (int gene = 0; gene < counts.geneCount(); ++gene) {
            matrix.append(gene, -known.mean(0, gene) - explained(row, gene));
        }
        for (std::size_t entry = 0; entry < own.values.size(); ++entry) {
            matrix.values[start + own.indices[entry]] += own.values[entry];
        }
        matrix.endRow();
    };
    const Region rest = regionOf(counts, cells, append, seed, progress);
    return selectRows(rest.principal.axes, allIndices(rest.axesAbove(furtherStandsOut)));
}

} // namespace veloscope
