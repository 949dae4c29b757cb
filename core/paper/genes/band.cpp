#include "core/paper/genes/band.h"

#include <algorithm>
#include <cmath>

namespace veloscope {

BandPoint bandAt(const GeneFit& fit, double time) {
    // The duration, the covariance's last parameter, does not move the curve.
    constexpr std::array members{&Curve::alpha, &Curve::gamma, &Curve::scale, &Curve::switchTime, &Curve::basal};
    constexpr double step = 1e-6;
    BandPoint band{time, fit.curve.at(time)};
    if (!fit.gammaOverBeta.determined()) {
        band.unsplicedVariance = band.splicedVariance = band.covariance = NAN;
        return band;
    }
    const bool switchedOff = fit.curve.stage == Stage::Switch && time >= fit.curve.switchTime;
    std::array<Abundance, members.size()> slopes;
    for (std::size_t k = 0; k < members.size(); ++k) {
        Curve changed = fit.curve;
        changed.*members[k] *= 1 + step;
        const Abundance point = changed.at(switchedOff ? time + changed.switchTime - fit.curve.switchTime : time);
        slopes[k] = {(point.unspliced - band.point.unspliced) / step, (point.spliced - band.point.spliced) / step};
    }
    for (std::size_t a = 0; a < slopes.size(); ++a) {
        for (std::size_t b = 0; b < slopes.size(); ++b) {
            const double covariance = fit.logCovariance(static_cast<int>(a), static_cast<int>(b));
            band.unsplicedVariance += slopes[a].unspliced * covariance * slopes[b].unspliced;
            band.splicedVariance += slopes[a].spliced * covariance * slopes[b].spliced;
            band.covariance += slopes[a].unspliced * covariance * slopes[b].spliced;
        }
    }
    return band;
}

std::vector<BandPoint> confidenceBand(const GeneFit& fit, int count) {
    std::vector<BandPoint> band{bandAt(fit, 0)};
    // Closer together early in a phase, where the curve is fast.
    const auto addPhase = [&](double begin, double end, int points) {
        for (int k = 1; k <= points; ++k) {
            band.push_back(bandAt(fit, std::lerp(begin, end, std::pow(static_cast<double>(k) / points, 1.5))));
        }
    };
    if (fit.curve.stage == Stage::Switch) {
        addPhase(0, fit.curve.switchTime, count / 2);
        addPhase(fit.curve.switchTime, fit.curve.duration, count / 2);
    } else {
        addPhase(0, fit.curve.duration, count);
    }

    // The delta method is linear. Where the band would be half as wide as the curve is high, it is wrong.
    Abundance top;
    for (const BandPoint& each : band) {
        top = {std::max(top.unspliced, each.point.unspliced), std::max(top.spliced, each.point.spliced)};
    }
    const auto tooWide = [&](const BandPoint& each) {
        return std::max(std::sqrt(each.unsplicedVariance) / top.unspliced,
                        std::sqrt(each.splicedVariance) / top.spliced) > 0.25;
    };
    if (std::ranges::any_of(band, tooWide)) {
        for (BandPoint& each : band) {
            each.unsplicedVariance = each.splicedVariance = each.covariance = NAN;
        }
    }
    return band;
}

} // namespace veloscope
