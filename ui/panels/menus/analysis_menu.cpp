#include "core/io/tables/columns.h"
#include "ui/panels/dialogs/dialogs.h"
#include "ui/panels/menus/menus.h"
#include "ui/panels/parts/prompts.h"
#include "ui/panels/parts/widgets.h"

namespace veloscope {

void addEditCommands(Commands& commands, QMenu* menu) {
    Document& document = commands.document;
    QAction* undo = commands.add(
        menu, {"undo",
               "Undo",
               [&] { document.history().canUndo() ? document.undo() : document.returnToAllCells(); },
               [&] { return commands.exploring() && (document.history().canUndo() || document.isSubset()); },
               {"Ctrl+Z"},
               "undo"});
    QAction* redo = commands.add(menu, {"redo",
                                        "Redo",
                                        [&] { document.redo(); },
                                        [&] { return commands.exploring() && document.history().canRedo(); },
                                        {"Ctrl+Shift+Z"},
                                        "redo"});
    redo->setShortcuts({redo->shortcut(), QKeySequence("Ctrl+Y")});
    commands.follow(menu, [&document, undo, redo] {
        undo->setText("&Undo " + (document.isSubset() && !document.history().canUndo()
                                      ? "dropping cells"
                                      : menuText(document.history().undoLabel())));
        redo->setText("&Redo " + menuText(document.history().redoLabel()));
    });
}

void addAnalysisCommands(Commands& commands, QMenu* menu) {
    Workbench& bench = commands.bench;
    Document& document = commands.document;
    const Condition unfinished = [&] {
        return commands.exploring() && !document.runner().busy() &&
               (document.isOutdated() || !document.analysis().complete());
    };
    commands.add(menu, {"recompute", "&Recompute", [&] { document.recompute(); }, unfinished, {"F5"}});
    commands.add(menu, {"cancel", "&Cancel", [&] { bench.cancel(); }, [&] { return bench.canCancel(); }, {"Ctrl+."}});
    commands.add(menu, {"revert-settings", "Go back to the settings of the results &shown",
                        [&] { document.setSettings("return to earlier settings", document.analysis().settings); },
                        [&] { return commands.exploring() && document.isOutdated(); }});
    commands.add(menu, {"default-settings", "Use the &default settings",
                        [&] {
                            Settings settings = defaultSettings(*document.analysis().input);
                            settings.ownClusters = document.settings().ownClusters;
                            settings.lineageEdits = document.settings().lineageEdits;
                            document.setSettings("default settings", settings);
                        },
                        commands.exploring});
    commands.add(
        menu, {"update-analysis",
               "Bring the analysis &up to date",
               [&] { document.setSettings("update of the analysis", updatedSettings(document.settings())); },
               [&] { return commands.analysed() && document.analysis().predatesLineages() && !document.isOutdated(); },
               {},
               nullptr,
               "Redo this older project with lineages, half-lives and today's trust"});
    commands.add(menu, {"open-refused", "Try the refused data with &other settings",
                        [&] { document.openRefusedData(); }, [&] { return document.hasRefusedData(); }});
    menu->addSeparator();
    commands.add(menu, {"analyse-target",
                        "Re-analyse only the &target cells",
                        [&] { bench.opener.analyseOnly(document.selections().target); },
                        [&] { return commands.exploring() && !document.selections().target.empty(); },
                        {},
                        nullptr,
                        "Start again with only the cells in the target lasso"});
    commands.add(menu, {"all-cells", "Back to &all cells", [&] { document.returnToAllCells(); },
                        [&] { return commands.exploring() && document.isSubset(); }});
    const auto fillWithLabelColumns = [&](QMenu* columns) {
        for (const Column& column : document.analysis().data().cellColumns) {
            if (couldBeCategories(column)) {
                columns->addAction(menuText(toQt(column.name)), columns,
                                   [&bench, name = column.name] { bench.opener.treatAsCategories(name); });
            }
        }
    };
    commands.addSubmenu(menu, "categories",
                        liveMenu("Treat a numeric column as &labels", commands.window, fillWithLabelColumns),
                        commands.exploring);
    addSampleCommands(commands, menu);
    menu->addSeparator();
    commands.add(menu, {"target-drivers",
                        "&Genes that drive the target cells",
                        [&] { bench.advisor.findDrivers("the target", document.selections().target); },
                        [&] { return commands.targeted() && !document.analysis().lacksVelocity(); },
                        {"Ctrl+D"},
                        nullptr,
                        "Rank the genes by how much they push the target cells along their arrows"});
    commands.add(menu, {"cluster-times",
                        "Times &between clusters…",
                        [&] { openClusterTimes(commands); },
                        [&] { return commands.analysed() && clustersOf(document.analysis()) != nullptr; },
                        {},
                        nullptr,
                        "A table of the mean steps from each cluster to each other"});
    menu->addSeparator();
    commands.add(menu, {"import-report", "&What was read…",
                        [&] { showText(commands.window, "What was read", toQt(describe(document.report()))); },
                        [&] {
                            const ImportReport& report = document.report();
                            return commands.exploring() && !(report.samples.empty() && report.annotations.empty());
                        }});
    commands.add(menu, {"warnings", "War&nings…",
                        [&] { showText(commands.window, "Warnings", document.warnings().join("\n\n")); },
                        [&] { return commands.exploring() && !document.warnings().isEmpty(); }});
}

} // namespace veloscope
