#pragma once

#include "core/data/matrix.h"
#include "core/data/random.h"

namespace veloscope {

/// For each centre, the points that are nearest to it, up to rounding.
std::vector<std::vector<int>> nearestMembers(const Matrix<float>& points, const Matrix<float>& centres,
                                             const Progress& progress);

/// Moves each centre to the mean of the points nearest to it, `rounds` times. One without points stays.
Matrix<float> kMeans(const Matrix<float>& points, Matrix<float> centres, int rounds, const Progress& progress);

/// The k-means++ start, which gives rare kinds of points a centre too. Fewer than `count` if the points repeat.
Matrix<float> spreadCentres(const Matrix<float>& points, int count, Random& random);

} // namespace veloscope
