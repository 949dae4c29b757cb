#include "core/lineage/direction/knowledge.h"

#include "core/data/set_algebra.h"
#include "core/data/statistics.h"
#include "core/lineage/direction/routes.h"
#include "core/lineage/shape/paths.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// Roots within this share of a segment from its end are at that end.
constexpr double nearEnd = 1.0 / 3;

/// Or else both sides of them must be at least this share of it, in length and in cells, for the roots to split it.
constexpr double leastArm = 0.15;
/// So many of the roots may lie farther out on either side.
constexpr double strayRoots = 0.1;
/// Roots are opposed if more than this share of the lineage through them flows into them.
constexpr double mostInflow = 0.25;

/// A tip is a start if the roots are more than this share of the half of its segment.
constexpr double rootedShare = 0.25;

void markOpposed(Verdict& verdict) { (verdict.basis == Basis::Drawn ? verdict.overrules : verdict.disputed) = true; }

/// The way in which the known times rise along the cells, or 0 if they do not clearly.
int trendOf(const Skeleton& skeleton, const CellSet& cells, std::span<const double> times) {
    std::vector<double> along;
    std::vector<double> known;
    for (const int cell : cells) {
        if (std::isfinite(times[cell])) {
            along.push_back(skeleton.places[cell].along);
            known.push_back(times[cell]);
        }
    }
    const double correlation = spearman(along, known);
    const bool clear = std::abs(correlation) > std::max(0.15, 3.5 / std::sqrt(static_cast<double>(known.size()) + 1));
    return !clear ? 0 : correlation > 0 ? 1 : -1;
}

void followTimes(std::span<const double> times, const Skeleton& skeleton, Verdicts& verdicts) {
    const std::vector<std::vector<int>> cells = skeleton.cellsBySegment();
    for (int index = 0; index < skeleton.segmentCount(); ++index) {
        Verdict& verdict = verdicts.ofSegment[index];
        const int sign = verdict.basis == Basis::Cloud ? 0 : trendOf(skeleton, cells[index], times);
        if (sign != 0 && !verdict.isDirected()) {
            verdict.basis = Basis::Given;
            verdicts.signs[index] = sign;
        } else if (sign != 0 && sign != verdicts.signs[index] &&
                   skeleton.segments[index].from != skeleton.segments[index].to) {
            markOpposed(verdict);
        }
    }
}

/// Where the roots lie on one segment.
struct RootSpan {
    int segment = 0;
    double low = 0;
    double middle = 0;
    double high = 0;
};

/// For each segment that has a good share of its island's roots, the last first.
std::vector<RootSpan> rootSpans(const CellSet& roots, const Skeleton& skeleton) {
    std::vector<std::vector<double>> along(skeleton.segmentCount());
    std::vector<std::size_t> most(skeleton.islandCount());
    for (const int cell : roots) {
        const Place place = skeleton.places[cell];
        along[place.segment].push_back(place.along);
        std::size_t& count = most[skeleton.segments[place.segment].island];
        count = std::max(count, along[place.segment].size());
    }
    std::vector<RootSpan> spans;
    for (int index = skeleton.segmentCount() - 1; index >= 0; --index) {
        const Segment& segment = skeleton.segments[index];
        const std::vector<double>& own = along[index];
        if (!segment.isCloud() && segment.from != segment.to && 3 * own.size() > most[segment.island] &&
            20 * own.size() > roots.size()) {
            spans.push_back({index, quantile(own, strayRoots), median(own), quantile(own, 1 - strayRoots)});
        }
    }
    return spans;
}

bool liesBetweenArms(const RootSpan& span, const Skeleton& skeleton) {
    const CellSet cells = stretchOf(skeleton, span.segment, 0, 1);
    const auto along = mapped<double>(cells, [&](int cell) { return skeleton.places[cell].along; });
    return std::abs(span.middle - 0.5) < 0.5 - nearEnd ||
           (span.low > std::fmax(leastArm, quantile(along, leastArm)) &&
            span.high < std::fmin(1 - leastArm, quantile(along, 1 - leastArm)));
}

/// The segments whose direction is settled without the roots.
class SettledFlow {
public:
    SettledFlow(const Skeleton& skeleton, const Verdicts& verdicts)
        : segments_(skeleton.segments), lengths_(skeleton.jointCount(), skeleton.jointCount()) {
        for (int index = 0; index < skeleton.segmentCount(); ++index) {
            Segment& segment = segments_[index];
            if (verdicts.signs[index] < 0) {
                std::swap(segment.from, segment.to);
            }
            if (const Verdict& verdict = verdicts.ofSegment[index];
                verdict.hasEvidence() || verdict.basis == Basis::Drawn) {
                settled_.push_back(index);
                lengths_(segment.from, segment.to) = segment.length;
            }
        }
    }

