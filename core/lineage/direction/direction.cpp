#include "core/lineage/direction/direction.h"

#include "core/data/random.h"
#include "core/lineage/direction/drawings.h"
#include "core/lineage/direction/knowledge.h"
#include "core/lineage/direction/routes.h"
#include "core/preprocess/prepare.h"

#include <algorithm>
#include <fmt/core.h>

namespace veloscope {
namespace {

constexpr int countedCells = 5000;

/// All genes with some unspliced counts are tested, analysed or not.
std::vector<int> testedGenes(const PreparedCells& cells, const DirectionOptions& options, std::uint64_t seed) {
    const Counts& unspliced = cells.data->unspliced;
    std::vector<double> totals(unspliced.columns);
    const CellSet sound = cells.soundCells();
    for (const int cell : pick(sound, Random(seed, 4).sample(static_cast<int>(sound.size()), countedCells))) {
        for (std::int64_t e = unspliced.offsets[cell]; e < unspliced.offsets[cell + 1]; ++e) {
            totals[unspliced.indices[e]] += unspliced.values[e];
        }
    }
    for (const int gene : cells.excludedGenes) {
        totals[gene] = 0;
    }
    std::vector<int> genes =
        indicesWhere(unspliced.columns, [&](int gene) { return totals[gene] >= options.leastUnspliced; });
    std::ranges::stable_sort(genes, std::greater(), [&](int gene) {
        return std::pair(std::ranges::binary_search(cells.genes, gene), totals[gene]);
    });
    genes.resize(std::min<std::size_t>(genes.size(), options.mostGenes));
    std::ranges::sort(genes);
    return genes;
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

struct JudgedGraph {
    Skeleton skeleton;
    Verdicts verdicts;
};

/// What the counts alone say.
JudgedGraph judgeGraph(const PreparedCells& cells, const LineageGraph& graph, const DirectionOptions& options,
                       std::uint64_t seed, const Progress& progress) {
    Skeleton skeleton = graph.skeleton;
    if (!cells.data->hasUnspliced()) {
        const auto open = mapped<Verdict>(skeleton.segments, [](const Segment& segment) {
            return Verdict{.basis = segment.isCloud() ? Basis::Cloud : Basis::NoLead};
        });
        return {std::move(skeleton), {open, std::vector(open.size(), 1)}};
    }
    const std::vector<int> genes = testedGenes(cells, options, seed);
    const Pools pools =
        poolCounts(*cells.data, cells.batches, graph.binning, skeleton.firstBins().back(), genes, progress);
    LagTest test(skeleton, pools, genes, progress);

    // Two lineages that leave one origin, or meet in one fate, look like a single line.
    for (int segment = graph.skeleton.segmentCount() - 1; segment >= 0; --segment) {
        if (const std::optional<int> bins = turningPoint(graph.skeleton, test, options, segment)) {
            skeleton.split(segment, *bins);
        }
    }
    if (skeleton.segmentCount() != graph.skeleton.segmentCount()) {
        test = LagTest(skeleton, pools, genes, progress);
    }
    Verdicts verdicts = judgeSegments(skeleton, test, options, progress);
    return {std::move(skeleton), std::move(verdicts)};
}

} // namespace

RingTest circulationTest(const PreparedCells& cells, const DirectionOptions& options, std::uint64_t seed,
                         const Progress& progress) {
    return [&cells, options, seed, &progress](const Skeleton& skeleton, const CellSet& members, int ring) {
        if (!cells.data->hasUnspliced()) {
            return false;
        }
        const Progress quiet = progress.silenced();
        const std::vector<int> genes = testedGenes(cells, options, seed);
        const Pools pools = poolCounts(*cells.data, cells.batches, binCells(cells, members, skeleton, seed, quiet),
                                       skeleton.firstBins().back(), genes, quiet);
        return circulates(LagTest(skeleton, pools, genes, quiet), options, ring);
    };
}

Lineages findDirections(const PreparedCells& cells, const LineageGraph& graph, const LineageGraph& found,
                        const Knowledge& knowledge, const DirectionOptions& options, std::uint64_t seed,
                        const Progress& progress) {
    progress.report("weighing the evidence for each direction", 0);
    const Progress quiet = progress.silenced();
    auto [skeleton, verdicts] = judgeGraph(cells, graph, options, seed, quiet);
    if (graph.isEdited) {
        const JudgedGraph before = judgeGraph(cells, found, options, seed, quiet);
        keepVerdicts(before.skeleton, before.verdicts, skeleton, verdicts);
        followDrawings(skeleton, verdicts);
        holdTrust({before.skeleton, before.verdicts.ofSegment, {}}, skeleton, verdicts);
    }
    Lineages lineages{{}, {}, graph.binning, graph.possibleEnds, graph.limits,
                      {}, 0,  graph.gaps,    graph.drawnEnds,    graph.editNotes};
    lineages.conflictingCells = applyKnowledge(knowledge, skeleton, verdicts);
    lineages.skeleton = skeleton;
    lineages.verdicts = verdicts.ofSegment;
    for (int segment = 0; segment < skeleton.segmentCount(); ++segment) {
        if (verdicts.signs[segment] < 0) {
            reverseSegment(lineages, segment);
        }
    }
    lineages.routes = findRoutes(lineages);
    return lineages;
}

std::string summarise(const Lineages& lineages) {
    const std::vector<Verdict>& all = lineages.verdicts;
    return fmt::format("Direction of the segments: {} from the counts, {} given by you, {} without.",
                       std::ranges::count_if(all, &Verdict::hasEvidence), std::ranges::count_if(all, &Verdict::isGiven),
                       std::ssize(all) - std::ranges::count_if(all, &Verdict::isDirected));
}

} // namespace veloscope
