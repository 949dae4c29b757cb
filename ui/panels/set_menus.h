#pragma once

#include "ui/panels/commands.h"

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

void fillClusterMenu(QMenu* menu, Commands& commands, const ChosenCells& cluster);
void fillSavedSetMenu(QMenu* menu, Commands& commands, const std::string& name);
/// Where the target or taboo set can come from, and what can be done with it.
void fillRoleMenu(QMenu* menu, Commands& commands, SetRole role);

void askToRenameSet(Commands& commands, const std::string& name);
void deleteSet(Document& document, const std::string& name);

} // namespace veloscope
