#pragma once

#include "ui/model/document/document.h"

namespace veloscope {

/// Cells that a menu or dialog is about. They remember their data, as the analysis may move on meanwhile.
class ChosenCells {
public:
    ChosenCells(QString name, CellSet cells, const Analysis& analysis);

    [[nodiscard]] const QString& name() const { return name_; }
    /// Among the cells that are analysed now.
    [[nodiscard]] CellSet in(const Document& document) const;

private:
    QString name_;
    CellSet cells_;
    std::shared_ptr<const Dataset> data_;
};

} // namespace veloscope
