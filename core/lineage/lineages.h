#pragma once

#include "core/lineage/evidence/knowledge.h"

namespace veloscope {

/// The shape of the data, with each segment turned the way that its cells move, as far as that is known.
struct Lineages {
    Skeleton skeleton;
    std::vector<Verdict> verdicts; ///< per segment
    Binning binning;

    [[nodiscard]] const Verdict& verdictAt(int cell) const { return verdicts[skeleton.places[cell].segment]; }
    /// The share of the cells whose segments have exactly that trust.
    [[nodiscard]] double shareWith(TrustLevel trust) const;
    /// Good if that is the trust of a quarter of the cells, and none only if it is that of all.
    [[nodiscard]] TrustLevel overallTrust() const;
    [[nodiscard]] bool anyDirected() const;
};

/// For counts. The shape comes from spliced counts alone, and the directions from the lag of s behind u.
Lineages findLineages(const PreparedCells& cells, const Knowledge& knowledge, std::uint64_t seed,
                      const Progress& progress);

} // namespace veloscope
