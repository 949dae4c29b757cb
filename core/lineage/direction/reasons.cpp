#include "core/lineage/direction/reasons.h"

#include "core/data/name_lists.h"
#include "core/lineage/direction/routes.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// A few strays are in any sample. More unplaced cells than this, or than this share, get a warning.
constexpr double manyUnplaced = 50;
constexpr double manyUnplacedShare = 0.02;

/// Never "0%" for some or "100%" for most.
std::string inPercent(double share) {
    return share < 0.01 ? "under 1%" : share > 0.99 && share < 1 ? "over 99%" : fmt::format("{:.0f}%", 100 * share);
}

std::string ofDrawn(const Verdict& verdict, const Segment& segment, bool tested) {
    const char* given = segment.source == SegmentSource::TimePoints ? "Your time points join these cells across a gap."
                                                                    : "You drew this direction.";
    const double statistic = std::max(std::abs(verdict.statistic), verdict.pathStatistic);
    return !tested || segment.source == SegmentSource::TimePoints ? given
           : verdict.disputed
               ? fmt::format("{} The counts contradict it: unspliced RNA runs ahead the other way (t = {:.1f}).", given,
                             -statistic)
           : verdict.heldBack
               ? fmt::format("{} The counts agree (t = {:.1f}), but drawing never raises trust.", given, statistic)
               : fmt::format("{} The counts neither support nor contradict it (t = {:.1f}).", given, verdict.statistic);
}

/// It is `tested` if there are unspliced counts.
std::string basisFor(const Verdict& verdict, const Segment& segment, bool tested) {
    const bool good = verdict.trust == TrustLevel::Good;
    if (verdict.basis == Basis::Drawn) {
        return ofDrawn(verdict, segment, tested);
    }
    if (verdict.heldBack) {
        return fmt::format("Unspliced RNA is ahead of spliced RNA (t = {:.1f}), but less clearly without your edits, "
                           "which never raise trust.",
                           std::max(std::abs(verdict.statistic), verdict.pathStatistic));
    }
    if (verdict.hasEvidence() && segment.isDoubtful()) {
        return fmt::format(
            "Unspliced RNA is ahead of spliced RNA (t = {:.1f}), but the shape is doubtful here: only {} "
            "of the resamples have this segment.",
            std::max(verdict.statistic, verdict.pathStatistic), inPercent(segment.support));
    }
    switch (verdict.basis) {
    case Basis::Cloud:
        return "These cells form a cloud with no path through it, as cells at rest do.";
    case Basis::NoLead:
        if (!tested) {
            return "No root, time point or lineage of yours gives these cells a direction.";
        }
        if (verdict.mixture) {
            return "These cells look like one resting type with more or less ambient RNA, which only feigns a "
                   "direction.";
        }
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
    case Basis::Drawn:
        break;
    }
    return std::string("The direction follows from your roots, time points or lineages.") +
           (tested ? " The counts neither support nor contradict it." : "");
}

std::string remarksOn(const Verdict& verdict, const Segment& segment) {
    return std::string(segment.source == SegmentSource::Drawn && verdict.hasEvidence() ? " You drew this segment."
                                                                                       : "") +
           (verdict.overrules || (verdict.disputed && verdict.basis != Basis::Drawn)
                ? " Your roots or times point the other way."
                : "");
}

