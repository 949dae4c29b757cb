#include "ui/model/feeds/chosen_cells.h"

#include "core/project/cell_sets.h"

namespace veloscope {

ChosenCells::ChosenCells(QString name, CellSet cells, const Analysis& analysis)
    : name_(std::move(name)), cells_(std::move(cells)), data_(analysis.cells ? analysis.cells->data : analysis.input) {}

CellSet ChosenCells::in(const Document& document) const {
    return document.isOpen() ? carried(cells_, *data_, document.analysis().data()) : CellSet();
}

} // namespace veloscope