    /// Those that carry cells into the roots, if they make up much of the lineage through them.
    [[nodiscard]] std::vector<int> into(const RootSpan& span, int sign) const {
        const Segment& own = segments_[span.segment];
        const bool isSettled = std::ranges::binary_search(settled_, span.segment);
        const double before = !isSettled ? 0 : sign > 0 ? span.low : 1 - span.high;
        const int first = isSettled || (span.middle < 0.5) == (sign > 0) ? own.from : own.to;
        const Sparse<double> onward = toSparse(lengths_);
        const std::vector<double> back = shortestPaths(transposed(onward), std::array{first}).costs;
        if (isSettled && std::isfinite(back[own.to])) {
            return {}; // any cell of a cycle may be its root
        }
        const auto farthest = [](const std::vector<double>& distances) { return quantile(distances, 1); };
        const double inflow = farthest(back) + before * own.length;
        const double outflow = farthest(shortestPaths(onward, std::array{own.to}).costs) + (1 - before) * own.length;
        return keptIf(settled_, [&](int index) {
            return inflow > mostInflow * (inflow + outflow) &&
                   (index == span.segment ? before > mostInflow || farthest(back) == 0
                                          : std::isfinite(back[segments_[index].to]));
        });
    }

private:
    std::vector<Segment> segments_; ///< turned the way that they point
    std::vector<int> settled_;
    Matrix<double> lengths_;
};

/// For each segment, the way in which it leads away from the sources, or 0.
std::vector<int> signsAwayFrom(const Skeleton& skeleton, const Matrix<double>& lengths, std::span<const int> sources) {
    const std::vector<double> distances = shortestPaths(toSparse(lengths), sources).costs;
    return mapped<int>(skeleton.segments, [&](const Segment& segment) {
        const double gain = distances[segment.to] - distances[segment.from];
        return !(std::abs(gain) > segment.length / 4 && std::isfinite(gain)) ? 0 : gain > 0 ? 1 : -1;
    });
}

void turnOpenSegments(std::span<const int> signs, Verdicts& verdicts) {
    for (std::size_t index = 0; index < signs.size(); ++index) {
        if (Verdict& verdict = verdicts.ofSegment[index]; verdict.basis == Basis::NoLead && signs[index] != 0) {
            verdict.basis = Basis::Given;
            verdicts.signs[index] = signs[index];
        }
    }
}

/// The roots differ among themselves too, and a spur that ends among them is no fate.
std::vector<int> tipsAmongRoots(const CellSet& roots, const Skeleton& skeleton) {
    const std::vector<int> degrees = skeleton.degrees();
    std::vector<int> tips;
    for (int index = 0; const Segment& segment : skeleton.segments) {
        for (const auto& [tip, from] : {std::pair(segment.from, 0.0), {segment.to, 0.5}}) {
            const CellSet outer = degrees[tip] == 1 && degrees[segment.from] + degrees[segment.to] > 3
                                      ? stretchOf(skeleton, index, from, from + 0.5)
                                      : CellSet();
            if (static_cast<double>(intersectionOf(outer, roots).size()) >
                rootedShare * static_cast<double>(outer.size())) {
                tips.push_back(tip);
            }
        }
        ++index;
    }
    return tips;
}

int followRoots(const CellSet& roots, Skeleton& skeleton, Verdicts& verdicts) {
    const std::vector<RootSpan> spans = rootSpans(roots, skeleton);
    const SettledFlow flow(skeleton, verdicts);
    for (const RootSpan& span : spans) {
        for (const int index : flow.into(span, verdicts.signs[span.segment])) {
            markOpposed(verdicts.ofSegment[index]);
        }
    }
    std::vector<int> sources;
    for (const RootSpan& span : spans) {
        const int index = span.segment;
        const Segment segment = skeleton.segments[index];
        if (const Verdict verdict = verdicts.ofSegment[index];
            !verdict.isDirected() && segment.bins >= 8 && liesBetweenArms(span, skeleton)) {
            skeleton.split(index, static_cast<int>(std::lround(span.middle * segment.bins)));
            verdicts.ofSegment.insert(verdicts.ofSegment.begin() + index, verdict);
            verdicts.signs.insert(verdicts.signs.begin() + index, int{verdicts.signs[index]});
            sources.push_back(skeleton.segments[index].to);
        } else {
            sources.push_back(span.middle < 0.5 ? segment.from : segment.to);
        }
    }
    std::ranges::copy(tipsAmongRoots(roots, skeleton), std::back_inserter(sources));
    const std::vector<int> signs = signsAwayFrom(skeleton, skeleton.jointDistances(), sources);
    turnOpenSegments(signs, verdicts);
    return static_cast<int>(std::ranges::count_if(skeleton.places, [&](Place place) {
        return verdicts.ofSegment[place.segment].basis == Basis::Given &&
               signs[place.segment] == -verdicts.signs[place.segment];
    }));
}

/// Open segments lead away from where a drawn one arrives. Those at its start could as well lead into it.
void continueDrawings(const Skeleton& skeleton, Verdicts& verdicts) {
    Matrix<double> lengths = skeleton.jointDistances();
    std::vector<int> arrivals;
    for (int index = 0; const Segment& segment : skeleton.segments) {
        if (verdicts.ofSegment[index++].isDirected()) {
            lengths(segment.from, segment.to) = lengths(segment.to, segment.from) = 0;
        }
        if (segment.source != SegmentSource::Found) {
            arrivals.push_back(segment.to);
        }
    }
    turnOpenSegments(signsAwayFrom(skeleton, lengths, arrivals), verdicts);
}

} // namespace

int applyKnowledge(const Knowledge& knowledge, Skeleton& skeleton, Verdicts& verdicts) {
    if (!knowledge.times.empty()) {
        followTimes(knowledge.times, skeleton, verdicts);
    }
    const int conflicting = knowledge.roots.empty() ? 0 : followRoots(knowledge.roots, skeleton, verdicts);
    continueDrawings(skeleton, verdicts);
    return conflicting;
}

} // namespace veloscope
