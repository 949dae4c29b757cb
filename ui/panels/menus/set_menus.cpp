#include "ui/panels/menus/set_menus.h"

#include "core/data/set_algebra.h"
#include "core/io/counts/layer_names.h"
#include "core/preprocess/groups.h"
#include "core/project/cell_sets.h"
#include "core/project/tables.h"
#include "ui/model/document/cluster_editing.h"
#include "ui/model/document/end_edits.h"
#include "ui/model/document/lineage_edits.h"
#include "ui/model/document/quality_edits.h"
#include "ui/model/document/view_rules.h"
#include "ui/panels/dialogs/dialogs.h"
#include "ui/panels/menus/explore_menus.h"
#include "ui/panels/menus/menus.h"
#include "ui/panels/parts/prompts.h"
#include "ui/panels/parts/widgets.h"

namespace veloscope {
namespace {

void askToSaveSet(Commands& commands, const ChosenCells& chosen) {
    Document& document = commands.document;
    askForName(commands.window, "Save as a named set", chosen.name(), [&document, chosen](const QString& name) {
        Selections selections = document.selections();
        selections.saved.push_back({freeSetName(selections, name.toStdString()), chosen.in(document)});
        document.setSelections("saving a set", selections);
    });
}

void askToExportSet(Commands& commands, const ChosenCells& chosen) {
    askWhereToSave(commands.window, "Export cell names", fileNameFrom(chosen.name()), {"Cell names (*.txt)"},
                   [&commands, analysis = commands.document.analysis(),
                    cells = chosen.in(commands.document)](const std::filesystem::path& file) {
                       commands.bench.write(file,
                                            [=](const Progress&) { exportCellNames(analysis.data(), cells, file); });
                   });
}

/// For data without a direction of their own.
void offerStarts(Commands& commands) {
    Document& document = commands.document;
    auto* menu = new QMenu(commands.window);
    menu->setObjectName("starts");
    menu->setAttribute(Qt::WA_DeleteOnClose);
    forEachCluster(menu->addMenu("In a &cluster"), document.analysis(),
                   [&](QMenu* group, const QString& text, const auto& cells) {
                       group->addAction(text, group, [&document, cells] { setRoots(document, cells().in(document)); });
                   });
    QMenu* times = menu->addMenu("At the first &time point of");
    for (const Column* column : columnsInRole(document.analysis().data(), ColumnRole::TimePoint)) {
        times->addAction(menuText(toQt(column->name)), times,
                         [&document, name = toQt(column->name)] { document.setOption("time-column", name); });
    }
    times->menuAction()->setVisible(!times->isEmpty());
    menu->addAction("In cells that I &select", commands.action("select-lasso"), &QAction::trigger);
    menu->addAction("Let me &draw the lineages", commands.action("edit-lineages"), &QAction::trigger);
    menu->popup(QCursor::pos());
}

void addRoleChoices(QMenu* menu, Commands& commands, const ChosenCells& chosen) {
    Document& document = commands.document;
    const auto add = [&](const QString& text, SetRole role, Combine how) {
        menu->addAction(text, menu,
                        [&document, chosen, role, how] { document.chooseCells(role, chosen.in(document), how); });
    };
    add("Make it the &target", SetRole::Target, Combine::Replace);
    if (!document.selections().target.empty()) {
        add("Add to the target", SetRole::Target, Combine::Add);
    }
    add("Make it ta&boo", SetRole::Taboo, Combine::Replace);
    if (!document.selections().taboo.empty()) {
        add("Add to the taboo set", SetRole::Taboo, Combine::Add);
    }
    menu->addAction("Suggest taboo with this as the &other fate", menu,
                    [&commands, chosen] { commands.bench.advisor.suggestTaboo(chosen.in(commands.document)); })
        ->setEnabled(commands.targeted());
    menu->addSeparator();
}

void addUses(QMenu* menu, Commands& commands, const ChosenCells& chosen) {
    Workbench& bench = commands.bench;
    menu->addAction("Show the &genes that drive these cells", menu,
                    [&bench, chosen] { bench.advisor.findDrivers(chosen.name(), chosen.in(bench.document)); })
        ->setVisible(!bench.document.analysis().lacksVelocity());
    menu->actions().back()->setEnabled(commands.analysed());
    menu->addAction("Start the &lineages here (roots)", menu,
                    [&bench, chosen] { setRoots(bench.document, chosen.in(bench.document)); });
    menu->addAction("Make it an e&nd (a fate)", menu,
                    [&bench, chosen] {
                        const bool unnamed = chosen.name() == "Target" || chosen.name() == "Taboo" ||
                                             chosen.name() == "Selection" ||
                                             isCluster(bench.document.analysis(), chosen.name().toStdString(),
                                                       chosen.in(bench.document));
                        addEnd(bench.document, unnamed ? "" : chosen.name().toStdString(), chosen.in(bench.document));
                    })
        ->setEnabled(commands.analysed());
    menu->addAction("Add a branc&h to it", menu,
                    [&bench, chosen] { addBranchTo(bench.document, chosen.in(bench.document)); })
        ->setEnabled(commands.action("edit-lineages")->isEnabled());
    menu->addSeparator();
    if (const auto& cells = bench.document.analysis().cells;
        cells && !intersectionOf(chosen.in(bench.document), cells->flagged).empty()) {
        menu->addAction("Keep the flagged ones as s&ound", menu,
                        [&bench, chosen] { keepAsSound(bench.document, chosen.in(bench.document)); });
    }
    menu->addAction("&Keep only these cells…", menu, [&commands, chosen] { askToNarrow(commands, chosen, false); });
    menu->addAction("Dro&p these cells…", menu, [&commands, chosen] { askToNarrow(commands, chosen, true); });
    menu->addSeparator();
    menu->addAction("E&xport cell names…", menu, [&commands, chosen] { askToExportSet(commands, chosen); });
}

void chooseFromFiles(Commands& commands, SetRole role, const Paths& files) {
    Workbench& bench = commands.bench;
    const Analysis analysis = commands.document.analysis();
    const auto job = [&bench, analysis, role, files](const Progress&, const Runner::Post&) -> Runner::Reply {
        std::vector<std::string> names;
        for (const std::filesystem::path& file : files) {
            std::ranges::move(readCellNames(file), std::back_inserter(names));
        }
        const NameMatch match = cellsListed(analysis, names);
        if (match.cells.empty()) {
            throw Error("No name in the file is that of a cell here. Give one name a line, such as " +
                        analysis.data().cellNames[0] + '.');
        }
        return [&bench, analysis, role, match] {
            bench.document.chooseCells(role, ChosenCells({}, match.cells, analysis).in(bench.document));
            if (!match.unknown.empty()) {
                emit bench.told(QString("Found %1. Not found: %2, such as %3.")
                                    .arg(counted(std::ssize(match.cells), "cell"),
                                         counted(std::ssize(match.unknown), "name"), toQt(match.unknown[0]).left(60)));
            }
        };
    };
    bench.advisor.runner().start(job, [&bench](const QString& message) { emit bench.failed(message); });
}

} // namespace

void askToRenameSet(Commands& commands, const std::string& name) {
    Document& document = commands.document;
    askForName(commands.window, "Rename the set", toQt(name), [&document, name](const QString& wish) {
        Selections selections = document.selections();
        for (NamedSet& set : selections.saved) {
            if (set.name == name && wish != toQt(name)) {
                set.name = freeSetName(selections, wish.toStdString());
            }
        }
        document.setSelections("renaming a set", selections);
    });
}

void deleteSet(Document& document, const std::string& name) {
    Selections selections = document.selections();
    std::erase_if(selections.saved, [&](const NamedSet& set) { return set.name == name; });
    document.setSelections("deleting a set", selections);
}

void fillClusterMenu(QMenu* menu, Commands& commands, const ChosenCells& cluster) {
    addExploration(menu, commands, cluster);
    addRoleChoices(menu, commands, cluster);
    addUses(menu, commands, cluster);
    menu->addAction("&Save as a named set…", menu, [&commands, cluster] { askToSaveSet(commands, cluster); });
}

void fillSavedSetMenu(QMenu* menu, Commands& commands, const std::string& name) {
    if (const NamedSet* set = findNamed(commands.document.selections().saved, name)) {
        const ChosenCells chosen(toQt(name), set->cells, commands.document.analysis());
        addExploration(menu, commands, chosen);
        addRoleChoices(menu, commands, chosen);
        addUses(menu, commands, chosen);
        menu->addAction("&Rename…", menu, [&commands, name] { askToRenameSet(commands, name); });
        menu->addAction("&Delete", menu, [&commands, name] { deleteSet(commands.document, name); });
    }
}

void fillRoleMenu(QMenu* menu, Commands& commands, SetRole role) {
    Document& document = commands.document;
    menu->addMenu(liveMenu("From a &cluster", menu, [&document, role](QMenu* clusters) {
        forEachCluster(clusters, document.analysis(), [&](QMenu* group, const QString& text, const auto& cells) {
            group->addAction(text, group,
                             [&document, role, cells] { document.chooseCells(role, cells().in(document)); });
        });
    }));
    menu->addAction("From a &range of values…", menu, [&commands, role] { openRangeDialog(commands, role); });
    menu->addAction("From a &file of cell names…", menu, [&commands, role] {
        askForFiles(commands.window, "Read cell names", "Cell names (*.txt *.csv *.tsv *.xlsx)",
                    [&commands, role](const Paths& files) { chooseFromFiles(commands, role, files); });
    });
    const CellSet& cells = cellsOf(document.selections(), role);
    if (!cells.empty()) {
        const ChosenCells chosen(role == SetRole::Target  ? "Target"
                                 : role == SetRole::Taboo ? "Taboo"
                                                          : "Selection",
                                 cells, document.analysis());
        menu->addSeparator();
        addExploration(menu, commands, chosen);
        if (role == SetRole::Selection) {
            addRoleChoices(menu, commands, chosen);
        }
        addUses(menu, commands, chosen);
        menu->addAction("&Save as a named set…", menu, [&commands, chosen] { askToSaveSet(commands, chosen); });
        menu->addAction("Cl&ear", menu, [&document, role] { document.chooseCells(role, {}); });
    }
}

void addCellCommands(Commands& commands, QMenu* menu) {
    Document& document = commands.document;
    Advisor& advisor = commands.bench.advisor;
    const auto addLive = [&](const char* id, const QString& title, const std::function<void(QMenu*)>& fill) {
        const auto fillIfOpen = [&document, fill](QMenu* live) {
            if (document.isOpen()) {
                fill(live);
            }
        };
        commands.addSubmenu(menu, id, liveMenu(title, commands.window, fillIfOpen), commands.exploring);
    };
    addLive("selection", "Select&ion", [&](QMenu* live) { fillRoleMenu(live, commands, SetRole::Selection); });
    addSelectionCommands(commands, menu);
    addLive("target", "Tar&get set", [&](QMenu* live) { fillRoleMenu(live, commands, SetRole::Target); });
    addLive("taboo", "Tab&oo set", [&](QMenu* live) { fillRoleMenu(live, commands, SetRole::Taboo); });
    addLive("clusters", "&Clusters", [&](QMenu* live) {
        forEachCluster(live, document.analysis(), [&](QMenu* group, const QString& text, const auto& cells) {
            group->addMenu(
                liveMenu(text, group, [&commands, cells](QMenu* one) { fillClusterMenu(one, commands, cells()); }));
        });
        addClusterChoices(live, commands);
    });
    addEndCommands(commands, menu);
    addLive("saved-sets", "&Named sets", [&](QMenu* live) {
        for (const NamedSet& set : document.selections().saved) {
            live->addMenu(liveMenu(menuText(toQt(set.name)), live, [&commands, name = set.name](QMenu* one) {
                fillSavedSetMenu(one, commands, name);
            }));
        }
    });
    menu->addSeparator();
    const Condition anyTarget = [&] { return commands.exploring() && !document.selections().target.empty(); };
    commands.add(menu, {"save-target", "&Save the target as a named set…",
                        [&] { askToSaveSet(commands, {"Target", document.selections().target, document.analysis()}); },
                        anyTarget});
    commands.add(
        menu, {"clear-sets",
               "C&lear target and taboo",
               [&] {
                   document.setSelections("clearing both sets",
                                          {{}, {}, document.selections().saved, document.selections().selected});
               },
               [&, anyTarget] { return anyTarget() || (commands.exploring() && !document.selections().taboo.empty()); },
               {"Ctrl+Shift+A"}});
    // Only the guide and the sidebar have buttons for these two.
    menu->removeAction(commands.add(
        menu, {"choose-start", "Choose where the cells start", [&] { offerStarts(commands); }, commands.analysed}));
    menu->removeAction(commands.add(
        menu, {"about-velocity", "How to get velocity",
               [&] {
                   showText(commands.window, "How to get velocity",
                            toQt(howToCountBothLayers()) +
                                "\n\nWithout them Veloscope still finds the lineages. Once you say where the cells "
                                "start, it gives pseudotime, fates, hitting times, trends and comparisons.");
               },
               commands.exploring}));
    commands.add(menu, {"clear-roots", "Let the data choose the &roots", [&] { setRoots(document, {}); },
                        [&] { return commands.exploring() && !document.settings().roots.empty(); }});
    menu->addSeparator();
    commands.add(menu, {"suggest-targets",
                        "S&uggest targets",
                        [&] { advisor.suggestTargets(); },
                        commands.analysed,
                        {"Ctrl+T"},
                        nullptr,
                        "Keep each end as a named set, and make the likeliest the target"});
    commands.add(menu, {"suggest-taboo",
                        "Suggest ta&boo",
                        [&] { advisor.suggestTaboo(document.selections().taboo); },
                        commands.targeted,
                        {"Ctrl+B"},
                        nullptr,
                        "Propose the branches that compete with the target: those toward the taboo cells if there "
                        "are any, else toward the walk's other ends"});
    commands.add(menu, {"avoid-fates",
                        "&Make the other fates taboo",
                        [&] { advisor.avoidOtherFates(); },
                        commands.targeted,
                        {"Ctrl+Shift+B"},
                        nullptr,
                        "Suggest taboo and accept the suggestion, in one step"});
    const Condition suggested = [&] { return commands.exploring() && document.suggestion(); };
    commands.add(menu, {"accept-suggestion",
                        "&Accept the suggestion",
                        [&] { advisor.acceptSuggestion(); },
                        suggested,
                        {"Ctrl+Return"}});
    commands.add(menu, {"edit-suggestion",
                        "&Edit the suggestion",
                        [&] {
                            advisor.acceptSuggestion();
                            commands.action("taboo-lasso")->trigger();
                        },
                        suggested,
                        {},
                        nullptr,
                        "Accept it, and add or remove cells with the taboo lasso"});
    commands.add(menu,
                 {"drop-suggestion", "&Dismiss the suggestion", [&] { document.setSuggestion(nullptr); }, suggested});
}

} // namespace veloscope
