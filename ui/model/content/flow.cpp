// Evenly spaced streamlines, after Jobard and Lefer: a line ends where it nears another, and new ones
// start a spacing to the side of those that exist. VTK's filter for this fills only one island, and
// its module loads MPI.

#include "ui/model/content/flow.h"

#include "core/data/statistics.h"
#include "ui/model/content/density_grid.h"

#include <algorithm>
#include <optional>

namespace veloscope {
namespace {

/// Places::grain() is for a cloud that fills a quarter of the page. Cells on a thin path lie closer.
float grainOfPath(const Places& places) {
    DensityGrid density(places);
    for (const Point place : places.ofCell) {
        if (place.finite()) {
            density.add(place, 1);
        }
    }
    density.blur(places.grain() / 2);
    auto crowds = mapped<double>(std::span(places.shuffled).first(std::min<std::size_t>(places.shuffled.size(), 2000)),
                                 [&](const Point place) { return place.finite() ? density.at(place) : NAN; });
    // The cell itself and about two others, in such a cloud.
    constexpr double usualCrowd = 3;
    const double share = std::sqrt(usualCrowd / std::max(usualCrowd, quantile(crowds, 0.2)));
    return std::max(static_cast<float>(share) * places.grain(), DensityGrid::step);
}

/// The mean arrow at any place, and where there are cells enough to have one.
class MeanField {
public:
    MeanField(const Places& places, const Matrix<float>& arrows, std::span<const float> certainty)
        : close_(places), cover_(places), weight_(places), x_(places), y_(places), certainty_(places) {
        for (int cell = 0; cell < std::ssize(places.ofCell); ++cell) {
            const Point place = places.ofCell[cell];
            const Point arrow{arrows(cell, 0) * places.scale.x, arrows(cell, 1) * places.scale.y};
            if (place.finite() && arrow.finite()) {
                weight_.add(place, 1);
                x_.add(place, arrow.x);
                y_.add(place, arrow.y);
                certainty_.add(place, certainty.empty() || std::isnan(certainty[cell]) ? 1 : certainty[cell]);
            }
        }
        close_ = cover_ = weight_;
        const float grain = grainOfPath(places);
        close_.blur(grain / 2);
        cover_.blur(grain);
        const float wide = std::max(2 * grain, 0.016F);
        for (DensityGrid* grid : {&weight_, &x_, &y_, &certainty_}) {
            grid->blur(wide);
        }
        edgeShare_ = 0.65F * std::pow(grain / wide, 2.0F);
        std::vector<double> covers;
        std::vector<double> lengths;
        for (const Point place :
             std::span(places.shuffled).first(std::min<std::size_t>(places.shuffled.size(), 2000))) {
            if (place.finite()) {
                covers.push_back(cover_.at(place));
                lengths.push_back(arrow(place).length());
            }
        }
        // More than a lone cell, and low enough that a thin island beside a dense one still counts.
        threshold_ = std::max(1.3, 0.02 * median(covers));
        usualLength_ = quantile(lengths, 0.7);
        findIslands();
    }

    [[nodiscard]] Point arrow(Point place) const {
        return Point{x_.at(place), y_.at(place)} * (1 / std::max(weight_.at(place), 1e-6F));
    }
    [[nodiscard]] float certainty(Point place) const {
        return std::clamp(certainty_.at(place) / std::max(weight_.at(place), 1e-6F), 0.0F, 1.0F);
    }
    [[nodiscard]] float usualLength() const { return usualLength_; }

    /// Of length 1; none away from the cells and where their arrows cancel.
    [[nodiscard]] std::optional<Point> direction(Point place) const {
        // Past the edge of a cloud the narrow blur fades sooner than the wide one, however dense the cloud.
        if (cover_.at(place) < std::max(threshold_, edgeShare_ * weight_.at(place))) {
            return {};
        }
        const Point mean = arrow(place);
        const float length = mean.length();
        return length > 0.02F * usualLength_ && length > 0 ? std::optional(mean * (1 / length)) : std::nullopt;
    }

