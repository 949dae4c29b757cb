#include "core/data/statistics.h"
#include "ui/model/content/content.h"
#include "ui/model/content/numbers.h"
#include "ui/model/content/wording.h"

#include <cmath>

namespace veloscope {
namespace {

ViewPart prepareClock(const Content& content, const Content& /*previous*/, const Progress& /*progress*/) {
    const Analysis& analysis = content.project.analysis;
    if (!analysis.clock || !analysis.latent) {
        return nothingToDraw("The shared time appears here once the genes are fitted.");
    }
    if (std::ranges::none_of(analysis.clock->chosen.sharedTime, [](double time) { return std::isfinite(time); })) {
        return nothingToDraw("The cells have no shared time, as no lineage has evidence of a direction.");
    }
    return std::make_shared<const ClockContent>(ClockContent{{},
                                                             analysis.clock,
                                                             analysis.clock->ofLineages ? analysis.latent : nullptr,
                                                             timeUnit(analysis),
                                                             analysis.settings.rescaling == Rescaling::Additive});
}

QString ofClock(const Content& content) {
    const ClockContent& shown = *content.of<ClockContent>();
    if (shown.order) {
        return QString("Where the cloud is steep, cells take long for a small change. It should rise throughout, as "
                       "both axes order the same cells. %1 of the cells have a time.")
            .arg(percent(1 - content.field->trust.unbackedShare));
    }
    return QString("Each gene orders the cells in its own way; 1 is full agreement. A typical gene has %1 with the "
                   "shared time and %2 with another gene.")
        .arg(formatNumber(median(shown.clock->geneAgreement), 2), formatNumber(median(shown.clock->pairAgreement), 2));
}

ViewPart prepareBandwidth(const Content& content, const Content& /*previous*/, const Progress& /*progress*/) {
    const Analysis& analysis = content.project.analysis;
    const auto& curve = analysis.bandwidth;
    if (!curve) {
        return nothingToDraw("The error curve appears here once the velocities are known.");
    }
    if (curve->epsilons.size() < 2 ||
        !std::ranges::all_of(curve->errors, [](double error) { return error > 0 && std::isfinite(error); })) {
        return nothingToDraw("These data give no error curve. The bandwidth can be set in the walk's settings.");
    }
    const double asked = analysis.settings.walk.epsilon;
    return std::make_shared<const BandwidthContent>(BandwidthContent{{}, curve, asked > 0 ? asked : curve->best});
}

QString ofBandwidth(const Content& content) {
    return QString("The walk's steps should be neither so short that it sticks nor so long that it jumps. ") +
           (content.of<BandwidthContent>()->curve->interiorMinimum
                ? "Here the curve has a lowest point, which is the best length."
                : "Here the curve has no lowest point, so try other lengths.");
}

} // namespace

ViewRecipe recipeOf(RecipeTag<ViewKind::Clock>) { return {ofClock, prepareClock}; }
ViewRecipe recipeOf(RecipeTag<ViewKind::Bandwidth>) { return {ofBandwidth, prepareBandwidth}; }

} // namespace veloscope
