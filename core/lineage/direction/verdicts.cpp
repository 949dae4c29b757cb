#include "core/lineage/direction/verdicts.h"

#include "core/data/parallel.h"
#include "core/lineage/shape/paths.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

bool touch(const Segment& a, const Segment& b) {
    return a.from == b.from || a.from == b.to || a.to == b.from || a.to == b.to;
}

/// The lead along some stretches of one segment. The segments beside it help to fix each gene's line. But where they
/// follow another line, that feigns a lead, so it counts only as far as the stretches show it by themselves too. A lead
/// that a mixture could feign counts as none.
Lead leadInContext(const Skeleton& skeleton, const LagTest& test, const DirectionOptions& options,
                   std::vector<Stretch> stretches) {
    const Lead alone = test.lead(keptIf(stretches, [](const Stretch& stretch) { return stretch.sign != 0; }));
    const int own = stretches.front().segment;
    for (int other = 0; other < skeleton.segmentCount(); ++other) {
        if (other != own && touch(skeleton.segments[own], skeleton.segments[other])) {
            stretches.push_back(test.whole(other, 0));
        }
    }
    const Lead lead = test.lead(stretches);
    const double confirmed = lead.statistic < 0 ? -alone.statistic : alone.statistic;
    if (confirmed > options.tellingLead) {
        return alone.mixture && std::abs(lead.statistic) > options.weakLead ? Lead{.mixture = true}
                                                                            : Lead{lead.statistic, lead.robust};
    }
    return {std::copysign(std::clamp(confirmed, 0.0, std::abs(lead.statistic)), lead.statistic)};
}

struct TipPath {
    std::vector<Stretch> stretches;
    double length = 0;
    Lead lead;
};

/// The shortest path between each two tips that takes more than one segment.
std::vector<TipPath> pathsBetweenTips(const Skeleton& skeleton, const LagTest& test) {
    const std::vector<int> degrees = skeleton.degrees();
    const Matrix<double> lengths = skeleton.jointDistances();
    const Sparse<double> edges = toSparse(lengths);
    Matrix<Stretch> between(skeleton.jointCount(), skeleton.jointCount());
    for (int index = 0; index < skeleton.segmentCount(); ++index) {
        const Segment& segment = skeleton.segments[index];
        if (segment.length == lengths(segment.from, segment.to)) {
            between(segment.from, segment.to) = test.whole(index, 1);
            between(segment.to, segment.from) = test.whole(index, -1);
        }
    }
    std::vector<TipPath> paths;
    for (int a = 0; a < lengths.rows(); ++a) {
        const ShortestPaths fromTip = shortestPaths(edges, std::array{a});
        for (int b = 0; b < a && degrees[a] == 1; ++b) {
            if (const std::vector<int> joints = fromTip.to(b); degrees[b] == 1 && joints.size() > 2) {
                TipPath& path = paths.emplace_back();
                path.length = fromTip.costs[b];
                for (std::size_t k = 1; k < joints.size(); ++k) {
                    path.stretches.push_back(between(joints[k - 1], joints[k]));
                }
            }
        }
    }
    return paths;
}

/// The longest part of a segment that is all but empty: nothing shows that cells come along it.
double gapOf(const Skeleton& skeleton, int segment, const std::vector<int>& cells) {
    std::vector<float> along{0, 1};
    for (const int cell : cells) {
        along.push_back(skeleton.places[cell].along);
    }
    std::ranges::sort(along);
    const std::size_t few = std::max<std::size_t>(2, cells.size() / 50);
    double gap = cells.size() < few ? 1 : 0;
    for (std::size_t k = few; k < along.size(); ++k) {
        gap = std::max<double>(gap, along[k] - along[k - few]);
    }
    return gap * skeleton.segments[segment].length;
}

void followPath(const TipPath& path, std::span<const Lead> own, std::span<const double> gaps,
                const DirectionOptions& options, Verdicts& verdicts) {
    const int forward = path.lead.statistic > 0 ? 1 : -1;
    for (const Stretch& stretch : path.stretches) {
        const int sign = forward * stretch.sign;
        if (sign * own[stretch.segment].statistic < -options.tellingLead ||
            (verdicts.ofSegment[stretch.segment].isDirected() && verdicts.signs[stretch.segment] != sign)) {
            return;
        }
    }
    for (const Stretch& stretch : path.stretches) {
        Verdict& verdict = verdicts.ofSegment[stretch.segment];
        const bool confirms = forward * stretch.sign * own[stretch.segment].statistic > options.tellingLead;
        if (verdict.trust == TrustLevel::Good || verdict.basis == Basis::Path ||
            (gaps[stretch.segment] > options.widestGap * path.length && !confirms)) {
            continue;
        }
        const bool good = confirms && path.lead.robust && std::abs(path.lead.statistic) > options.goodLead;
        if (good || !verdict.isDirected()) {
            verdict.trust = good ? TrustLevel::Good : TrustLevel::Weak;
            verdict.basis = Basis::Path;
            verdict.pathStatistic = std::abs(path.lead.statistic);
            verdicts.signs[stretch.segment] = forward * stretch.sign;
        }
    }
}

} // namespace