    /// Whether a line runs over the cells rather than alongside them. Single points cannot tell an edge from a gap.
    [[nodiscard]] bool runsOverCells(const std::vector<Point>& points) const {
        float sum = 0;
        for (const Point point : points) {
            // Inside an even cloud, a blur half as wide gathers a quarter as much.
            sum += std::min(1.0F, 4 * close_.at(point) / cover_.at(point));
        }
        return sum > 0.75F * static_cast<float>(points.size());
    }

    /// Places all over each connected patch of cells, the densest first.
    [[nodiscard]] const std::vector<std::vector<Point>>& islands() const { return islands_; }

private:
    void findIslands() {
        std::vector<bool> seen(cover_.nodeCount());
        for (int start = 0; start < cover_.nodeCount(); ++start) {
            std::vector<int> nodes;
            const auto visit = [&](int node) {
                if (node >= 0 && node < cover_.nodeCount() && !seen[node] && cover_.value(node) >= threshold_) {
                    seen[node] = true;
                    nodes.push_back(node);
                }
            };
            visit(start);
            for (std::size_t next = 0; next < nodes.size(); ++next) { // NOLINT(modernize-loop-convert): it grows
                for (const int offset : {-1, 1, -cover_.columns(), cover_.columns()}) {
                    visit(nodes[next] + offset);
                }
            }
            if (!nodes.empty()) {
                std::ranges::sort(nodes, {}, [&](int node) { return std::pair(-cover_.value(node), node); });
                islands_.emplace_back();
                for (const int node : nodes) {
                    islands_.back().push_back(cover_.placeOf(node));
                }
            }
        }
    }

    DensityGrid close_;
    DensityGrid cover_;
    DensityGrid weight_;
    DensityGrid x_;
    DensityGrid y_;
    DensityGrid certainty_;
    float threshold_ = 0;
    float edgeShare_ = 0;
    float usualLength_ = 0;
    std::vector<std::vector<Point>> islands_;
};

/// The points of the finished lines, in buckets a spacing wide.
class TracedPoints {
public:
    explicit TracedPoints(float spacing)
        : spacing_(spacing), side_(static_cast<int>(1 / spacing) + 3), buckets_(side_ * side_) {}

    void add(Point point) { buckets_[bucket(point.y) * side_ + bucket(point.x)].push_back(point); }

    [[nodiscard]] bool anyWithin(Point point, float distance) const {
        for (int row = bucket(point.y - distance); row <= bucket(point.y + distance); ++row) {
            for (int column = bucket(point.x - distance); column <= bucket(point.x + distance); ++column) {
                for (const Point other : buckets_[row * side_ + column]) {
                    if (dot(other - point, other - point) < distance * distance) {
                        return true;
                    }
                }
            }
        }
        return false;
    }

private:
    [[nodiscard]] int bucket(float coordinate) const {
        return std::clamp(static_cast<int>(coordinate / spacing_ + 1), 0, side_ - 1);
    }

    float spacing_;
    int side_;
    std::vector<std::vector<Point>> buckets_;
};

class FlowTracer {
public:
    FlowTracer(const MeanField& field, float spacing)
        : field_(field), spacing_(spacing), step_(std::min(spacing / 4, DensityGrid::step)), traced_(spacing) {}

    std::vector<Streamline> traceAll() && {
        for (const std::vector<Point>& island : field_.islands()) {
            traced_ = TracedPoints(spacing_);
            const std::size_t before = lines_.size();
            for (std::size_t i = 0; i < island.size(); i += 3) {
                fillFrom(island[i]);
            }
            // A small island deserves a short line; a speck of a few cells does not.
            if (lines_.size() == before) {
                tryLine(island.front(), std::min(0.5F * spacing_, 0.02F));
            }
        }
        return std::move(lines_);
    }

private:
    void fillFrom(Point seed) {
        const float shortest = 1.5F * spacing_;
        std::size_t next = lines_.size();
        for (tryLine(seed, shortest); next < lines_.size(); ++next) {
            const std::vector<Point> points = lines_[next].points;
            for (std::size_t i = 1; i < points.size(); i += 2) {
                const Point along = points[i] - points[i - 1];
                const Point aside = Point{-along.y, along.x} * (spacing_ / step_);
                tryLine(points[i] + aside, shortest);
                tryLine(points[i] - aside, shortest);
            }
        }
    }

