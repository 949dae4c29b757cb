#pragma once

#include "ui/canvas/scene_widget.h"
#include "ui/panels/parts/commands.h"

#include <QSplitter>

class QLabel;
class QStackedWidget;

namespace veloscope {

class ExportDialog;
class ViewTabs;

/// The menus that the page adds its own commands to.
struct PageMenus {
    QMenu* edit;
    QMenu* cells;
    QMenu* analysis;
    QMenu* view;
    QMenu* help;
};

/// The open project: the sidebar, the genes and the linked views. It hands Content to the scenes, and what the
/// user does in them to the model.
class ExplorePage : public QSplitter {
public:
    ExplorePage(Commands& commands, const PageMenus& menus);

    [[nodiscard]] SceneWidget* scene(ViewKind kind) const { return scenes_[static_cast<std::size_t>(kind)]; }
    void openExportDialog(ViewKind kind);

private:
    void chooseTool(Tool tool);
    void addToolCommands(QMenu* menu, QMenu* lineages);
    void addPlotCommands(QMenu* menu, QWidget* sidebar, QWidget* genes);
    SceneWidget* makeScene(ViewKind kind);
    QWidget* makePortrait();
    void showContent();
    void showView();
    void takeCells(const SceneWidget& scene, const CellSet& cells, Qt::KeyboardModifiers modifiers);
    void openMenu(ViewKind kind, const QPoint& where, const QString& name, const CellSet& cluster);

    Commands& commands_;
    Document& document_;
    std::array<SceneWidget*, allViews.size()> scenes_{};
    QStackedWidget* maps_ = nullptr; ///< the embedding, and the cells in space
    ViewTabs* tabs_ = nullptr;
    QLabel* fitText_ = nullptr;
    ExportDialog* exportDialog_ = nullptr;
    Tool tool_ = Tool::Pan;
    bool enlarged_ = false;
};

} // namespace veloscope