Verdicts judgeSegments(const Skeleton& skeleton, const LagTest& test, const DirectionOptions& options,
                       const Progress& progress) {
    const int count = skeleton.segmentCount();
    std::vector<Lead> own(count);
    std::vector<double> gaps(count);
    const std::vector<std::vector<int>> cells = skeleton.cellsBySegment();
    Verdicts verdicts{std::vector<Verdict>(count), std::vector<int>(count, 1)};
    parallelEach(count, 1, progress, [&](int segment) {
        Verdict& verdict = verdicts.ofSegment[segment];
        if (skeleton.segments[segment].isCloud()) {
            verdict.basis = Basis::Cloud;
            return;
        }
        const Lead lead = own[segment] = leadInContext(skeleton, test, options, {test.whole(segment, 1)});
        gaps[segment] = gapOf(skeleton, segment, cells[segment]);
        verdicts.signs[segment] = lead.statistic < 0 ? -1 : 1;
        verdict.statistic = lead.statistic;
        verdict.mixture = lead.mixture;
        if (std::abs(lead.statistic) > options.weakLead) {
            verdict.basis = Basis::Lead;
            verdict.trust =
                lead.robust && std::abs(lead.statistic) > options.goodLead ? TrustLevel::Good : TrustLevel::Weak;
        }
    });
    std::vector<TipPath> paths = pathsBetweenTips(skeleton, test);
    parallelEach(static_cast<int>(paths.size()), 1, progress,
                 [&](int path) { paths[path].lead = test.lead(paths[path].stretches); });
    std::erase_if(paths, [&](const TipPath& path) {
        return std::abs(path.lead.statistic) < options.weakLead || path.lead.mixture;
    });
    std::ranges::stable_sort(paths, std::greater(), [](const TipPath& path) { return std::abs(path.lead.statistic); });
    for (const TipPath& path : paths) {
        followPath(path, own, gaps, options, verdicts);
    }
    for (int segment = 0; segment < count; ++segment) {
        if (TrustLevel& trust = verdicts.ofSegment[segment].trust; skeleton.segments[segment].isDoubtful()) {
            trust = std::min(trust, TrustLevel::Weak);
        }
    }
    return verdicts;
}

std::optional<int> turningPoint(const Skeleton& skeleton, const LagTest& test, const DirectionOptions& options,
                                int segment) {
    const bool ring = skeleton.segments[segment].from == skeleton.segments[segment].to;
    const int parts = ring ? 0 : test.partsOf(segment);
    std::vector<double> clearness(std::max(parts, 1));
    parallelEach(parts - 1, 1, [&](int before) {
        const auto leadWith = [&](int first, int second) {
            return leadInContext(skeleton, test, options,
                                 {{segment, 0, before + 1, first}, {segment, before + 1, parts, second}});
        };
        const auto firmly = [&](Lead lead) {
            return lead.robust && std::abs(lead.statistic) > options.goodLead ? lead.statistic : 0;
        };
        if (const double first = firmly(leadWith(1, 0)); first != 0 && first * firmly(leadWith(0, 1)) < 0) {
            clearness[before + 1] = std::abs(leadWith(1, -1).statistic);
        }
    });
    const auto best = std::ranges::max_element(clearness);
    return *best > options.weakLead
               ? std::optional(test.binsBefore(segment, static_cast<int>(best - clearness.begin())))
               : std::nullopt;
}

bool circulates(const LagTest& test, const DirectionOptions& options, int ring) {
    const double whole = test.lead(std::array{test.whole(ring, 1)}).statistic;
    const int parts = test.partsOf(ring);
    bool holds = std::abs(whole) > options.goodLead;
    for (int quarter = 0; quarter < 4 && holds; ++quarter) {
        const int begin = quarter * parts / 4;
        const int end = (quarter + 1) * parts / 4;
        const std::array<Stretch, 3> stretches{
            {{ring, 0, begin, 0}, {ring, begin, end, whole > 0 ? 1 : -1}, {ring, end, parts, 0}}};
        holds = test.lead(stretches).statistic > options.tellingLead;
    }
    return holds;
}

} // namespace veloscope
