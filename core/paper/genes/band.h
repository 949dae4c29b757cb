#pragma once

#include "core/paper/genes/gene_fit.h"

#include <vector>

namespace veloscope {

/// A point of the fitted curve with its covariance, by the delta method. The pointwise 95% confidence
/// band is ± 1.96 standard deviations; the band where cells fall adds the squares of GeneFit::noiseAt.
/// After a switch the point keeps its time since the switch, so that the band shows doubt about the curve's
/// shape and not about when it is run through. The three moments are NaN where γ/β is not determined.
struct BandPoint {
    double time = 0;
    Abundance point;
    double unsplicedVariance = 0;
    double splicedVariance = 0;
    double covariance = 0;
};

BandPoint bandAt(const GeneFit& fit, double time);

/// About `count` points from time 0 to the curve's duration, the switch among them.
/// Their moments are also NaN if the curve is too uncertain for the delta method.
std::vector<BandPoint> confidenceBand(const GeneFit& fit, int count);

} // namespace veloscope
