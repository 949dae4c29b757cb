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

bool areNearlyAll(const CellSet& some, const CellSet& cells) {
    return static_cast<double>(some.size()) > sameCells * static_cast<double>(cells.size());
}

} // namespace

void keepVerdicts(const Skeleton& before, const Verdicts& earlier, const Skeleton& skeleton, Verdicts& verdicts) {
    const std::vector<CellSet> earlierCells = before.cellsBySegment();
    const std::vector<CellSet> cells = skeleton.cellsBySegment();
    for (int index = 0; index < skeleton.segmentCount(); ++index) {
        const bool isCloud = skeleton.segments[index].isCloud();
        for (int other = 0; other < before.segmentCount(); ++other) {
            const CellSet shared = intersectionOf(cells[index], earlierCells[other]);
            if (!areNearlyAll(shared, cells[index]) || before.segments[other].isCloud() != isCloud) {
                continue;
            }
            const auto alongIn = [&](const Skeleton& graph) {
                return mapped<double>(pick(graph.places, shared), &Place::along);
            };
            const double agreement = pearson(alongIn(before), alongIn(skeleton));
            if (!isCloud && !(std::abs(agreement) >= sameOrder)) {
                continue;
            }
            const int turn = agreement < 0 ? -1 : 1;
            const int sign = turn * earlier.signs[other];
            const Verdict& whole = earlier.ofSegment[other];
            if (Verdict& own = verdicts.ofSegment[index]; areNearlyAll(shared, earlierCells[other])) {
                own = whole;
                own.statistic *= turn;
                verdicts.signs[index] = sign;
            } else if (whole.hasEvidence() && own.trust != TrustLevel::Good &&
                       (!own.hasEvidence() || verdicts.signs[index] != sign)) {
                own = {TrustLevel::Weak, Basis::Path, own.statistic,
                       std::max(std::abs(whole.statistic), whole.pathStatistic)};
                verdicts.signs[index] = sign;
            }
        }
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

void holdTrust(const Lineages& before, Skeleton& skeleton, Verdicts& verdicts) {
    for (int cell = 0; Place & place : skeleton.places) {
        place.mostTrust = before.verdictAt(cell++).trust;
    }
    for (int index = 0; const CellSet& cells : skeleton.cellsBySegment()) {
        const bool isFound = skeleton.segments[index].source == SegmentSource::Found;
        auto levels = mapped<TrustLevel>(pick(skeleton.places, cells), &Place::mostTrust);
        std::ranges::sort(levels);
        // What edits leave of a found segment may have no cells, and only passes its lineage on.
        const TrustLevel ceiling = !levels.empty() ? levels[(levels.size() - 1) / 2]
                                   : isFound       ? before.overallTrust()
                                                   : TrustLevel::None;
        if (Verdict& verdict = verdicts.ofSegment[index++]; verdict.trust > ceiling) {
            verdict.trust = ceiling;
            verdict.heldBack = true;
            if (!verdict.hasEvidence()) {
                verdict.basis = isFound ? Basis::NoLead : Basis::Drawn;
            }
        }
    }
}

} // namespace veloscope
