#include "core/contrast/comparison.h"

#include "core/contrast/replicate_cells.h"
#include "core/contrast/replicate_genes.h"
#include "core/lineage/direction/lineages.h"
#include "core/pipeline/batch_advice.h"

#include <algorithm>

namespace veloscope {
namespace {

void addMeasure(Comparison& comparison, Measure measure, std::vector<ReplicateFigures> items) {
    std::vector<GroupDifference> differences = testDifferences(items, comparison.design.contrasts);
    if (measure >= Measure::HalfLife) {
        std::ranges::stable_sort(differences, {}, [&](const GroupDifference& d) {
            return std::pair(std::isnan(d.pValue) ? 2 : d.pValue, -d.effect * d.effect / items[d.item].noise);
        });
    }
    if (!differences.empty()) {
        comparison.measures.push_back({measure, std::move(items), std::move(differences)});
    }
}

} // namespace

Comparison compareGroups(const Analysis& analysis, const CompareOptions& options, const HittingTimes* times,
                         const Progress& progress) {
    Comparison comparison{designStudy(analysis.data(), options, analysis.cells->flagged), {}, batchWarnings(analysis)};
    const StudyDesign& design = comparison.design;
    comparison.warnings.insert(comparison.warnings.begin(), design.warnings.begin(), design.warnings.end());
    addMeasure(comparison, Measure::FateShare, fateShares(analysis, design));
    addMeasure(comparison, Measure::Progress, lineageProgress(analysis, design));
    if (times != nullptr) {
        addMeasure(comparison, Measure::HittingTime, {stepsToTarget(*times, design)});
    }
    if (analysis.hasHalfLives()) {
        auto [halfLives, steadyRatios] = lagFigures(analysis, design, progress);
        addMeasure(comparison, Measure::HalfLife, std::move(halfLives));
        addMeasure(comparison, Measure::SteadyRatio, std::move(steadyRatios));
    }
    if (analysis.trajectory().anyDirected()) {
        auto [levels, tilts] = expressionFigures(analysis, design, progress);
        addMeasure(comparison, Measure::Expression, std::move(levels));
        addMeasure(comparison, Measure::Trend, std::move(tilts));
    }
    if (comparison.measures.empty()) {
        throw Error("There is nothing to compare: the groups share no lineage with a direction, no two fates and no "
                    "target. If the samples do not mix, set a batch; if the direction is known, give the roots.");
    }
    if (comparison.measures.back().measure < Measure::HalfLife) {
        comparison.warnings.emplace_back("Genes were not compared, as the groups share no lineage with a direction.");
    }
    return comparison;
}

} // namespace veloscope
