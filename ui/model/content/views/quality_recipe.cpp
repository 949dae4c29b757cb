#include "core/data/set_algebra.h"
#include "core/data/statistics.h"
#include "core/pipeline/quality_report.h"
#include "ui/model/content/content.h"
#include "ui/model/content/text.h"

#include <cmath>

namespace veloscope {
namespace {

constexpr std::array measureTitles{"Total counts", "Genes", "Mito. %", "Unspliced %", "Doublet score", "Damage score"};
constexpr int fewestViolinBins = 12;
constexpr int mostViolinBins = 36;

/// The cells that a score's threshold decides on, so that the view counts what the sidebar does.
CellSet decidedBy(const Analysis& analysis, Fault fault) {
    const Screening& screening = *analysis.screening;
    return keptIf(without(unionOf(analysis.cells->inputRows, screening.dropped), screening.keptSound),
                  [&](int cell) { return fault == Fault::Damaged || screening.faults[cell] != Fault::Damaged; });
}

QualityContent::Spread spreadOf(std::vector<double> values, const QualityContent::Measure& measure) {
    const double middle = median(values);
    const auto onAxis = [&](double value) { return measure.logarithmic ? std::log10(value) : value; };
    std::ranges::transform(values, values.begin(), onAxis);
    const int bins = std::clamp(static_cast<int>(std::sqrt(values.size())), fewestViolinBins, mostViolinBins);
    return {histogramOf(values, onAxis(measure.range.low), onAxis(measure.range.high), bins), middle};
}

QualityContent::Measure shownMeasure(const Analysis& analysis, DropletMeasure kind) {
    const auto place = static_cast<std::size_t>(kind);
    const ScreeningOptions& options = analysis.settings.screening;
    const std::vector<double> values = valuesOf(*analysis.quality, kind);
    QualityContent::Measure measure;
    measure.title = measureTitles[place];
    measure.option = measureOptions[place];
    measure.logarithmic = kind <= DropletMeasure::Genes;
    measure.isScore = place >= limitedMeasures;
    if (measure.isScore) {
        const Fault fault = kind == DropletMeasure::DoubletScore ? Fault::Doublet : Fault::Damaged;
        measure.fate = options.drops(fault) ? "removed" : "flagged";
        measure.limits.high = fault == Fault::Doublet ? options.doubletThreshold : options.damageThreshold;
        measure.sorted = pick(values, decidedBy(analysis, fault));
    } else {
        measure.fate = "set aside";
        measure.limits = options.limits[place];
        measure.sorted = values;
    }
    std::erase_if(measure.sorted, [](double value) { return std::isnan(value); });
    std::ranges::sort(measure.sorted);
    if (measure.sorted.empty()) {
        return measure;
    }
    if (measure.logarithmic) {
        const auto counted = std::ranges::upper_bound(measure.sorted, 0.0);
        measure.range.low = counted != measure.sorted.end() ? *counted : 1;
        measure.range.high = std::max(measure.sorted.back(), 2 * measure.range.low);
    } else if (!measure.isScore) {
        measure.range.high = std::max(measure.sorted.back(), 1.0);
    }
    if (kind == DropletMeasure::Unspliced) {
        measure.usual = Limits{usualUnsplicedPercent[0], usualUnsplicedPercent[1]};
        measure.range.high = std::max(measure.range.high, measure.usual->high);
    }
    measure.spreads = mapped<QualityContent::Spread>(analysis.quality->samples, [&](const SampleQuality& sample) {
        return spreadOf(pick(values, sample.cells), measure);
    });
    return measure;
}

ViewPart prepareQuality(const Content& content, const Content& previous, const Progress& progress) {
    const Analysis& analysis = content.project.analysis;
    if (!analysis.isOfCounts()) {
        return nothingToDraw("These values are not counts, so their droplets are not measured.");
    }
    if (analysis.cells == previous.project.analysis.cells && analysis.quality == previous.project.analysis.quality &&
        previous.of<QualityContent>() != nullptr) {
        return previous.of(ViewKind::Quality);
    }
    if (!analysis.hasQuality() || content.project.view.tab != viewInfo(ViewKind::Quality).name) {
        return nothingToDraw("The quality of the droplets appears here once they are measured.");
    }
    QualityContent shown;
    for (const SampleQuality& sample : analysis.quality->samples) {
        shown.samples.push_back({toQt(sample.name), categoryColour(static_cast<int>(shown.samples.size()))});
    }
    for (std::size_t kind = 0; kind < measureTitles.size(); ++kind) {
        progress.throwIfCancelled();
        shown.measures.push_back(shownMeasure(analysis, static_cast<DropletMeasure>(kind)));
    }
    std::erase_if(shown.measures, [](const QualityContent::Measure& measure) { return measure.sorted.empty(); });
    return std::make_shared<const QualityContent>(std::move(shown));
}

QString ofQuality(const Content& content) {
    return "Drag a handle to set cells aside or to flag them. " +
           (content.lacksVelocity() ? QString() : toQt(describeUnsplicedShare(*content.project.analysis.quality)));
}

} // namespace

std::ptrdiff_t QualityContent::Measure::beyond(Limits tried) const {
    return (std::ranges::lower_bound(sorted, tried.low) - sorted.begin()) +
           (sorted.end() - std::ranges::upper_bound(sorted, tried.high));
}

QString QualityContent::Measure::settingFor(Limits tried) const {
    return isScore ? QString::number(std::min(tried.high, 1.0)) : toQt(limitsText(tried));
}

ViewRecipe recipeOf(RecipeTag<ViewKind::Quality>) { return {ofQuality, prepareQuality}; }

} // namespace veloscope
