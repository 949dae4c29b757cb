#include "core/lineage/direction/drawings.h"

#include <algorithm>

namespace veloscope {

void followDrawings(const Skeleton& skeleton, Verdicts& verdicts) {
    for (int index = 0; index < skeleton.segmentCount(); ++index) {
        if (Verdict& verdict = verdicts.ofSegment[index]; skeleton.segments[index].source != Source::Found) {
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
                verdict.basis = skeleton.segments[index].source == Source::Found ? Basis::NoLead : Basis::Drawn;
            }
        }
    };
    for (int index = 0; const CellSet& cells : skeleton.cellsBySegment()) {
        auto levels = mapped<TrustLevel>(cells, [&](int cell) { return before.verdictAt(cell).trust; });
        std::ranges::sort(levels);
        lower(index++, levels.empty() ? TrustLevel::None : levels[(levels.size() - 1) / 2]);
    }
    // The few cells of each segment that had less can still tip the verdict on all.
    if (Lineages{skeleton, verdicts.ofSegment, {}}.overallTrust() > before.overallTrust()) {
        for (int index = 0; index < skeleton.segmentCount(); ++index) {
            lower(index, before.overallTrust());
        }
    }
}

} // namespace veloscope
