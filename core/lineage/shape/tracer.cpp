#include "core/lineage/shape/tracer.h"

#include "core/data/statistics.h"
#include "core/dynamics/kernel.h"
#include "core/lineage/shape/loops.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

/// Strays make landmarks of their own, which must not decide where a path ends.
constexpr std::size_t leastTipCells = 4;
/// Growth ends when so many directions in a row gave no branch.
constexpr int mostFailures = 5;
/// In faint data no branch is clear, and one stays if it has this share of the reach of the longest.
constexpr double shareOfLongest = 0.45;
/// A branch reaches as far as its outermost cells: one for each hundred of the island's, within these limits.
constexpr std::size_t cellsPerOutermost = 100;
constexpr std::size_t leastOutermost = 8;
constexpr std::size_t mostOutermost = 30;
/// The deviation of the other cells is measured in about this many.
constexpr int measuredCells = 3000;
constexpr int middleProbes = 40;
/// A link costs its length over this power of the neighbours that make it.
constexpr double densityPower = 0.3;
/// A part of a loop holds only strays if it has less than this share of the usual cells for its length.
constexpr double strayDensity = 0.2;

/// Paths keep to where the cells are dense.
Sparse<double> costsBetween(const Landmarks& landmarks) {
    Matrix<float> links(landmarks.count(), landmarks.count());
    for (int a = 0; a < landmarks.count(); ++a) {
        for (int b = 0; b < a; ++b) {
            if (landmarks.edges(a, b) > 0 && landmarks.linkShare(a, b) >= leastLink) {
                links(a, b) = links(b, a) = landmarks.edges(a, b);
            }
        }
    }
    // A resample may break where the whole island holds together.
    linkedGroups(landmarks, links, SIZE_MAX);
    Sparse<double> costs;
    costs.columns = landmarks.count();
    for (int a = 0; a < landmarks.count(); ++a) {
        for (int b = 0; b < landmarks.count(); ++b) {
            if (links(a, b) > 0) {
                costs.append(b, distanceBetween(landmarks.centres.row(a), landmarks.centres.row(b)) /
                                    std::pow(std::max(1.0F, links(a, b)), densityPower));
            }
        }
        costs.endRow();
    }
    return costs;
}

/// The landmark with the cheapest paths to the others, judged by some of them.
int middleOf(const Sparse<double>& costs) {
    std::vector<double> sums(costs.rows);
    const int probes = std::min(middleProbes, costs.rows);
    for (int probe = 0; probe < probes; ++probe) {
        const ShortestPaths paths = shortestPaths(costs, std::array{probe * costs.rows / probes});
        std::ranges::transform(sums, paths.costs, sums.begin(), std::plus());
    }
    return static_cast<int>(std::ranges::min_element(sums) - sums.begin());
}

} // namespace

Tracer::Tracer(const CellSample& island, const CellSet& rows, const ShapeOptions& options)
    : island_(&island), options_(options), landmarks_(placeLandmarks(island, rows)), costs_(costsBetween(landmarks_)),
      middle_(middleOf(costs_)), fromMiddle_(shortestPaths(costs_, std::array{middle_})),
      tubeRadius_(radiusOf(landmarks_, island.points)), drawing_(landmarks_.centres, middle_),
      anchors_(landmarks_.count(), {{}, 0, INFINITY}) {
    anchorTo({middle_, middle_});
    grow();
    closeLoops(options.clearHole);
}

void Tracer::anchorTo(const Path& path) {
    const auto chords = tabulate<Chord>(path.size() - 1, [](int k) { return Chord{k, k + 1}; });
    const std::vector<Foot> feet = feetOn(selectRows(drawing_.positions(), path), chords, viewOf(landmarks_.centres));
    for (std::size_t landmark = 0; landmark < feet.size(); ++landmark) {
        if (const auto [chord, share, squared] = feet[landmark]; squared < anchors_[landmark].squared) {
            anchors_[landmark] = {{path[chord], path[chord + 1]}, share, squared};
        }
    }
}

void Tracer::draw(const Path& path) {
    drawing_.draw(path);
    anchorTo(path);
}

void Tracer::erase(const Path& path) {
    drawing_.erase(path);
    std::ranges::fill(anchors_, Anchor{{}, 0, INFINITY});
    for (const Path& segment : drawing_.segments()) {
        anchorTo(segment);
    }
}

bool Tracer::isInTube(int landmark) const {
    return drawing_.has(landmark) || anchors_[landmark].squared < tubeRadius_ * tubeRadius_;
}

Path Tracer::pathTo(int landmark) const {
    Path path;
    for (; !isInTube(landmark) && landmark != middle_; landmark = fromMiddle_.previous[landmark]) {
        path.push_back(landmark);
    }
    path.push_back(drawing_.has(landmark) ? landmark : anchors_[landmark].node());
    std::ranges::reverse(path);
    return path;
}

