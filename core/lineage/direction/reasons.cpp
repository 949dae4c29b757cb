#include "core/lineage/direction/reasons.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// Never "0%" for some or "100%" for most.
std::string inPercent(double share) {
    return fmt::format("{:.0f}%", share < 1 ? std::clamp(100 * share, 1.0, 99.0) : 100);
}

std::string basisFor(const Verdict& verdict) {
    const bool good = verdict.trust == TrustLevel::Good;
    switch (verdict.basis) {
    case Basis::Cloud:
        return "These cells form a cloud with no path through it, as cells at rest do.";
    case Basis::NoLead:
        return fmt::format(
            "Unspliced RNA is not clearly ahead of spliced RNA either way (t = {:.1f}). The cells may be "
            "at rest, or their counts too few.",
            std::abs(verdict.statistic));
    case Basis::Lead:
        return fmt::format(fmt::runtime(good ? "Unspliced RNA rises and falls ahead of spliced RNA (t = {:.1f})."
                                             : "Unspliced RNA seems to be ahead of spliced RNA (t = {:.1f}), but "
                                               "narrowly or not in every check."),
                           verdict.statistic);
    case Basis::Path:
        return fmt::format(
            "Unspliced RNA is ahead along the whole lineage (t = {:.1f}), and this part {} (t = {:.1f}).",
            verdict.pathStatistic, good ? "agrees" : "alone does not settle it", verdict.statistic);
    case Basis::Given:
        break;
    }
    return "The direction comes from your roots or times. The counts neither support nor contradict it.";
}

std::string describe(const Lineages& lineages) {
    if (lineages.overallTrust() == TrustLevel::None) {
        if (std::ranges::count(lineages.verdicts, Basis::Cloud, &Verdict::basis) == std::ssize(lineages.verdicts)) {
            return "The cells have no clear shape: no path leads through them. Do not read a direction from the arrows "
                   "or latent time.";
        }
        return std::string("Nowhere is unspliced RNA clearly ahead of spliced RNA: the cells may be at rest, or their "
                           "counts too few. ") +
               (lineages.anyDirected() ? "The direction comes from your roots or times alone."
                                       : "Do not read a direction from the arrows or latent time.");
    }
    std::string shares;
    for (const TrustLevel level : {TrustLevel::Good, TrustLevel::Weak, TrustLevel::None}) {
        if (const double share = lineages.shareWith(level); share > 0) {
            shares += fmt::format("{}{} in {}{}", shares.empty() ? "" : ", ",
                                  level == TrustLevel::None ? "absent" : trustKey(level), inPercent(share),
                                  shares.empty() ? " of the cells" : "");
        }
    }
    return fmt::format("The evidence that unspliced RNA runs ahead of spliced RNA is {}.{}", shares,
                       lineages.shareWith(TrustLevel::Weak) > 0
                           ? " Where it is weak, check the direction against known markers."
                           : "");
}

std::string describeDispute(const Lineages& lineages) {
    const auto cells = std::ranges::count_if(lineages.skeleton.places,
                                             [&](Place place) { return lineages.verdicts[place.segment].disputed; });
    std::string text =
        cells == 0
            ? ""
            : fmt::format(
                  "In {} cells the counts point against your roots or times. The arrows there follow the counts.",
                  cells);
    if (lineages.conflictingCells > 0) {
        text += fmt::format("{}Your roots and your time points give opposite directions in {} cells. The arrows there "
                            "follow the time points, while latent time starts at the roots. Correct one of the two.",
                            cells > 0 ? " " : "", lineages.conflictingCells);
    }
    return text;
}

} // namespace

Trust trustOf(const Lineages& lineages) {
    Trust trust{{lineages.overallTrust(), 0, 0, describe(lineages)},
                {},
                {},
                true,
                lineages.shareWith(TrustLevel::None),
                describeDispute(lineages)};
    for (const Verdict& verdict : lineages.verdicts) {
        trust.regions.push_back(
            {verdict.trust, verdict.statistic, 0,
             basisFor(verdict) + (verdict.disputed ? " Your roots or times point the other way." : "")});
        trust.overall.statistic = std::max(trust.overall.statistic, verdict.statistic);
    }
    for (const Place place : lineages.skeleton.places) {
        trust.regionOfCell.push_back(place.segment);
    }
    return trust;
}

} // namespace veloscope
