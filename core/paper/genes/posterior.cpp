#include "core/paper/genes/posterior.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/paper/genes/posterior.cpp"
#include <hwy/foreach_target.h> // before highway.h

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace veloscope::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, 16>;
using Floats = hn::Vec<Tag>;

HWY_INLINE Floats all(float value) { return hn::Set(Tag(), value); }

HWY_INLINE Floats load(std::span<const float> values, std::size_t first) {
    if (first + hn::Lanes(Tag()) <= values.size()) {
        return hn::LoadU(Tag(), values.data() + first);
    }
    std::array<float, 16> padded{};
    std::copy(values.data() + first, values.data() + values.size(), padded.data());
    return hn::LoadU(Tag(), padded.data());
}

HWY_INLINE void store(Floats lanes, std::span<float> values, std::size_t first) {
    if (first + hn::Lanes(Tag()) <= values.size()) {
        hn::StoreU(lanes, Tag(), values.data() + first);
        return;
    }
    std::array<float, 16> padded{};
    hn::StoreU(lanes, Tag(), padded.data());
    std::copy_n(padded.data(), values.size() - first, values.data() + first);
}

/// exp(−d²/2) as 2^whole · 2^rest. Without the range checks of a general exp it takes half the
/// instructions, and it is 0 beyond eleven standard deviations, so that no product is a slow denormal.
HWY_INLINE Floats bell(Floats squaredDistance) {
    const Floats power = hn::Mul(squaredDistance, all(-0.72134752F));
    const auto whole = hn::NearestInt(power);
    const Floats rest = hn::Sub(power, hn::ConvertTo(Tag(), whole));
    Floats series = hn::MulAdd(all(1.3276472e-3F), rest, all(9.6755413e-3F));
    series = hn::MulAdd(series, rest, all(5.5507133e-2F));
    series = hn::MulAdd(series, rest, all(0.24022120F));
    series = hn::MulAdd(series, rest, all(0.69314697F));
    series = hn::MulAdd(series, rest, all(1.00000007F));
    const auto bits = hn::Add(hn::BitCast(hn::RebindToSigned<Tag>(), series), hn::ShiftLeft<23>(whole));
    return hn::IfThenElseZero(hn::Lt(squaredDistance, all(121)), hn::BitCast(Tag(), bits));
}

HWY_INLINE Floats squaredDistanceTo(const Node& node, Floats u, Floats s) {
    const Floats du = hn::Sub(u, all(node.u));
    const Floats ds = hn::Sub(s, all(node.s));
    return hn::MulAdd(du, du, hn::Mul(ds, ds));
}

void scorePointsKernel(const Points& points, std::span<const Node> nodes, std::span<float> logDensity,
                       Matrix<float>& scores) {
    for (std::size_t i = 0; i < points.unspliced.size(); i += hn::Lanes(Tag())) {
        const Floats u = hn::Mul(load(points.unspliced, i), all(1 / points.noise.unspliced));
        const Floats s = hn::Mul(load(points.spliced, i), all(1 / points.noise.spliced));
        Floats mass = all(0);
        Floats levelU = mass, levelS = mass, gamma = mass, switchTime = mass, length = mass;
        Floats noiseU = mass, noiseS = mass, basal = mass, waiting = mass;
        for (const Node& node : nodes) {
            const Floats du = hn::Sub(u, all(node.u));
            const Floats ds = hn::Sub(s, all(node.s));
            const Floats p = hn::Mul(bell(hn::MulAdd(du, du, hn::Mul(ds, ds))), all(node.weight));
            const Floats pu = hn::Mul(p, du);
            const Floats ps = hn::Mul(p, ds);
            mass = hn::Add(mass, p);
            levelU = hn::MulAdd(pu, all(node.uByLevel), levelU);
            levelS = hn::MulAdd(ps, all(node.sByLevel), levelS);
            gamma = hn::MulAdd(ps, all(node.sByGamma), gamma);
            switchTime = hn::MulAdd(pu, all(node.uBySwitch), switchTime);
            switchTime = hn::MulAdd(ps, all(node.sBySwitch), switchTime);
            switchTime = hn::MulAdd(p, all(node.wBySwitch), switchTime);
            length = hn::MulAdd(pu, all(node.uByLength), length);
            length = hn::MulAdd(ps, all(node.sByLength), length);
            length = hn::MulAdd(p, all(node.wByLength), length);
            noiseU = hn::MulAdd(pu, du, noiseU);
            noiseS = hn::MulAdd(ps, ds, noiseS);
            basal = hn::MulAdd(pu, all(node.uByBasal), basal);
            basal = hn::MulAdd(ps, all(node.sByBasal), basal);
            waiting = hn::MulAdd(p, all(node.wByWaiting), waiting);
        }
        mass = hn::Add(mass, all(1e-23F));
        const Floats share = hn::Div(all(1), mass);
        store(hn::Log(Tag(), mass), logDensity, i);
        store(hn::Mul(levelU, share), scores.row(LevelU), i);
        store(hn::Mul(levelS, share), scores.row(LevelS), i);
        store(hn::Mul(gamma, share), scores.row(Gamma), i);
        store(hn::Mul(switchTime, share), scores.row(SwitchTime), i);
        store(hn::Mul(length, share), scores.row(Length), i);
        store(hn::MulSub(noiseU, share, all(1)), scores.row(NoiseU), i);
        store(hn::MulSub(noiseS, share, all(1)), scores.row(NoiseS), i);
        store(hn::Mul(basal, share), scores.row(Basal), i);
        store(hn::Mul(waiting, share), scores.row(Waiting), i);
    }
}

