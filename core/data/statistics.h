#pragma once

#include <cmath>
#include <span>
#include <vector>

namespace veloscope {

/// 95% of a normal distribution lies within so many standard deviations.
inline constexpr double z95 = 1.959964;

/// The value below which `share` of the finite values lie, interpolated; NaN if there are none.
double quantile(std::vector<double> values, double share);
inline double median(std::vector<double> values) { return quantile(std::move(values), 0.5); }
double mean(std::span<const double> values);
/// The standard deviation of normal values about 0, from their median size, so that outliers do not raise it.
double spreadAboutZero(std::vector<double> values);

inline double logistic(double x) { return 1 / (1 + std::exp(-x)); }

// The three measures skip pairs with a NaN, and are 0 where one side does not vary.
double cosine(std::span<const double> a, std::span<const double> b);
double pearson(std::span<const double> a, std::span<const double> b);
double spearman(std::span<const double> a, std::span<const double> b);

/// The places of the values from the lowest to the highest; equal ones keep their order. None may be NaN.
std::vector<int> lowestFirst(std::span<const double> values);

/// Ranks from 0; ties share their mean rank. The values must not be NaN.
std::vector<double> ranks(std::span<const double> values);

inline std::vector<double> toDoubles(std::span<const float> values) { return {values.begin(), values.end()}; }

} // namespace veloscope