// The hull only grows, so a distance that was once measured bounds it from then on.
int Tracer::farthestOutside(std::vector<double>& bounds) const {
    for (int landmark = 0; landmark < landmarks_.count(); ++landmark) {
        const bool eligible = !isInTube(landmark) && landmarks_.members[landmark].size() >= leastTipCells;
        bounds[landmark] = eligible ? std::min<double>(bounds[landmark], std::sqrt(anchors_[landmark].squared)) : 0;
    }
    const Matrix<float> corners = selectRows(drawing_.positions(), drawing_.nodes());
    const std::vector<int> order = lowestFirst(bounds);
    std::pair<double, int> best{0, -1};
    for (auto landmark = order.rbegin(); landmark != order.rend() && bounds[*landmark] > best.first; ++landmark) {
        const Position step = stepFromHull(corners, landmarks_.centres.row(*landmark), best.first);
        bounds[*landmark] = std::sqrt(dot(step, step));
        best = std::max(best, {bounds[*landmark], *landmark});
    }
    return best.second;
}

Position Tracer::across(Chord edge, std::span<const float> step) const {
    const Position along = stepBetween(drawing_.positions().row(edge.from), drawing_.positions().row(edge.to));
    Position rest(step.begin(), step.end());
    addScaled(rest, -dot(step, along) / std::max(dot(along, along), 1e-20F), along);
    return rest;
}

double Tracer::offsetAlong(int landmark, std::span<const float> direction) const {
    const auto [edge, share, squared] = anchors_[landmark];
    const Matrix<float>& positions = drawing_.positions();
    return dot(landmarks_.centres.row(landmark), direction) - std::lerp(dot(positions.row(edge.from), direction),
                                                                        dot(positions.row(edge.to), direction),
                                                                        std::clamp(share, 0.0F, 1.0F));
}

double Tracer::deviationAlong(std::span<const float> direction, std::span<const char> leftOut) const {
    const std::size_t each = std::max(1, measuredCells / landmarks_.count());
    std::vector<float> squares(each);
    std::vector<float> offsets(each);
    double sum = 0;
    double count = 0;
    for (int landmark = 0; landmark < landmarks_.count(); ++landmark) {
        // Cells that lie off the drawing in another direction belong to a branch that is still to be drawn.
        const Anchor& anchor = anchors_[landmark];
        if (leftOut[landmark] != 0 ||
            anchor.squared - std::pow(offsetAlong(landmark, direction), 2) > tubeRadius_ * tubeRadius_) {
            continue;
        }
        const auto start = drawing_.positions().row(anchor.edge.from);
        const CellSet& members = landmarks_.members[landmark];
        const auto some = std::span(members).first(std::min(each, members.size()));
        measureSteps(start, viewOf(island_->points), some, std::span(squares).first(some.size()),
                     across(anchor.edge, direction), std::span(offsets).first(some.size()));
        for (std::size_t k = 0; k < some.size(); ++k, ++count) {
            sum += island_->weights[some[k]] * offsets[k] * offsets[k];
        }
    }
    return std::sqrt(sum / std::max(1.0, count));
}

Tracer::Outlook Tracer::outlookOf(const Path& branch) const {
    const std::vector<char> onBranch = membership(std::span(branch).subspan(1), landmarks_.count());
    const Matrix<float> rest =
        selectRows(drawing_.positions(), keptIf(drawing_.nodes(), [&](int node) { return onBranch[node] == 0; }));
    Position direction = stepFromHull(rest, drawing_.positions().row(branch.back()));
    scaleToUnit(direction);
    return {direction,
            std::ranges::max(tabulate<float>(rest.rows(), [&](int k) { return dot(rest.row(k), direction); }))};
}

double Tracer::reachOf(const Path& branch, const Outlook& outlook) const {
    const auto& [direction, rim] = outlook;
    const std::vector<char> onBranch = membership(std::span(branch).subspan(1), landmarks_.count());
    std::vector<char> own(landmarks_.count());
    std::vector<double> reaches;
    for (int landmark = 0; landmark < landmarks_.count(); ++landmark) {
        own[landmark] = onBranch[anchors_[landmark].node()];
        for (const int row : own[landmark] != 0 ? landmarks_.members[landmark] : CellSet()) {
            reaches.push_back((dot(island_->points.row(row), direction) - rim) * std::sqrt(island_->weights[row]));
        }
    }
    const std::size_t outermost = std::clamp(island_->cells.size() / cellsPerOutermost, leastOutermost, mostOutermost);
    std::ranges::sort(reaches, std::greater());
    reaches.resize(outermost);
    return mean(reaches) / std::max(deviationAlong(direction, own), 1e-20);
}