void posteriorMeansKernel(const Points& points, std::span<const Node> nodes, std::span<const float> values,
                          PosteriorMeans& result) {
    for (std::size_t i = 0; i < points.unspliced.size(); i += hn::Lanes(Tag())) {
        const Floats u = hn::Mul(load(points.unspliced, i), all(1 / points.noise.unspliced));
        const Floats s = hn::Mul(load(points.spliced, i), all(1 / points.noise.spliced));
        Floats nearest = all(3e38F);
        for (const Node& node : nodes) {
            nearest = hn::Min(nearest, squaredDistanceTo(node, u, s));
        }
        Floats mass = all(1e-30F);
        Floats sum = all(0);
        for (std::size_t k = 0; k < nodes.size(); ++k) {
            const Floats p = hn::Mul(bell(hn::Sub(squaredDistanceTo(nodes[k], u, s), nearest)), all(nodes[k].weight));
            mass = hn::Add(mass, p);
            sum = hn::MulAdd(p, all(values[k]), sum);
        }
        store(hn::MulAdd(nearest, all(-0.5F), hn::Log(Tag(), mass)), result.logMass, i);
        store(hn::Div(sum, mass), result.means, i);
    }
}

void nearestPlacesKernel(const Points& points, std::span<const Node> nodes, std::span<float> places) {
    for (std::size_t i = 0; i < points.unspliced.size(); i += hn::Lanes(Tag())) {
        const Floats u = hn::Mul(load(points.unspliced, i), all(1 / points.noise.unspliced));
        const Floats s = hn::Mul(load(points.spliced, i), all(1 / points.noise.spliced));
        Floats nearest = all(3e38F);
        Floats place = all(0);
        for (std::size_t k = 0; k + 1 < nodes.size(); ++k) {
            const float stepU = nodes[k + 1].u - nodes[k].u;
            const float stepS = nodes[k + 1].s - nodes[k].s;
            const Floats du = hn::Sub(u, all(nodes[k].u));
            const Floats ds = hn::Sub(s, all(nodes[k].s));
            const Floats along = hn::Mul(hn::MulAdd(du, all(stepU), hn::Mul(ds, all(stepS))),
                                         all(1 / (stepU * stepU + stepS * stepS + 1e-12F)));
            const Floats part = hn::Min(hn::Max(along, all(0)), all(1));
            const Floats offU = hn::NegMulAdd(part, all(stepU), du);
            const Floats offS = hn::NegMulAdd(part, all(stepS), ds);
            const Floats distance = hn::MulAdd(offU, offU, hn::Mul(offS, offS));
            place = hn::IfThenElse(hn::Lt(distance, nearest), hn::Add(part, all(static_cast<float>(k))), place);
            nearest = hn::Min(nearest, distance);
        }
        store(place, places, i);
    }
}

} // namespace veloscope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace veloscope {

HWY_EXPORT(scorePointsKernel);
HWY_EXPORT(posteriorMeansKernel);
HWY_EXPORT(nearestPlacesKernel);

void scorePoints(const Points& points, std::span<const Node> nodes, std::span<float> logDensity,
                 Matrix<float>& scores) {
    HWY_DYNAMIC_DISPATCH(scorePointsKernel)(points, nodes, logDensity, scores);
}

PosteriorMeans posteriorMeans(const Points& points, std::span<const Node> nodes, std::span<const float> values) {
    PosteriorMeans result{std::vector<float>(points.unspliced.size()), std::vector<float>(points.unspliced.size())};
    HWY_DYNAMIC_DISPATCH(posteriorMeansKernel)(points, nodes, values, result);
    return result;
}

std::vector<float> nearestPlaces(const Points& points, std::span<const Node> nodes) {
    std::vector<float> places(points.unspliced.size());
    HWY_DYNAMIC_DISPATCH(nearestPlacesKernel)(points, nodes, places);
    return places;
}

} // namespace veloscope
#endif
