#include "core/data/parallel.h"
#include "core/dynamics/gathering.h"
#include "core/lineage/direction/routes.h"
#include "core/lineage/model.h"

#include <algorithm>

namespace veloscope {
namespace {

/// Walks from the lineages that a tip without evidence must gather for each of its cells. Cells at rest keep their
/// own walks too.
constexpr double fedShare = 0.05;

/// The cells near one end of a segment: more of them where they pile up, as they do once a lineage stops advancing.
CellSet lastCells(const Lineages& lineages, int segment, bool forward) {
    const Skeleton& skeleton = lineages.skeleton;
    const CellSet cells = stretchOf(skeleton, segment, 0, 1);
    const auto near = std::ranges::count_if(
        cells, [&](int cell) { return std::abs(skeleton.places[cell].along - (forward ? 1 : 0)) < 0.25; });
    const double share =
        std::clamp(static_cast<double>(near) / static_cast<double>(std::max<std::size_t>(cells.size(), 1)), 0.25, 0.6);
    return forward ? lastStretchOf(lineages, segment, 1 - share) : stretchOf(skeleton, segment, 0, share);
}

/// The same for the segments that lead into a joint, as one end.
EndRegion endAt(const Lineages& lineages, int joint) {
    const Skeleton& skeleton = lineages.skeleton;
    EndRegion end;
    for (int index = 0; index < skeleton.segmentCount(); ++index) {
        if (const Segment& segment = skeleton.segments[index]; segment.to == joint || segment.from == joint) {
            std::ranges::copy(lastCells(lineages, index, segment.to == joint), std::back_inserter(end.tip));
            std::ranges::copy(stretchOf(skeleton, index, 0, 1), std::back_inserter(end.branch));
        }
    }
    std::ranges::sort(end.tip);
    std::ranges::sort(end.branch);
    end.walks = static_cast<double>(end.branch.size());
    return end;
}

/// For each joint, the joint at which the flow comes nearest to it: itself if a directed segment leads into it, that
/// of its neighbour along an open segment, or -1.
std::vector<int> lastReached(const Lineages& lineages) {
    const std::vector<Segment>& segments = lineages.skeleton.segments;
    std::vector<int> reached(lineages.skeleton.jointCount(), -1);
    for (std::size_t round = 0; round <= segments.size(); ++round) {
        for (std::size_t index = 0; index < segments.size(); ++index) {
            const Segment& segment = segments[index];
            if (lineages.verdicts[index].isDirected()) {
                reached[segment.to] = segment.to;
            } else if (round > 0 && std::min(reached[segment.from], reached[segment.to]) < 0) {
                reached[segment.from] = reached[segment.to] = std::max(reached[segment.from], reached[segment.to]);
            }
        }
    }
    return reached;
}

} // namespace

std::vector<EndRegion> lineageEnds(const Lineages& lineages, const Dynamics& dynamics, Kernel kernel,
                                   const Progress& progress) {
    const Skeleton& skeleton = lineages.skeleton;
    if (!lineages.anyDirected()) {
        return {};
    }
    const int cells = static_cast<int>(skeleton.places.size());
    std::vector<double> walks;
    std::vector<double> fed;
    const auto gathersWalks = [&](const EndRegion& end) {
        if (fed.empty()) {
            const Sparse<double> transitions = gaussianCosineWalk(dynamics, kernel, progress);
            const int steps = crossingOf(*dynamics.flow->edges, dynamics.latent->roots, progress);
            std::vector<double> directed(cells);
            std::ranges::transform(allIndices(cells), directed.begin(),
                                   [&](int cell) { return lineages.verdictAt(cell).isDirected(); });
            parallelInvoke([&] { walks = walksAfter(transitions, steps, std::vector(cells, 1.0), progress); },
                           [&] { fed = walksAfter(transitions, steps, directed, progress); });
        }
        return sumAt(walks, end.branch) >= keptShare * static_cast<double>(end.branch.size()) &&
               sumAt(fed, end.tip) >= fedShare * static_cast<double>(end.tip.size());
    };
    const std::vector<int> reached = lastReached(lineages);
    const std::vector<int> degrees = skeleton.degrees();
    std::vector<char> leadsOn(reached.size());
    for (int index = 0; index < skeleton.segmentCount(); ++index) {
        if (lineages.verdicts[index].isDirected()) {
            leadsOn[skeleton.segments[index].from] = 1;
        }
    }
    std::vector<EndRegion> ends;
    // The tips of open branches first: where one is an end, the joint that it leaves is none.
    for (const bool open : {true, false}) {
        for (int joint = 0; joint < std::ssize(reached); ++joint) {
            if (reached[joint] < 0 || leadsOn[joint] != 0 ||
                (open ? reached[joint] == joint || degrees[joint] > 1 : reached[joint] != joint)) {
                continue;
            }
            EndRegion end = endAt(lineages, joint);
            if (end.tip.size() >= 3 && (!open || gathersWalks(end))) {
                leadsOn[reached[joint]] = 1;
                ends.push_back(std::move(end));
            }
        }
    }
    std::ranges::stable_sort(ends, std::greater(), &EndRegion::walks);
    return ends;
}

} // namespace veloscope
