#include "ui/model/document/selection_edits.h"

#include "core/project/cell_sets.h"

namespace veloscope {
namespace {

void forEachSet(Selections& selections, const std::function<void(CellSet&)>& change) {
    change(selections.target);
    change(selections.taboo);
    change(selections.selected);
    for (NamedSet& set : selections.saved) {
        change(set.cells);
    }
}

} // namespace

Selections withCells(Selections selections, SetRole role, const CellSet& cells, Combine how) {
    const CellSet& before = cellsOf(selections, role);
    const CellSet after = how == Combine::Add         ? unionOf(before, cells)
                          : how == Combine::Subtract  ? without(before, cells)
                          : how == Combine::Intersect ? intersectionOf(before, cells)
                                                      : cells;
    if (role == SetRole::Selection) {
        selections.selected = after;
        return selections;
    }
    if (cells == selections.selected) {
        selections.selected.clear();
    }
    CellSet& other = role == SetRole::Target ? selections.taboo : selections.target;
    other = without(other, after);
    (role == SetRole::Target ? selections.target : selections.taboo) = after;
    return selections;
}

std::string freeSetName(const Selections& selections, const std::string& wish) {
    std::string name = wish;
    for (int number = 2; findNamed(selections.saved, name) != nullptr; ++number) {
        name = wish + " (" + std::to_string(number) + ')';
    }
    return name;
}

Selections toInputRows(Selections selections, const Analysis& analysis) {
    if (analysis.cells) {
        forEachSet(selections, [&](CellSet& cells) {
            for (int& cell : cells) {
                cell = analysis.cells->inputRows[cell];
            }
        });
    }
    return selections;
}

Selections fromInputRows(Selections selections, const Analysis& analysis) {
    if (!analysis.cells || analysis.cells->data == analysis.input) {
        return selections;
    }
    const std::vector<int> placeOfRow = invertedPlaces(analysis.cells->inputRows, analysis.input->cellCount());
    forEachSet(selections, [&](CellSet& cells) {
        for (int& cell : cells) {
            cell = placeOfRow[cell];
        }
        std::erase(cells, -1);
    });
    return selections;
}

} // namespace veloscope
