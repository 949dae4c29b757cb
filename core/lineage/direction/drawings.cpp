#include "core/lineage/direction/drawings.h"

#include "core/data/set_algebra.h"
#include "core/data/statistics.h"

#include <algorithm>

namespace veloscope {

namespace {

/// Two segments are the same if they share this much of the cells of either, and have them in an order that
/// correlates so well. A ring that was cut keeps its cells, but not their order.
constexpr double sameCells = 0.9;
constexpr double sameOrder = 0.8;

} // namespace

void keepVerdicts(const Skeleton& before, const Verdicts& earlier, const Skeleton& skeleton, Verdicts& verdicts) {
    const std::vector<CellSet> earlierCells = before.cellsBySegment();
    for (int index = 0; const CellSet& cells : skeleton.cellsBySegment()) {
        for (int other = 0; other < before.segmentCount(); ++other) {
            const CellSet shared = intersectionOf(cells, earlierCells[other]);
            if (static_cast<double>(shared.size()) >
                    sameCells * static_cast<double>(std::max(cells.size(), earlierCells[other].size())) &&
                before.segments[other].isCloud() == skeleton.segments[index].isCloud()) {
                const auto alongIn = [&](const Skeleton& graph) {
                    return mapped<double>(pick(graph.places, shared), &Place::along);
                };
                const double agreement = pearson(alongIn(before), alongIn(skeleton));
                if (std::abs(agreement) < sameOrder && !skeleton.segments[index].isCloud()) {
                    continue;
                }
                const int turn = agreement < 0 ? -1 : 1;
                verdicts.ofSegment[index] = earlier.ofSegment[other];
                verdicts.ofSegment[index].statistic *= turn;
                verdicts.signs[index] = turn * earlier.signs[other];
            }
        }
        ++index;
    }
}

void followDrawings(const Skeleton& skeleton, Verdicts& verdicts) {
    for (int index = 0; index < skeleton.segmentCount(); ++index) {
        if (Verdict& verdict = verdicts.ofSegment[index]; skeleton.segments[index].source != SegmentSource::Found) {
            verdict.disputed = verdict.hasEvidence() && verdicts.signs[index] < 0;
            if (verdict.disputed || !verdict.hasEvidence()) {
                verdict.trust = TrustLevel::None;
                verdict.basis = Basis::Drawn;
            }
            verdicts.signs[index] = 1;
        }
    }
}

void holdTrust(const Lineages& before, const Skeleton& skeleton, Verdicts& verdicts) {
    const auto lower = [&](int index, TrustLevel ceiling) {
        if (Verdict& verdict = verdicts.ofSegment[index]; verdict.trust > ceiling) {
            verdict.trust = ceiling;
            verdict.heldBack = true;
            if (!verdict.hasEvidence()) {
                verdict.basis = skeleton.segments[index].source == SegmentSource::Found ? Basis::NoLead : Basis::Drawn;
            }
        }
    };
    for (int index = 0; const CellSet& cells : skeleton.cellsBySegment()) {
        auto levels = mapped<TrustLevel>(cells, [&](int cell) { return before.verdictAt(cell).trust; });
        std::ranges::sort(levels);
        // What edits leave of a found segment may have no cells, and only passes its lineage on.
        if (!levels.empty() || skeleton.segments[index].source != SegmentSource::Found) {
            lower(index, levels.empty() ? TrustLevel::None : levels[(levels.size() - 1) / 2]);
        }
        ++index;
    }
    // The few cells of each segment that had less can still tip the verdict on all.
    if (Lineages{skeleton, verdicts.ofSegment, {}}.overallTrust() > before.overallTrust()) {
        for (int index = 0; index < skeleton.segmentCount(); ++index) {
            lower(index, before.overallTrust());
        }
    }
}

} // namespace veloscope
