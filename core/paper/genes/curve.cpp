#include "core/paper/genes/curve.h"

#include <algorithm>
#include <cmath>

namespace veloscope {

Abundance advance(Abundance start, double alpha, double beta, double gamma, double tau) {
    // (e^(−βτ) − e^(−γτ))/(γ − β), written so that it neither cancels nor overflows.
    const double gap = std::abs(gamma - beta) * tau;
    const double transfer = tau * std::exp(-std::min(beta, gamma) * tau) * (gap > 0 ? -std::expm1(-gap) / gap : 1);
    const double splicedAway = -std::expm1(-beta * tau);
    const double degraded = -std::expm1(-gamma * tau);
    return {start.unspliced + (alpha / beta - start.unspliced) * splicedAway,
            start.spliced + (alpha / gamma - start.spliced) * degraded - (alpha - beta * start.unspliced) * transfer};
}

Abundance Curve::at(double time) const {
    Abundance point;
    if (stage == Stage::Off) {
        point = advance({alpha, alpha / gamma}, 0, 1, gamma, time);
    } else if (stage == Stage::Switch && time > switchTime) {
        point = advance(advance({}, alpha, 1, gamma, switchTime), 0, 1, gamma, time - switchTime);
    } else {
        point = advance({}, alpha, 1, gamma, time);
    }
    return {scale * std::lerp(point.unspliced, alpha, basal), std::lerp(point.spliced, alpha / gamma, basal)};
}

} // namespace veloscope
