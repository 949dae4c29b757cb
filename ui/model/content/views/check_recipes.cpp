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

CountsSummary::Layer countsPerCell(const Counts& layer, int threshold) {
    CountsSummary::Layer result;
    result.threshold = threshold;
    result.sorted = rowSums(layer);
    std::erase_if(result.sorted, [](double total) { return !std::isfinite(total); });
    std::ranges::sort(result.sorted);
    const auto counted = keptIf(result.sorted, [](double total) { return total > 0; });
    const auto logarithms = mapped<double>(counted, [](double total) { return std::log10(total); });
    if (!logarithms.empty()) {
        const int bins = std::clamp(static_cast<int>(std::sqrt(logarithms.size())), 10, 60);
        result.logarithmic = histogramOf(logarithms, logarithms.front() - 0.02, logarithms.back() + 0.02, bins);
    }
    return result;
}

ViewPart prepareCounts(const Content& content, const Content& previous, const Progress& /*progress*/) {
    const auto inputsOf = [](const Analysis& analysis) {
        const PreprocessOptions& options = analysis.settings.preprocess;
        const int applies = options.mode == Preprocessing::Counts ? 1 : 0;
        return std::tuple(analysis.input, applies * options.minSplicedCounts, applies * options.minUnsplicedCounts);
    };
    if (inputsOf(content.project.analysis) == inputsOf(previous.project.analysis)) {
        return previous.of(ViewKind::Counts);
    }
    CountsSummary counts;
    if (const auto [input, spliced, unspliced] = inputsOf(content.project.analysis); !input->modelValues) {
        counts.layers = {countsPerCell(input->spliced, spliced), countsPerCell(input->unspliced, unspliced)};
    }
    if (counts.layers[0].logarithmic.counts.empty() || counts.layers[1].logarithmic.counts.empty()) {
        counts.problem = "These values are not counts, so no cell is set aside for having too few.";
    }
    return std::make_shared<const CountsSummary>(std::move(counts));
}

QString ofCounts(const Content& content) {
    const auto& [spliced, unspliced] = content.of<CountsSummary>()->layers;
    return QString("Drag a line to set aside cells with few counts. A typical cell has %1 spliced and %2 unspliced.")
        .arg(formatNumber(median(spliced.sorted)), formatNumber(median(unspliced.sorted)));
}

} // namespace

ViewRecipe recipeOf(RecipeTag<ViewKind::Clock>) { return {ofClock, prepareClock}; }
ViewRecipe recipeOf(RecipeTag<ViewKind::Bandwidth>) { return {ofBandwidth, prepareBandwidth}; }
ViewRecipe recipeOf(RecipeTag<ViewKind::Counts>) { return {ofCounts, prepareCounts}; }

} // namespace veloscope
