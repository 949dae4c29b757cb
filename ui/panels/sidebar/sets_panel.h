#pragma once

#include "ui/panels/parts/commands.h"

class QLabel;
class QTreeWidget;

namespace veloscope {

/// The named sets, with their sizes and a menu for each.
class SetsPanel : public QWidget {
public:
    explicit SetsPanel(Commands& commands);

private:
    void showSets();
    void openMenu(const QPoint& where);
    /// Empty if no set is chosen.
    [[nodiscard]] std::string chosenName() const;

    Commands& commands_;
    QTreeWidget* list_;
    QLabel* empty_;
    QStringList shown_;
};

} // namespace veloscope
