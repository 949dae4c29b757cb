#include "core/project/subset.h"

#include "core/project/cell_sets.h"

namespace veloscope {

Project subsetOf(const Project& project, const CellSet& cells, const Progress& progress) {
    const Dataset& all = project.analysis.data();
    Analysis start = startAnalysis(selectCells(all, cells, progress));
    Settings settings = project.analysis.settings;
    settings.walk.epsilon = 0; // it was a length in the old space
    settings.roots = namesOf(*start.input, cellsNamed(*start.input, settings.roots).cells);
    if (settings.ends) {
        std::erase_if(*settings.ends,
                      [&](const ChosenEnd& end) { return cellsNamed(*start.input, end.cells).cells.empty(); });
        if (settings.ends->empty()) {
            settings.ends.reset();
        }
    }
    Project subset{withSettings(std::move(start), settings), {}, project.view, project.savedAs};
    Selections& sets = subset.selections;
    sets = carried(project.selections, all, subset.analysis.data());
    sets.selected.clear();
    if (sets.target.size() == cells.size()) {
        sets.target.clear();
    }
    std::erase_if(sets.saved, [](const NamedSet& set) { return set.cells.empty(); });
    subset.view.camera = {};
    return subset;
}

} // namespace veloscope
