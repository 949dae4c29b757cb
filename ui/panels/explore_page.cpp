#include "ui/panels/explore_page.h"

#include "ui/model/content/content.h"
#include "ui/model/content/gene_content.h"
#include "ui/model/document/view_rules.h"
#include "ui/model/feeds/chosen_cells.h"
#include "ui/panels/dialogs/dialogs.h"
#include "ui/panels/dialogs/export_dialog.h"
#include "ui/panels/gene_panel.h"
#include "ui/panels/guide_bar.h"
#include "ui/panels/lineage_editor.h"
#include "ui/panels/markers_panel.h"
#include "ui/panels/menus/set_menus.h"
#include "ui/panels/sidebar/sidebar.h"
#include "ui/panels/view_tabs.h"

#include <QStackedWidget>

namespace veloscope {
namespace {

QWidget* stacked(QWidget* top, QWidget* bottom, int topStretch) {
    QFrame* both = styledFrame("paper");
    stackIn(both, {}, 0, {{top, topStretch}, {bottom, 1 - topStretch}});
    return both;
}

QSplitter* splitColumn(QWidget* top, QWidget* bottom, int topShare, int bottomShare) {
    auto* splitter = new QSplitter(Qt::Vertical);
    splitter->setHandleWidth(1);
    splitter->setChildrenCollapsible(false);
    splitter->addWidget(top);
    splitter->addWidget(bottom);
    // Sizes far above any screen's are taken as shares.
    splitter->setSizes({topShare * 1000, bottomShare * 1000});
    return splitter;
}

/// Moves the focus on from the one of these that has it, or else to the first.
void focusNext(QWidgetList parts) {
    parts.removeIf([](const QWidget* part) { return !part->isVisible(); });
    const auto focused = std::ranges::find_if(parts, &QWidget::hasFocus);
    parts.value(focused - parts.begin() + 1, parts.front())->setFocus(Qt::TabFocusReason);
}

Combine combineFor(Qt::KeyboardModifiers modifiers) {
    return modifiers.testFlags(Qt::ControlModifier | Qt::ShiftModifier) ? Combine::Intersect
           : modifiers.testFlag(Qt::ControlModifier)                    ? Combine::Subtract
           : modifiers.testFlag(Qt::ShiftModifier)                      ? Combine::Add
                                                                        : Combine::Replace;
}

SetRole roleOf(Tool tool) {
    return tool == Tool::TabooLasso ? SetRole::Taboo : tool == Tool::TargetLasso ? SetRole::Target : SetRole::Selection;
}

} // namespace

ExplorePage::ExplorePage(Commands& commands, const PageMenus& menus)
    : commands_(commands), document_(commands.document) {
    auto* lineages = new QMenu("&Lineages", commands.window);
    addToolCommands(menus.cells, lineages);
    commands.addSubmenu(menus.edit, "lineages", lineages, commands.exploring);
    maps_ = new QStackedWidget;
    maps_->addWidget(makeScene(ViewKind::Embedding));
    maps_->addWidget(makeScene(ViewKind::Space));
    const auto* editor = new LineageEditor(commands, lineages, scene(ViewKind::Embedding));
    QWidget* sidebar = makeSidebar(commands, menus.analysis);
    QWidget* embedding = stacked(new GuideBar(commands, menus.help, *editor), maps_, 0);
    QWidget* genes =
        splitColumn(withMarkersPanel(commands, new GenePanel(commands, menus.edit)), makePortrait(), 43, 57);
    setHandleWidth(1);
    setChildrenCollapsible(false);
    addWidget(sidebar);
    addPlotCommands(menus.view, sidebar, genes);
    tabs_ = new ViewTabs(
        commands, menus.view, [this](ViewKind kind) { return makeScene(kind); },
        [this](ViewKind kind, const QPoint& where) { openMenu(kind, where, {}, {}); });
    // In the window the paths are drawn over the embedding.
    makeScene(ViewKind::Paths)->setParent(embedding);
    scene(ViewKind::Paths)->hide();
    addWidget(splitColumn(embedding, tabs_, 64, 36));
    addWidget(genes);
    setStretchFactor(1, 3);
    setStretchFactor(2, 1);
    setSizes({sidebar->minimumWidth(), 730, 380});

    connect(scene(ViewKind::Embedding), &SceneWidget::cameraChanged, this,
            [this](const Camera& camera) { document_.rememberCamera(camera); });
    connect(scene(ViewKind::Space), &SceneWidget::turned, this, [this](const std::vector<double>& bearing) {
        document_.editView([&](ViewState& view) { view.space.bearing = bearing; });
    });
    connect(&commands.bench.feed, &ContentFeed::changed, this, [this] { showContent(); });
    commands.follow(this, [this] { showView(); });
}

void ExplorePage::chooseTool(Tool tool) {
    tool_ = tool;
    for (SceneWidget* each : scenes_) {
        each->setTool(tool);
    }
    maps_->currentWidget()->setFocus();
    emit commands_.bench.changed();
}

void ExplorePage::addToolCommands(QMenu* menu, QMenu* lineages) {
    QAction* first = menu->actions().value(0);
    const auto add = [&](Tool tool, const char* id, const QString& text, const char* key, const char* icon,
                         const QString& help) {
        const auto choose = [this, tool] { chooseTool(tool); };
        menu->insertAction(first,
                           commands_.add(menu, {id, text, choose, commands_.exploring, {key}, icon, help, [this, tool] {
                                                    return tool_ == tool;
                                                }}));
    };
    add(Tool::Pan, "pan", "&Pan", "P", "pan", "Drag to move the embedding, and scroll to zoom");
    add(Tool::SelectionLasso, "select-lasso", "Select", "S", "select",
        "Draw around cells in any plot, then choose what to do with them");
    add(Tool::TargetLasso, "target-lasso", "&Target lasso", "T", "target",
        "Draw around the cells to reach. Shift adds, Ctrl subtracts");
    add(Tool::TabooLasso, "taboo-lasso", "Taboo lasso", "B", "taboo",
        "Draw around the cells to avoid. Shift adds, Ctrl subtracts");
    menu->insertSeparator(first);
    const auto edit = [this] {
        if (tool_ != Tool::Lineage) {
            document_.editView([](ViewState& view) {
                view.overlay = Overlay::Lineages;
                view.space.shown = false;
                view.split.clear();
            });
        }
        chooseTool(tool_ == Tool::Lineage ? Tool::Pan : Tool::Lineage);
    };
    commands_.add(lineages, {"edit-lineages",
                             "&Edit the lineages",
                             edit,
                             [this] { return commands_.exploring() && document_.analysis().lineages; },
                             {"L"},
                             nullptr,
                             "Draw, cut, join, reverse or remove lines on the embedding",
                             [this] { return tool_ == Tool::Lineage; }});
}

void ExplorePage::addPlotCommands(QMenu* menu, QWidget* sidebar, QWidget* genes) {
    const auto resetZoom = [this] {
        document_.rememberCamera({});
        for (SceneWidget* each : scenes_) {
            each->setCamera({});
        }
    };
    connect(&document_, &Document::replaced, this, [this] {
        for (const ViewInfo& view : allViews) {
            scene(kindOf(view))->setCamera(kindOf(view) == ViewKind::Embedding ? document_.view().camera : Camera());
        }
    });
    const auto nextPart = [this, sidebar, genes] {
        focusNext({maps_->currentWidget(), tabs_->currentView(), genes->findChild<QWidget*>("genes"),
                   genes->findChild<QWidget*>("markers"), scene(ViewKind::Phase),
                   sidebar->findChild<QWidget*>("data-step")});
    };
    commands_.add(menu, {"next-part", "Go to the ne&xt panel", nextPart, commands_.exploring, {"F6"}});
    commands_.add(menu, {"reset-zoom", "Reset &zoom", resetZoom, commands_.exploring, {"Ctrl+0"}, "fit"});
    const auto enlarge = [this, sidebar, genes] {
        enlarged_ = !enlarged_;
        for (QWidget* other : std::initializer_list<QWidget*>{sidebar, genes, tabs_}) {
            other->setVisible(!enlarged_);
        }
    };
    commands_.add(menu, {"enlarge", "&Only the embedding", enlarge, commands_.exploring, {"F11"}, nullptr, {}, [this] {
                             return enlarged_;
                         }});
    menu->addSeparator();
}

SceneWidget* ExplorePage::makeScene(ViewKind kind) {
    auto* widget = new SceneWidget(kind);
    widget->setObjectName(toQt(viewInfo(kind).name));
    widget->setMinimumSize(260, 150);
    scenes_[static_cast<std::size_t>(kind)] = widget;
    connect(widget, &SceneWidget::cellHovered, this, [this, widget](int cell) {
        for (SceneWidget* other : scenes_) {
            if (other != widget) {
                other->setMarkedCell(cell);
            }
        }
    });
    connect(widget, &SceneWidget::groupHovered, this, [this](int group) {
        for (SceneWidget* each : scenes_) {
            each->setSpotlight(group);
        }
    });
    connect(widget, &SceneWidget::cellsChosen, this,
            [this, widget](const CellSet& cells, Qt::KeyboardModifiers keys) { takeCells(*widget, cells, keys); });
    connect(widget, &SceneWidget::cellsTried, this, [this, widget](const CellSet& cells, Qt::KeyboardModifiers keys) {
        if (!cells.empty() && widget->content()->project.analysis.cells == document_.analysis().cells) {
            commands_.bench.feed.trySets(withCells(document_.selections(), roleOf(tool_), cells, combineFor(keys)));
        }
    });
    connect(widget, &SceneWidget::lassoEnded, &commands_.bench.feed, &ContentFeed::endTrial);
    connect(widget, &SceneWidget::menuRequested, this,
            [this, kind](const QPoint& where, const QString& name, const CellSet& cluster) {
                openMenu(kind, where, name, cluster);
            });
    connect(widget, &SceneWidget::geneChosen, this, [this](const QString& name) {
        document_.editView([&](ViewState& view) { showGenes(view, {name.toStdString()}); });
    });
    connect(widget, &SceneWidget::settingChosen, this,
            [this](const QString& option, const QString& value) { document_.setOption(option.toStdString(), value); });
    return widget;
}

QWidget* ExplorePage::makePortrait() {
    fitText_ = plainLabel({}, "small");
    fitText_->setObjectName("fit-text");
    fitText_->setContentsMargins(10, 2, 8, 6);
    fitText_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    return stacked(makeScene(ViewKind::Phase), fitText_, 1);
}

void ExplorePage::showContent() {
    const std::shared_ptr<const Content>& content = commands_.bench.feed.content();
    const std::shared_ptr<const Content> ofGenes = forGeneViews(content);
    for (const ViewInfo& view : allViews) {
        SceneWidget* each = scene(kindOf(view));
        // Only the maps have a legend that calls preliminary colours so. The plot of times has none to keep during a
        // first lasso, and says that it waits.
        const bool waits = kindOf(view) == ViewKind::Hitting && content && !content->of(ViewKind::Hitting);
        if (!content || !content->settled || mapsCells(kindOf(view)) || waits) {
            each->setContent(showsGene(kindOf(view)) ? withGenesFor(kindOf(view), ofGenes) : content);
        }
        // Until the results have caught up, a marker shows what was asked for.
        if (!document_.isOutdated()) {
            each->dropMarkers();
        }
    }
    const bool oneGene = content && content->genes.size() == 1 && content->project.analysis.clock;
    if (oneGene) {
        // A good fit needs no reason, which leaves room to say how the portrait is read.
        const GeneContent& gene = *content->genes[0];
        fitText_->setText(
            gene.summary.rank == 0
                ? (captionOf(ViewKind::Phase, *content) + '\n' + gene.description.section('\n', 1)).trimmed()
                : gene.description);
    }
    fitText_->setVisible(oneGene);
}

void ExplorePage::showView() {
    const ViewState& view = document_.view();
    maps_->setCurrentIndex(view.space.shown ? 1 : 0);
    setFocusProxy(maps_->currentWidget());
    scene(ViewKind::Phase)->parentWidget()->setVisible(!document_.analysis().lacksVelocity());
    if (tool_ == Tool::Lineage && (view.overlay != Overlay::Lineages || view.space.shown || !view.split.empty())) {
        chooseTool(Tool::Pan);
    }
    if (scene(ViewKind::Embedding)->camera() != view.camera) {
        scene(ViewKind::Embedding)->setCamera(view.camera);
    }
}

void ExplorePage::takeCells(const SceneWidget& scene, const CellSet& cells, Qt::KeyboardModifiers modifiers) {
    if (cells.empty()) {
        emit commands_.bench.told("That lasso held no cells, so nothing changed.");
        return;
    }
    document_.chooseCells(roleOf(tool_), ChosenCells({}, cells, scene.content()->project.analysis).in(document_),
                          combineFor(modifiers));
}

void ExplorePage::openMenu(ViewKind kind, const QPoint& where, const QString& name, const CellSet& cluster) {
    auto* menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    if (!cluster.empty()) {
        if (!document_.selections().selected.empty()) {
            menu->addMenu(commands_.submenu("selection"));
            menu->addSeparator();
        }
        menu->addAction(menuText(name) + ", " + counted(std::ssize(cluster), "cell"))->setEnabled(false);
        fillClusterMenu(menu, commands_, {name, cluster, scene(kind)->content()->project.analysis});
    } else if (kind == ViewKind::Dots) {
        menu->addAction(commands_.action("dot-genes"));
    } else if (mapsCells(kind)) {
        for (const char* id :
             {"colour", "flow", "embedding", "split", "selection", "target", "taboo", "lineages", "ends"}) {
            menu->addMenu(commands_.submenu(id));
        }
    } else if (kind == ViewKind::Heatmap) {
        menu->addAction("Show &my own genes…", menu, [this] { askForCascadeGenes(commands_); });
    } else if (showsGene(kind) && !document_.analysis().lacksVelocity()) {
        menu->addAction(commands_.action("paper-fit"));
        menu->addAction(commands_.action("cell-band"));
    } else if (kind == ViewKind::Bandwidth) {
        menu->addAction("Use the &best bandwidth", menu, [this] { document_.setOption("epsilon", "0"); });
    }
    if (const char* options = viewInfo(kind).options) {
        menu->addMenu(commands_.submenu(options));
    }
    menu->addSeparator();
    menu->addAction(commands_.action("reset-zoom"));
    menu->addAction("E&xport this view…", menu, [this, kind] { openExportDialog(kind); })
        ->setEnabled(commands_.analysed());
    menu->popup(where);
}

void ExplorePage::openExportDialog(ViewKind kind) {
    // It is kept, so that the next figure has the look of the last.
    if (exportDialog_ == nullptr) {
        exportDialog_ = new ExportDialog(commands_, [this](ViewKind view) { return scene(view)->camera(); });
    }
    prepareSpaceFigures();
    exportDialog_->openFor(kind == ViewKind::Embedding && document_.view().space.shown ? ViewKind::Space : kind);
}

} // namespace veloscope
