#pragma once

#include "core/dynamics/dynamics.h"
#include "core/lineage/graph/graph.h"

namespace veloscope {

/// Why a segment has the direction that it has.
enum class Basis : std::uint8_t {
    Cloud,  ///< it has none, as its cells have no shape
    NoLead, ///< it has none
    Lead,   ///< u leads s along it
    Path,   ///< u leads s along a longer path that it is part of
    Given,  ///< it follows from the user's roots, time points or lineages, and the counts leave it open
    Drawn,  ///< the user drew this segment, and the counts leave it open or contradict it
};

struct Verdict {
    TrustLevel trust = TrustLevel::None;
    Basis basis = Basis::NoLead;
    double statistic = 0;     ///< of its own lead, from `from` to `to`
    double pathStatistic = 0; ///< of the path that it takes its direction from
    bool disputed = false;    ///< the counts point against the user's roots, times or drawing
    bool mixture = false;     ///< it seems to have a lead, but so would a mixture of resting cells and ambient RNA
    bool heldBack = false;    ///< the user's edits would have raised its trust
    bool overrules = false;   ///< it is drawn against the user's own roots or times

    [[nodiscard]] bool isDirected() const { return basis > Basis::NoLead; }
    [[nodiscard]] bool hasEvidence() const { return trust != TrustLevel::None; }
    [[nodiscard]] bool isGiven() const { return isDirected() && !hasEvidence(); }
};

/// One lineage: directed segments from an origin to an end, or once round a cycle.
struct Route {
    std::vector<int> segments;
    bool closed = false;
};

/// The shape of the data, with each segment turned the way that its cells move, as far as that is known.
struct Lineages {
    Skeleton skeleton;
    std::vector<Verdict> verdicts; ///< per segment
    Binning binning;
    std::vector<PossibleEnd> possibleEnds{};
    ReachedLimits limits{};
    std::vector<Route> routes{}; ///< the cycles first
    int conflictingCells = 0;    ///< where the roots and the time points give opposite directions
    std::vector<Gap> gaps{};
    CellSet drawnEnds{};
    std::vector<std::string> editNotes{};

    /// An unplaced or flagged cell has no direction and no evidence.
    [[nodiscard]] Verdict verdictAt(Place place) const {
        Verdict verdict = place.placed ? verdicts[place.segment] : Verdict();
        verdict.trust = std::min(verdict.trust, place.mostTrust);
        return verdict;
    }
    [[nodiscard]] Verdict verdictAt(int cell) const { return verdictAt(skeleton.places[cell]); }
    /// The share of the sound cells whose segments have exactly that trust.
    [[nodiscard]] double shareWith(TrustLevel trust) const;
    /// Good if that is the trust of a quarter of the cells, and none only if it is that of all.
    [[nodiscard]] TrustLevel overallTrust() const;
    [[nodiscard]] bool anyDirected() const;
    /// Some segment has its direction from the user alone.
    [[nodiscard]] bool anyGiven() const;
    /// That of the segment with most of the end's last cells. NaN for an end that the user chose.
    [[nodiscard]] double supportOf(const EndRegion& end) const;
};

} // namespace veloscope
