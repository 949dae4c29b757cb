#include "core/lineage/lineages.h"

#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/lineage/shape/curves.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// The shape is found in a sample, so that its thresholds mean the same at any size.
constexpr int shapingCells = 5000;
constexpr int mostPooledGenes = 6000;
constexpr double leastUnspliced = 20;
// The widths of holes, in units of the noise.
constexpr double clearHole = 9;
constexpr double blurredHole = 4;

/// Each component, shrunk by the share of its variance that is noise. The last is taken to be all noise.
Matrix<float> denoisedSpace(Matrix<float> points) {
    std::vector<double> means(points.columns());
    std::vector<double> variances(points.columns());
    for (int cell = 0; cell < points.rows(); ++cell) {
        for (int axis = 0; axis < points.columns(); ++axis) {
            means[axis] += static_cast<double>(points(cell, axis)) / points.rows();
            variances[axis] += std::pow(points(cell, axis), 2) / points.rows();
        }
    }
    std::ranges::transform(variances, means, variances.begin(),
                           [](double square, double centre) { return square - centre * centre; });
    const double noise = points.columns() >= 15 ? std::ranges::min(variances) : 0;
    std::ranges::transform(variances, variances.begin(),
                           [&](double variance) { return variance > noise ? std::sqrt(1 - noise / variance) : 0; });
    for (int cell = 0; cell < points.rows(); ++cell) {
        for (int axis = 0; axis < points.columns(); ++axis) {
            points(cell, axis) = static_cast<float>((points(cell, axis) - means[axis]) * variances[axis]);
        }
    }
    return points;
}

/// All genes with some unspliced counts can testify, analysed or not.
std::vector<int> testifyingGenes(const PreparedCells& cells, const CellSet& sampled) {
    const Counts& unspliced = cells.data->unspliced;
    std::vector<double> totals(unspliced.columns);
    for (const int cell : sampled) {
        for (std::int64_t e = unspliced.offsets[cell]; e < unspliced.offsets[cell + 1]; ++e) {
            totals[unspliced.indices[e]] += unspliced.values[e];
        }
    }
    for (const int gene : cells.excludedGenes) {
        totals[gene] = 0;
    }
    std::vector<int> genes = allIndices(unspliced.columns);
    std::erase_if(genes, [&](int gene) { return totals[gene] < leastUnspliced; });
    std::ranges::stable_sort(genes, std::greater(), [&](int gene) {
        return std::pair(std::ranges::binary_search(cells.genes, gene), totals[gene]);
    });
    genes.resize(std::min<std::size_t>(genes.size(), mostPooledGenes));
    std::ranges::sort(genes);
    return genes;
}

/// A ring too blurred to show a hole is still one if RNA circulates round it.
Curves curvesOf(const Island& island, const PreparedCells& cells, const CellSet& members, const Matrix<float>& space,
                std::span<const int> genes, std::uint64_t seed, const Progress& progress) {
    const Matrix<float> points = selectRows(space, members);
    Curves curves = fitCurves(traceBranches(island, clearHole), island, points, progress);
    if (curves.segments.front().isCloud() ||
        std::ssize(curves.segments) >= Skeleton{curves.segments, {}}.jointCount()) {
        return curves;
    }
    for (const std::vector<Course>& courses : {traceBranches(island, blurredHole), traceRing(island)}) {
        const auto ring = std::ranges::find_if(courses, [](const Course& course) { return course.from == course.to; });
        if (ring == courses.end()) {
            continue;
        }
        Curves closed = fitCurves(courses, island, points, progress);
        const Skeleton skeleton{closed.segments, placeOnCurves(closed, points, progress)};
        const Pools pools = poolCounts(*cells.data, cells.batches, binCells(cells, members, skeleton, seed, progress),
                                       skeleton.firstBins().back(), genes, progress);
        if (circulates(LagTest(skeleton, pools, genes, progress), static_cast<int>(ring - courses.begin()))) {
            return closed;
        }
    }
    return curves;
}

void reverseSegment(Lineages& lineages, int segment) {
    const std::vector<int> first = lineages.skeleton.firstBins();
    lineages.skeleton.reverse(segment);
    lineages.verdicts[segment].statistic *= -1;
    for (std::int32_t& bin : lineages.binning.bins.values()) {
        if (bin >= first[segment] && bin < first[segment + 1]) {
            bin = first[segment] + first[segment + 1] - 1 - bin;
        }
    }
}

} // namespace

double Lineages::shareWith(TrustLevel trust) const {
    const auto count =
        std::ranges::count(skeleton.places, trust, [&](Place place) { return verdicts[place.segment].trust; });
    return static_cast<double>(count) / static_cast<double>(skeleton.places.size());
}

TrustLevel Lineages::overallTrust() const {
    if (shareWith(TrustLevel::Good) >= 0.25) {
        return TrustLevel::Good;
    }
    return std::ranges::any_of(verdicts, &Verdict::hasEvidence) ? TrustLevel::Weak : TrustLevel::None;
}

bool Lineages::anyDirected() const { return std::ranges::any_of(verdicts, &Verdict::isDirected); }

Lineages findLineages(const PreparedCells& cells, const Knowledge& knowledge, std::uint64_t seed,
                      const Progress& progress) {
    progress.report("finding the lineages", 0);
    const Progress quiet = progress.silenced();
    const Matrix<float> space = denoisedSpace(neighbourSpace(cells));
    const CellSet sampled = Random(seed, 4).sample(space.rows(), shapingCells);
    const std::vector<int> genes = testifyingGenes(cells, sampled);
    Curves curves;
    for (const Island& island : findIslands(selectRows(space, sampled), seed, quiet)) {
        CellSet members(island.cells.size());
        std::ranges::transform(island.cells, members.begin(), [&](int row) { return sampled[row]; });
        curves.append(curvesOf(island, cells, members, space, genes, seed, quiet));
    }
    Lineages lineages;
    Skeleton& skeleton = lineages.skeleton = {curves.segments, placeOnCurves(curves, space, quiet)};

    progress.report("weighing the evidence for each direction", 0.5);
    lineages.binning = binCells(cells, allIndices(space.rows()), skeleton, seed, quiet);
    const Pools pools =
        poolCounts(*cells.data, cells.batches, lineages.binning, skeleton.firstBins().back(), genes, quiet);
    LagTest test(skeleton, pools, genes, quiet);
    // Two lineages that leave one origin, or meet in one fate, look like a single line.
    const Skeleton unsplit = skeleton;
    for (int segment = unsplit.segmentCount() - 1; segment >= 0; --segment) {
        if (const std::optional<int> bins = turningPoint(unsplit, test, segment)) {
            skeleton.split(segment, *bins);
        }
    }
    if (skeleton.segments != unsplit.segments) {
        test = LagTest(skeleton, pools, genes, quiet);
    }
    Verdicts verdicts = judgeSegments(skeleton, test, quiet);
    applyKnowledge(knowledge, skeleton, verdicts);
    lineages.verdicts = verdicts.ofSegment;
    for (int segment = 0; segment < skeleton.segmentCount(); ++segment) {
        if (verdicts.signs[segment] < 0) {
            reverseSegment(lineages, segment);
        }
    }
    return lineages;
}

} // namespace veloscope