std::string describe(const Lineages& lineages, bool tested) {
    if (!tested) {
        return std::string("There are no unspliced counts, so there is no RNA velocity. ") +
               (lineages.anyDirected() ? "The direction is the one that you gave."
                                       : "Say where the cells start to give the lineages a direction.");
    }
    if (lineages.overallTrust() == TrustLevel::None &&
        std::ranges::any_of(lineages.verdicts,
                            [](const Verdict& verdict) { return verdict.disputed || verdict.heldBack; })) {
        return "No direction here is backed by the counts alone. The lineages run as you gave them.";
    }
    if (lineages.overallTrust() == TrustLevel::None) {
        if (std::ranges::count(lineages.verdicts, Basis::Cloud, &Verdict::basis) == std::ssize(lineages.verdicts)) {
            return "The cells have no clear shape: no path leads through them. Do not read a direction from the arrows "
                   "or latent time.";
        }
        return std::string("Nowhere is unspliced RNA clearly ahead of spliced RNA: the cells may be at rest, or their "
                           "counts too few. ") +
               (lineages.anyDirected() ? "The direction is the one that you gave."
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
    std::vector<std::string> sentences;
    const auto tell = [&](std::ptrdiff_t cells, fmt::format_string<std::ptrdiff_t&> sentence) {
        if (cells > 0) {
            sentences.push_back(fmt::format(sentence, cells));
        }
    };
    const auto cellsWhere = [&](const auto& holds) {
        return std::ranges::count_if(lineages.skeleton.places,
                                     [&](Place place) { return holds(lineages.verdictAt(place)); });
    };
    tell(cellsWhere([](const Verdict& verdict) { return verdict.disputed && verdict.basis == Basis::Drawn; }),
         "The lineage that you drew is disputed: in {} cells the counts point the other way. It runs as you drew it, "
         "with no trust and no arrows.");
    tell(cellsWhere([](const Verdict& verdict) { return verdict.disputed && verdict.basis != Basis::Drawn; }),
         "In {} cells the counts point against your roots or times. The arrows there follow the counts.");
    tell(cellsWhere([](const Verdict& verdict) { return verdict.overrules; }),
         "In {} cells the lineage that you drew runs against your roots or time points. Correct one of the two.");
    tell(lineages.conflictingCells,
         "Your roots and your time points give opposite directions in {} cells. The arrows there follow the time "
         "points, while latent time starts at the roots. Correct one of the two.");
    return fmt::format("{}", fmt::join(sentences, " "));
}

} // namespace

Trust trustOf(const Lineages& lineages, bool tested) {
    Trust trust{{lineages.overallTrust(), 0, 0, describe(lineages, tested)},
                {},
                {},
                true,
                lineages.shareWith(TrustLevel::None),
                describeDispute(lineages)};
    const Skeleton& skeleton = lineages.skeleton;
    for (const Verdict& verdict : lineages.verdicts) {
        const Segment& segment = skeleton.segments[trust.regions.size()];
        trust.regions.push_back(
            {verdict.trust, verdict.statistic, 0, basisFor(verdict, segment, tested) + remarksOn(verdict, segment)});
        trust.overall.statistic = std::max(trust.overall.statistic, verdict.statistic);
    }
    trust.regionOfCell = mapped<std::int32_t>(skeleton.places, &Place::segment);
    const auto addRegion = [&](const CellSet& cells, const char* reason, TrustLevel level = TrustLevel::None) {
        std::ranges::for_each(cells,
                              [&](int cell) { trust.regionOfCell[cell] = static_cast<int>(trust.regions.size()); });
        if (!cells.empty()) {
            trust.regions.emplace_back().reason = reason;
            trust.regions.back().level = level;
        }
    };
    for (const TrustLevel level : {TrustLevel::None, TrustLevel::Weak}) {
        addRegion(indicesWhere(skeleton.places.size(),
                               [&](int cell) {
                                   const Place place = skeleton.places[cell];
                                   return place.placed && place.mostTrust == level &&
                                          lineages.verdicts[place.segment].trust > level;
                               }),
                  "This cell has less trust than its segment, because your edits moved it there and never raise trust.",
                  level);
    }
    addRegion(skeleton.unplacedCells(), "This cell is unplaced: it lies far from every lineage, so it has no verdict.");
    addRegion(indicesWhere(skeleton.places.size(), [&](int cell) { return skeleton.places[cell].flagged; }),
              "This droplet is flagged as a doublet or a damaged cell, so it has no verdict.");
    return trust;
}

std::string describeUnplaced(const Lineages& lineages, const Column* clusters) {
    const CellSet cells = lineages.skeleton.unplacedCells();
    if (cells.empty()) {
        return {};
    }
    std::string text = fmt::format("{} {} unplaced, far from every lineage", cells.size(),
                                   cells.size() == 1 ? "cell is" : "cells are");
    const std::string cluster = commonestCluster(clusters, cells);
    if (cluster.empty()) {
        return text + '.';
    }
    const auto there = std::ranges::count_if(cells, [&](int cell) {
        return clusters->codes[cell] >= 0 && clusters->categories[clusters->codes[cell]] == cluster;
    });
    return there == std::ssize(cells) ? fmt::format("{}, in {}.", text, cluster)
                                      : fmt::format("{}; {} has most of them ({}).", text, cluster, there);
}

std::vector<std::string> lineageWarnings(const Lineages& lineages, const Column* clusters) {
    constexpr std::string_view remedy = "Analyse parts of the tissue on their own.";
    const GraphOptions limits;
    std::vector<std::string> warnings = lineages.editNotes;
    if (lineages.limits.axes) {
        warnings.push_back(fmt::format("The cells vary in more ways than the {} in which lineages are sought, so faint "
                                       "branches may be missing. {}",
                                       limits.space.mostAxes, remedy));
    }
    if (lineages.limits.branches) {
        warnings.push_back(fmt::format("Tracing stopped at its limit of {} tips or {} loops in one group of connected "
                                       "cells, so branches may be missing. {}",
                                       limits.shape.mostTips, limits.shape.mostLoops, remedy));
    }
    if (lineages.routes.size() >= mostRoutes) {
        warnings.push_back(fmt::format(
            "Only the first {} lineages from a start to an end are listed and have trends. {}", mostRoutes, remedy));
    }
    const auto mixed = std::ranges::count_if(lineages.skeleton.places, [&](Place place) {
        return lineages.verdictAt(place).mixture && !lineages.verdictAt(place).hasEvidence();
    });
    if (mixed > 0) {
        warnings.push_back(
            fmt::format("In {} cells unspliced RNA seems to run ahead, but only in the way that ambient RNA "
                        "feigns in resting cells. That is not taken for evidence of a direction.",
                        mixed));
    }
    const auto unplaced = static_cast<double>(lineages.skeleton.unplacedCells().size());
    if (unplaced > std::min(manyUnplaced, manyUnplacedShare * static_cast<double>(lineages.skeleton.places.size()))) {
        warnings.push_back(
            describeUnplaced(lineages, clusters) +
            " They get no direction and no shared time. They may be a rare cell type or faulty droplets: "
            "look at their marker genes.");
    }
    return warnings;
}

} // namespace veloscope