void Tracer::grow() {
    std::vector<double> bounds(landmarks_.count(), INFINITY);
    for (int failures = 0, tip = farthestOutside(bounds); failures < mostFailures && tip >= 0;
         tip = farthestOutside(bounds)) {
        if (std::ssize(drawing_.tips()) >= options_.mostTips) {
            limitReached_ = true;
            return;
        }
        const bool first = drawing_.tips().empty();
        const std::vector<Anchor> before = anchors_;
        const Path branch = pathTo(tip);
        draw(branch);
        const Outlook outlook = outlookOf(branch);
        if (first || reachOf(branch, outlook) >= options_.leastReach) {
            failures = 0;
            continue;
        }
        ++failures;
        drawing_.erase(branch);
        anchors_ = before;
        // Whatever lies mostly in the same direction would fail likewise.
        bounds[tip] = 0;
        for (int landmark = 0; landmark < landmarks_.count(); ++landmark) {
            if (2 * std::pow(offsetAlong(landmark, outlook.direction), 2) > anchors_[landmark].squared) {
                bounds[landmark] = 0;
            }
        }
    }
}

void Tracer::prune() {
    const auto deviationsOf = [&](int tip) {
        const Path branch = drawing_.branchTo(tip);
        return drawing_.degreeOf(branch.front()) == 1 ? INFINITY : reachOf(branch, outlookOf(branch));
    };
    // Erasing a branch can lengthen its sibling, so each is judged again just before it goes.
    for (bool erased = true; erased;) {
        erased = false;
        const std::vector<int> tips = drawing_.tips();
        const auto deviations = mapped<double>(tips, deviationsOf);
        for (const int index : lowestFirst(deviations)) {
            const double needed =
                std::clamp(shareOfLongest * std::ranges::max(deviations), options_.leastReach, options_.clearReach);
            if (deviations[index] < needed && deviationsOf(tips[index]) < needed) {
                eraseBranch(tips[index]);
                erased = true;
            }
        }
    }
}

double Tracer::scatter() const {
    const double usual = median(mapped<double>(anchors_, &Anchor::squared));
    return std::sqrt(usual + tubeRadius_ * tubeRadius_);
}

bool Tracer::eraseEmptyChord(double leastLength) {
    std::vector<double> cellsAt(landmarks_.count());
    for (int landmark = 0; landmark < landmarks_.count(); ++landmark) {
        cellsAt[anchors_[landmark].node()] += static_cast<double>(landmarks_.members[landmark].size());
    }
    const Sparse<double> edges = drawing_.lengths();
    const double usual =
        2 * std::reduce(cellsAt.begin(), cellsAt.end()) / std::reduce(edges.values.begin(), edges.values.end());
    std::pair<double, Path> emptiest{strayDensity * usual, {}};
    for (const Path& segment : drawing_.loopCount() > 0 ? drawing_.segments() : std::vector<Path>()) {
        const double length = distancesAlong(selectRows(drawing_.positions(), segment)).back();
        const std::vector<double> cells = pick(cellsAt, std::span(segment).subspan(1, segment.size() - 2));
        if (length > leastLength && drawing_.sideOf(segment)[segment.back()] != 0) {
            emptiest = std::min(emptiest, {std::reduce(cells.begin(), cells.end()) / length, segment});
        }
    }
    if (!emptiest.second.empty()) {
        erase(emptiest.second);
    }
    return !emptiest.second.empty();
}

void Tracer::closeLoops(double width) {
    while (true) {
        const Path closure = cheapestClosure(landmarks_, costs_, drawing_, width * scatter());
        if (closure.empty() || drawing_.loopCount() >= options_.mostLoops) {
            limitReached_ = limitReached_ || !closure.empty();
            break;
        }
        draw(closure);
    }
    while (eraseEmptyChord(width * scatter())) {
    }
    prune();
}

int Tracer::reach(std::span<const float> point) {
    const int landmark = std::ranges::min(allIndices(landmarks_.count()), {}, [&](int other) {
        return squaredDistance(point, landmarks_.centres.row(other));
    });
    const Path branch = pathTo(landmark);
    if (branch.size() > 1) {
        draw(branch);
    }
    return branch.back();
}

void Tracer::eraseBranch(int tip) {
    if (const Path branch = drawing_.branchTo(tip); drawing_.degreeOf(branch.front()) > 1) {
        erase(branch);
    }
}

std::vector<std::optional<Chord>> Tracer::edgesOfCells() const {
    return mapped<std::optional<Chord>>(landmarks_.landmarkOfCell, [&](int landmark) {
        return landmark < 0 ? std::nullopt : std::optional(anchors_[landmark].edge);
    });
}

CellSet Tracer::cellsToward(int tip) const {
    Path branch = drawing_.branchTo(tip);
    if (drawing_.degreeOf(branch.front()) == 1) {
        branch.erase(branch.begin(), branch.begin() + (std::ssize(branch) - 1) / 2);
    }
    const Outlook outlook = outlookOf(branch);
    const float least = std::midpoint(outlook.rim, dot(drawing_.positions().row(tip), outlook.direction));
    return indicesWhere(island_->cells.size(),
                        [&](int row) { return dot(island_->averaged.row(row), outlook.direction) > least; });
}

} // namespace veloscope