    void tryLine(Point seed, float shortest) {
        if (traced_.anyWithin(seed, 0.95F * spacing_) || !field_.direction(seed)) {
            return;
        }
        std::vector<Point> points{seed};
        extend(points, -1);
        std::ranges::reverse(points);
        extend(points, 1);
        if ((points.size() - 1) * step_ < shortest || !field_.runsOverCells(points)) {
            return;
        }
        Streamline& line = lines_.emplace_back();
        for (const Point point : points) {
            traced_.add(point);
            line.certainty.push_back(field_.certainty(point));
        }
        line.points = std::move(points);
    }

    /// Midpoint steps from the last point, with or against the flow.
    void extend(std::vector<Point>& points, float sign) const {
        constexpr std::size_t longest = 1500;
        const float clearance = 0.5F * spacing_;
        const auto recent = static_cast<std::size_t>(2 * spacing_ / step_);
        std::optional<Point> here = field_.direction(points.back());
        while (here && points.size() < longest) {
            const std::optional<Point> middle = field_.direction(points.back() + *here * (sign * step_ / 2));
            if (!middle) {
                return;
            }
            const Point next = points.back() + *middle * (sign * step_);
            const std::optional<Point> there = field_.direction(next);
            // A sharp turn is a source or a sink.
            if (!there || dot(*here, *there) < 0.8F || traced_.anyWithin(next, clearance)) {
                return;
            }
            for (std::size_t i = 0; i + recent < points.size(); i += 2) {
                if (dot(points[i] - next, points[i] - next) < clearance * clearance) {
                    return;
                }
            }
            points.push_back(next);
            here = there;
        }
    }

    const MeanField& field_;
    float spacing_;
    float step_;
    TracedPoints traced_;
    std::vector<Streamline> lines_;
};

std::vector<GridArrow> gridArrows(const MeanField& field, float spacing) {
    std::vector<GridArrow> arrows;
    const auto add = [&](Point place) {
        if (const std::optional<Point> direction = field.direction(place)) {
            const float length = std::min(1.0F, field.arrow(place).length() / field.usualLength());
            arrows.push_back({place, *direction * length, field.certainty(place)});
        }
    };
    const int count = static_cast<int>(1 / spacing) + 1;
    for (int row = 0; row <= count; ++row) {
        for (int column = 0; column <= count; ++column) {
            add({column * spacing, row * spacing});
        }
    }
    // An island may fall between the grid's points.
    for (const std::vector<Point>& island : field.islands()) {
        const auto near = [&](const GridArrow& arrow) { return (arrow.place - island.front()).length() < spacing; };
        if (island.size() > 12 && std::ranges::none_of(arrows, near)) {
            add(island.front());
        }
    }
    return arrows;
}

} // namespace

const FlowLevel& Flow::nearest(double spacing) const {
    return *std::ranges::min_element(
        levels, {}, [&](const FlowLevel& level) { return std::abs(std::log(level.spacing / spacing)); });
}

Flow traceFlow(const Places& places, const Matrix<float>& arrows, std::span<const float> certainty,
               const Progress& progress) {
    const MeanField field(places, arrows, certainty);
    Flow flow;
    for (const float spacing : {0.08F, 0.058F, 0.043F, 0.032F, 0.024F, 0.016F, 0.009F}) {
        progress.throwIfCancelled();
        flow.levels.push_back({spacing, FlowTracer(field, spacing).traceAll(), gridArrows(field, spacing)});
    }
    return flow;
}

} // namespace veloscope
