#include "core/lineage/shape/geometry.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

constexpr std::size_t probedRows = 256;
constexpr int powerRounds = 4;
constexpr int mostHullRounds = 40;
/// The distance from a hull is known well enough when it cannot be shorter by more than this share.
constexpr float hullTolerance = 0.03F;

} // namespace

Position meanOfRows(const Matrix<float>& points, std::span<const int> rows) {
    Position centre(points.columns());
    weightedRowSum(viewOf(points), rows, std::vector(rows.size(), 1.0F / rows.size()), centre);
    return centre;
}

Position stepBetween(std::span<const float> from, std::span<const float> to) {
    Position step(to.begin(), to.end());
    addScaled(step, -1, from);
    return step;
}

Position midwayBetween(std::span<const float> a, std::span<const float> b) {
    return tabulate<float>(a.size(), [&](int axis) { return (a[axis] + b[axis]) / 2; });
}

double distanceBetween(std::span<const float> a, std::span<const float> b) { return std::sqrt(squaredDistance(a, b)); }

std::vector<double> distancesAlong(const Matrix<float>& corners) {
    std::vector<double> travelled{0};
    for (int k = 1; k < corners.rows(); ++k) {
        travelled.push_back(travelled.back() + distanceBetween(corners.row(k - 1), corners.row(k)));
    }
    return travelled;
}

// Power iteration, from the point that lies farthest out.
LeadingAxis leadingAxis(const Matrix<float>& points, std::span<const int> rows) {
    const std::size_t count = std::min(rows.size(), probedRows);
    const auto probed = tabulate<int>(count, [&](std::size_t k) { return rows[k * rows.size() / count]; });
    const Position centre = meanOfRows(points, probed);
    std::vector<float> squares(count);
    std::vector<float> scores(count);
    measureSteps(centre, viewOf(points), probed, squares);
    const auto farthest = points.row(probed[std::ranges::max_element(squares) - squares.begin()]);
    LeadingAxis axis{stepBetween(centre, farthest)};
    for (int round = 0; round <= powerRounds; ++round) {
        if (round > 0) {
            // The scores sum to 0, so the points need no centring.
            weightedRowSum(viewOf(points), probed, scores, axis.direction);
        }
        const float length = std::sqrt(dot(axis.direction, axis.direction));
        for (float& value : axis.direction) {
            value = length > 0 ? value / length : 0;
        }
        measureSteps(centre, viewOf(points), probed, squares, axis.direction, scores);
    }
    axis.variance = dot(scores, scores) / static_cast<double>(count);
    return axis;
}

std::vector<Foot> feetOn(const Matrix<float>& corners, std::span<const Chord> chords, const MatrixView& points) {
    const auto norms = tabulate<float>(corners.rows(), [&](int k) { return dot(corners.row(k), corners.row(k)); });
    const auto spans = mapped<float>(chords, [&](Chord chord) {
        return std::max(squaredDistance(corners.row(chord.from), corners.row(chord.to)), 1e-20F);
    });
    const Matrix<float> products = product(points, viewOf(corners).transposed());
    return tabulate<Foot>(points.rows, [&](int point) {
        Foot foot{0, 0, INFINITY};
        for (int chord = 0; chord < std::ssize(chords); ++chord) {
            // Squared distances to both corners, less the point's own norm.
            const float toFrom = norms[chords[chord].from] - 2 * products(point, chords[chord].from);
            const float toTo = norms[chords[chord].to] - 2 * products(point, chords[chord].to);
            const float lean = toFrom - toTo + spans[chord];
            const float share = lean / (2 * spans[chord]);
            const float within = std::clamp(share, 0.0F, 1.0F);
            if (const float squared = toFrom - within * lean + within * within * spans[chord] + chords[chord].handicap;
                squared < foot.squared) {
                foot = {chord, share, squared};
            }
        }
        const std::span own(points.data + point * points.rowStep, static_cast<std::size_t>(points.columns));
        foot.squared = std::max(0.0F, foot.squared - chords[foot.chord].handicap + dot(own, own));
        return foot;
    });
}

// Gilbert's method: again and again, move the nearest place so far toward the corner that lies farthest along the step.
Position stepFromHull(const Matrix<float>& corners, std::span<const float> point, double enough) {
    const std::vector<int> all = allIndices(corners.rows());
    std::vector<float> squares(all.size());
    std::vector<float> advances(all.size());
    measureSteps(point, viewOf(corners), all, squares);
    const auto stepFrom = [&](std::ptrdiff_t corner) {
        return stepBetween(corners.row(static_cast<int>(corner)), point);
    };
    Position step = stepFrom(std::ranges::min_element(squares) - squares.begin());
    for (int round = 0; round < mostHullRounds && dot(step, step) > enough * enough; ++round) {
        measureSteps(point, viewOf(corners), all, squares, step, advances);
        const auto farthest = std::ranges::max_element(advances);
        const float gap = dot(step, step) + *farthest;
        if (gap <= hullTolerance * dot(step, step)) {
            break;
        }
        const Position change = stepBetween(step, stepFrom(farthest - advances.begin()));
        addScaled(step, std::min(1.0F, gap / dot(change, change)), change);
    }
    return step;
}

} // namespace veloscope
