#include "ui/panels/menus/explore_menus.h"

#include "core/project/cell_sets.h"
#include "core/project/cluster_edits.h"
#include "ui/model/content/colouring.h"
#include "ui/model/document/cluster_editing.h"
#include "ui/panels/dialogs/dialogs.h"
#include "ui/panels/menus/set_menus.h"
#include "ui/panels/parts/prompts.h"
#include "ui/panels/parts/widgets.h"

#include <QColorDialog>

namespace veloscope {
namespace {

void askToMakeCluster(Commands& commands, const ChosenCells& chosen) {
    askForName(commands.window, "Make these cells a cluster", {},
               [&document = commands.document, chosen](const QString& name) {
                   const CellSet rows = toInputRows({chosen.in(document), {}, {}}, document.analysis()).target;
                   editClusters(document, "making a cluster",
                                [&](Column& clusters) { assignToCluster(clusters, rows, name.toStdString()); });
               });
}

void askForClusterColour(Commands& commands, const ChosenCells& cluster, Rgb colour) {
    auto* dialog = new QColorDialog(QColor(colour), commands.window);
    QObject::connect(dialog, &QColorDialog::colorSelected, dialog,
                     [&document = commands.document, cluster](const QColor& chosen) {
                         editClusters(document, "recolouring a cluster", [&](Column& clusters) {
                             recolourCluster(clusters, cluster.name().toStdString(), chosen.name().toStdString());
                         });
                     });
    openOnce(dialog);
}

void addClusterEdits(QMenu* menu, Commands& commands, const ChosenCells& cluster) {
    Document& document = commands.document;
    const auto rename = [&document, cluster](const QString& label, const QString& name) {
        editClusters(document, label, [&](Column& clusters) {
            renameCluster(clusters, cluster.name().toStdString(), name.toStdString());
        });
    };
    menu->addAction("&Rename the cluster…", menu, [&commands, cluster, rename] {
        askForName(commands.window, "Rename the cluster", cluster.name(),
                   [rename](const QString& name) { rename("renaming a cluster", name); });
    });
    const Column& clusters = *clustersOf(document.analysis());
    QMenu* others = menu->addMenu("Merge &into");
    for (const QString& name : toQtList(clusters.categories)) {
        if (name != cluster.name()) {
            others->addAction(menuText(name), others, [rename, name] { rename("merging clusters", name); });
        }
    }
    const Rgb colour = colourByColumn(clusters).swatches[clusters.codes[cluster.in(document).front()]].colour;
    menu->addAction("&Colour…", menu, [&commands, cluster, colour] { askForClusterColour(commands, cluster, colour); });
}

void fillAgainstSets(QMenu* menu, Workbench& bench, const ChosenCells& chosen) {
    const Analysis& analysis = bench.document.analysis();
    const auto add = [&](QMenu* group, const QString& text, const std::function<ChosenCells()>& other) {
        if (text != menuText(chosen.name())) {
            group->addAction(text, group, [&bench, chosen, other] { bench.explorer.findMarkers(chosen, other()); });
        }
    };
    const Selections& selections = bench.document.selections();
    std::vector<NamedSet> sets{
        {"Selection", selections.selected}, {"Target", selections.target}, {"Taboo", selections.taboo}};
    sets.insert(sets.end(), selections.saved.begin(), selections.saved.end());
    for (const NamedSet& set : sets) {
        if (!set.cells.empty()) {
            add(menu, menuText(toQt(set.name)),
                [other = ChosenCells(toQt(set.name), set.cells, analysis)] { return other; });
        }
    }
    menu->addSeparator();
    forEachCluster(menu, analysis, add);
}

} // namespace

void forEachCluster(QMenu* menu, const Analysis& analysis,
                    const std::function<void(QMenu*, const QString&, const std::function<ChosenCells()>&)>& add) {
    const Column* clusters = clustersOf(analysis);
    const QStringList names = clusters != nullptr ? toQtList(clusters->categories) : QStringList();
    addByName(menu, names, mostMenuEntries, [&](QMenu* group, int code) {
        const QString& name = names[code];
        add(group, menuText(name), [=] { return ChosenCells(name, cellsInCategory(*clusters, code), analysis); });
    });
}

void addExploration(QMenu* menu, Commands& commands, const ChosenCells& chosen) {
    Workbench& bench = commands.bench;
    Document& document = commands.document;
    const CellSet cells = chosen.in(document);
    const auto select = [&document, chosen](QMenu* into, const QString& text, Combine how) {
        into->addAction(text, into, [&document, chosen, how] {
            document.chooseCells(SetRole::Selection, chosen.in(document), how);
        });
    };
    if (const CellSet& selected = document.selections().selected; selected.empty()) {
        select(menu, "Select", Combine::Replace);
    } else if (selected != cells) {
        QMenu* ways = menu->addMenu("Select");
        select(ways, "&Only these", Combine::Replace);
        select(ways, "&Add to the selection", Combine::Add);
        select(ways, "&Subtract from the selection", Combine::Subtract);
        select(ways, "&Intersect with the selection", Combine::Intersect);
    }
    if (document.analysis().layout) {
        menu->addAction("Show their &marker genes", menu, [&bench, chosen] { bench.explorer.findMarkers(chosen); });
        menu->addMenu(liveMenu("Marker genes against", menu,
                               [&bench, chosen](QMenu* live) { fillAgainstSets(live, bench, chosen); }));
        menu->addSeparator();
        if (isCluster(document.analysis(), chosen.name().toStdString(), cells)) {
            addClusterEdits(menu, commands, chosen);
        } else {
            menu->addAction("Make them a cluster…", menu, [&commands, chosen] { askToMakeCluster(commands, chosen); });
        }
        menu->addAction("Find clusters among them…", menu, [&commands, chosen] { askToRecluster(commands, chosen); });
    }
    menu->addSeparator();
}

void addClusterChoices(QMenu* menu, Commands& commands) {
    Document& document = commands.document;
    if (!document.analysis().layout) {
        return;
    }
    menu->addSeparator();
    menu->addAction("&Order…", menu, [&commands] { askToOrderClusters(commands); })
        ->setEnabled(clustersOf(document.analysis()) != nullptr);
    menu->addAction("&Find all anew…", menu, [&commands, &document] {
        askToRecluster(commands, {{}, allIndices(document.analysis().data().cellCount()), document.analysis()});
    });
    menu->addAction("&Discard my edits", menu,
                    [&document] {
                        Settings settings = document.settings();
                        settings.ownClusters = nullptr;
                        document.setSettings("discarding the edits of clusters", settings);
                    })
        ->setEnabled(document.settings().ownClusters != nullptr);
}

void addSelectionCommands(Commands& commands, QMenu* menu) {
    Document& document = commands.document;
    const Condition laidOut = [&] { return commands.exploring() && document.analysis().layout; };
    const Condition any = [&, laidOut] { return laidOut() && !document.selections().selected.empty(); };
    const auto selection = [&] {
        return ChosenCells("Selection", document.selections().selected, document.analysis());
    };
    commands.add(menu, {"selection-markers",
                        "&What are the selected cells?",
                        [&, selection] { commands.bench.explorer.findMarkers(selection()); },
                        any,
                        {"Ctrl+G"},
                        nullptr,
                        "List the genes that set them apart from the rest"});
    commands.add(menu,
                 {"clear-selection", "Select nothing", [&] { document.chooseCells(SetRole::Selection, {}); }, any});
    commands.add(menu, {"dot-genes", "Dot plot of genes…", [&] { askForDotGenes(commands); },
                        [&, laidOut] { return laidOut() && clustersOf(document.analysis()) != nullptr; }});
    const auto offerUses = [&, selection] {
        auto* uses = new QMenu(commands.window);
        uses->setAttribute(Qt::WA_DeleteOnClose);
        fillClusterMenu(uses, commands, selection());
        uses->popup(QCursor::pos());
    };
    // Only the guide has a button for it; the menu bar has the same entries under Selection.
    menu->removeAction(commands.add(menu, {"selection-uses", "Use the selection", offerUses, any}));
    menu->addSeparator();
}

} // namespace veloscope
