#include "core/project/subset.h"

#include "core/data/name_lists.h"
#include "core/data/statistics.h"
#include "core/io/tables/columns.h"
#include "core/project/cell_sets.h"
#include <fmt/core.h>

namespace veloscope {
namespace {

/// A doublet is told by the cell types that it mixes, which the chosen cells may lack. So they take their scores
/// along, as columns that the options then name.
void keepScores(const Analysis& whole, const CellSet& cells, Dataset& chosen, QualityOptions& options,
                const Progress& progress) {
    const QualityScores scores =
        whole.quality ? whole.quality->scores : assessQuality(*whole.input, options, progress).scores;
    const CellSet rows = whole.cells ? pick(whole.cells->inputRows, cells) : cells;
    const auto keep = [&](std::string& column, const char* name, const std::vector<double>& values) {
        if (column.empty()) {
            column = freeName(chosen.cellColumns, name);
            chosen.cellColumns.push_back(realColumn(column, pick(values, rows)));
        }
    };
    keep(options.doubletColumn, "doublet_score_among_all", scores.doublet);
    keep(options.damageColumn, "damage_score_among_all", scores.damage);
}

} // namespace

Project subsetOf(const Project& project, const CellSet& cells, const Progress& progress) {
    const Analysis& whole = project.analysis;
    Dataset input = selectCells(whole.data(), cells, progress);
    Project scored = project;
    if (whole.isOfCounts()) {
        keepScores(whole, cells, input, scored.analysis.settings.quality, progress);
    }
    return subsetOf(scored, std::move(input));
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
    std::erase_if(settings.lineageEdits, [&](const LineageEdit& edit) {
        const auto left = std::ranges::count_if(
            edit.groups, [&](const auto& names) { return !cellsCalled(*start.input, names).empty(); });
        return left < std::min<std::ptrdiff_t>(std::ssize(edit.groups), 2);
    });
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
