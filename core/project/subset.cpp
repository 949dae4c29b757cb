#include "core/project/subset.h"

#include "core/data/statistics.h"
#include "core/project/cell_sets.h"
#include <fmt/core.h>

namespace veloscope {

Project subsetOf(const Project& project, const CellSet& cells, const Progress& progress) {
    const Analysis& whole = project.analysis;
    Project subset = subsetOf(project, selectCells(whole.data(), cells, progress));
    if (whole.isOfCounts()) {
        // A doublet is told by the cell types that it mixes, which the chosen cells may lack. So they keep their
        // scores.
        const QualityOptions& options = whole.settings.quality;
        const QualityScores scores =
            whole.quality ? whole.quality->scores : assessQuality(*whole.input, options, progress).scores;
        const CellSet rows = whole.cells ? pick(whole.cells->inputRows, cells) : cells;
        Quality quality = measureQuality(*subset.analysis.input, options, progress);
        quality.scores = {pick(scores.doublet, rows), pick(scores.damage, rows), scores.ambientSamples};
        subset.analysis.quality = std::make_shared<const Quality>(std::move(quality));
    }
    return subset;
}

Project subsetOf(const Project& project, Dataset input) {
    const Dataset& all = project.analysis.data();
    Analysis start = startAnalysis(std::move(input));
    Settings settings = project.analysis.settings;
    settings.walk.epsilon = 0; // it was a length in the old space
    const double hours = std::exchange(settings.hours, 0);
    settings.roots = namesOf(*start.input, cellsNamed(*start.input, settings.roots).cells);
    if (settings.ends) {
        std::erase_if(*settings.ends,
                      [&](const ChosenEnd& end) { return cellsNamed(*start.input, end.cells).cells.empty(); });
        if (settings.ends->empty()) {
            settings.ends.reset();
        }
    }
    Project subset{withSettings(std::move(start), settings), {}, project.view, project.savedAs, project.notes};
    Selections& sets = subset.selections;
    sets = carried(project.selections, all, subset.analysis.data());
    sets.selected.clear();
    if (std::ssize(sets.target) == subset.analysis.data().cellCount()) {
        sets.target.clear();
    }
    std::erase_if(sets.saved, [](const NamedSet& set) { return set.cells.empty(); });
    subset.view.camera = {};
    if (hours > 0) {
        const auto& clock = project.analysis.clock;
        const std::vector<double> times =
            clock && clock->inHours
                ? pick(clock->chosen.sharedTime, cellsNamed(all, subset.analysis.input->cellNames).cells)
                : std::vector<double>();
        const double span = quantile(times, 1) - quantile(times, 0);
        subset.notes.push_back(fmt::format(
            "The {:g} hours were those of a lineage of all the cells, so the chosen cells' times and half-lives are no "
            "longer in hours. {}Give the duration of their own longest lineage or cycle under Hours (--hours).",
            hours, span > 0 ? fmt::format("They spanned {:.3g} hours before. ", span) : ""));
    }
    return subset;
}

} // namespace veloscope
