#pragma once

#include "core/data/vector_math.h"

#include <span>
#include <vector>

namespace veloscope {

using Position = std::vector<float>;

Position meanOfRows(const Matrix<float>& points, std::span<const int> rows);
Position stepBetween(std::span<const float> from, std::span<const float> to);
Position midwayBetween(std::span<const float> a, std::span<const float> b);
double distanceBetween(std::span<const float> a, std::span<const float> b);
/// The length of the line through the corners, up to each of them.
std::vector<double> distancesAlong(const Matrix<float>& corners);

/// The direction in which some points vary most, roughly: it comes from a few hundred of them.
struct LeadingAxis {
    Position direction; ///< of length 1, or 0 if they all coincide
    double variance = 0;
};
LeadingAxis leadingAxis(const Matrix<float>& points, std::span<const int> rows);

/// A straight piece between two rows of a matrix of corners.
struct Chord {
    int from = 0;
    int to = 0;
    float handicap = 0; ///< counts as this much squared distance more, when the nearest is sought
};

/// The place nearest to a point on some chords.
struct Foot {
    int chord = 0;
    float share = 0;   ///< of the way along it; below 0 or above 1 for a point beyond its ends
    float squared = 0; ///< distance from the chord
};

/// There must be a chord.
std::vector<Foot> feetOn(const Matrix<float>& corners, std::span<const Chord> chords, const MatrixView& points);

/// The step to `point` from the nearest place in the convex hull of the corners, roughly. The search ends early once
/// the step is shorter than `enough`.
Position stepFromHull(const Matrix<float>& corners, std::span<const float> point, double enough = 0);

} // namespace veloscope
