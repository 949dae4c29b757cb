#include "ui/panels/menus/file_menu.h"

#include "core/simulate/examples.h"
#include "ui/model/files/recent_files.h"
#include "ui/panels/menus/menus.h"
#include "ui/panels/parts/widgets.h"

namespace veloscope {
namespace {

constexpr auto countsFilter =
    "Counts, projects and tables (*.h5ad *.loom *.rds *.RData *.rda *.mtx *.csv *.tsv *.txt *.xlsx *.gz *.json)";

} // namespace

QString recentTitle(const QStringList& files) { return titleOf(toPath(files[0]), files.size() - 1); }

FileMenu::FileMenu(Commands& commands, QMenu* menu)
    : commands_(commands), bench_(commands.bench), document_(commands.document) {
    QObject::connect(&bench_, &Workbench::changedOnDisk, menu,
                     [this](const SaveRequest& agreed) { askAboutChanges(agreed); });
    QObject::connect(&bench_, &Workbench::wouldLose, menu,
                     [this](const SaveRequest& agreed) { askAboutLosses(agreed); });
    addOpenCommands(menu);
    menu->addSeparator();
    commands.add(menu, {"add-samples",
                        "Add sa&mples…",
                        [this] {
                            askForFiles(commands_.window, "Add samples", countsFilter,
                                        [this](const Paths& paths) { bench_.opener.addSamples(paths); });
                        },
                        [this] {
                            return commands_.exploring() && document_.source().example.empty() &&
                                   document_.source().onlyCells.empty() && !document_.isSubset();
                        },
                        {},
                        nullptr,
                        "Stack more count files on these cells, and analyse them together"});
    commands.add(menu, {"attach",
                        "Attach a&nnotations…",
                        [this] {
                            askForFiles(
                                commands_.window, "Attach labels or an embedding",
                                "Tables and objects (*.csv *.tsv *.txt *.xlsx *.gz *.h5ad *.loom *.rds *.RData *.rda)",
                                [this](const Paths& paths) { bench_.opener.attach(paths); });
                        },
                        commands.exploring,
                        {},
                        nullptr,
                        "Take labels or an embedding from a table, an R object or another h5ad"});
    menu->addSeparator();
    commands.add(menu, {"save",
                        "&Save",
                        [this] { save({}); },
                        commands.analysed,
                        {"Ctrl+S"},
                        "save",
                        "Save results, settings and sets as one h5ad"});
    commands.add(menu, {"save-as", "Save &as…", [this] { saveAs({}); }, commands.analysed, {"Ctrl+Shift+S"}});
    menu->addSeparator();
    addExportCommands(commands, menu);
    menu->addSeparator();
    commands.add(menu, {"close",
                        "&Close project",
                        [this] { whenWorkIsSafe([this] { document_.close(); }); },
                        commands.exploring,
                        {"Ctrl+W"}});
    commands.add(menu, {"quit", "&Quit", [this] { commands_.window->close(); }, {}, {"Ctrl+Q"}});
}

void FileMenu::addOpenCommands(QMenu* menu) {
    QWidget* window = commands_.window;
    const auto openThem = [this](const Paths& paths) { open(paths); };
    commands_.add(menu, {"open",
                         "&Open…",
                         [=] { askForFiles(window, "Open", countsFilter, openThem); },
                         {},
                         {"Ctrl+O"},
                         "open",
                         "Open counts, with any tables of labels, or a project"});
    commands_.add(menu, {"open-folder",
                         "Open &folder…",
                         [=] { askForFolder(window, "Open a folder", openThem); },
                         {},
                         {"Ctrl+Shift+O"},
                         nullptr,
                         "Open the output of STARsolo, kb-python or alevin-fry"});
    const auto openAsStored = [this](const Paths& paths) {
        ImportOptions options;
        options.valuesAsStored = true;
        whenWorkIsSafe([this, paths, options] { bench_.opener.openFiles(paths, options); });
    };
    commands_.add(menu, {"open-as-stored", "Open without &preprocessing…",
                         [=] { askForFiles(window, "Open values as they are stored", countsFilter, openAsStored); }});
    menu->addMenu(liveMenu("Open &recent", window, [this](QMenu* recent) {
        for (const QStringList& files : recentFiles()) {
            recent->addAction(menuText(recentTitle(files)), recent, [this, files] { openRecent(files); })
                ->setToolTip(tipText(files.join('\n')));
        }
        if (!recent->isEmpty()) {
            recent->addSeparator();
            recent->addAction("Clear this list", recent, forgetRecent);
        }
    }));
    QMenu* list = menu->addMenu("Open e&xample");
    auto* tissues = new QMenu("Simulated &tissues", list);
    for (const Example& example : examples()) {
        (example.tissue ? tissues : list)
            ->addAction(toQt(example.title), list, [this, name = std::string(example.name)] { openExample(name); });
    }
    list->addMenu(tissues);

    QAction* recover = commands_.add(menu, {"recover", "Reco&ver unsaved work",
                                            [this] { whenWorkIsSafe([this] { bench_.recovery.recoverLeftover(); }); }});
    QAction* discard = commands_.add(
        menu, {"discard-leftover", "&Discard work left by a crash", [this] { bench_.recovery.discardLeftover(); }});
    const auto showIfLeftover = [this, recover, discard] {
        recover->setVisible(bench_.recovery.hasLeftover());
        discard->setVisible(bench_.recovery.hasLeftover());
    };
    QObject::connect(menu, &QMenu::aboutToShow, menu, showIfLeftover);
}

void FileMenu::open(const Paths& paths) {
    whenWorkIsSafe([this, paths] { bench_.opener.openFiles(paths); });
}

void FileMenu::openRecent(const QStringList& files) { open(mapped<std::filesystem::path>(files, toPath)); }

void FileMenu::openExample(const std::string& name) {
    whenWorkIsSafe([this, name] { bench_.opener.openExample(name); });
}

void FileMenu::drop(const Paths& paths) {
    if (commands_.showing()) {
        bench_.opener.attachOr(paths, [this, paths] { open(paths); });
    } else {
        open(paths);
    }
}

void FileMenu::whenWorkIsSafe(const std::function<void()>& then) {
    // Behind chosen cells waits the whole project, with work of its own.
    const auto next = [this, then] {
        if (document_.isSubset()) {
            document_.returnToAllCells();
            whenWorkIsSafe(then);
        } else {
            then();
        }
    };
    const QString title = titleOf(document_.source());
    if (!document_.hasUnsavedWork()) {
        next();
    } else if (document_.analysis().complete()) {
        askWhether(commands_.window, QString("Save your work on %1?\nIt is lost otherwise.").arg(title),
                   {{"&Save", [this, next] { save(next); }}, {"&Discard", next, true}});
    } else {
        askWhether(
            commands_.window,
            QString("The analysis of %1 has not finished, so your sets and settings cannot be saved yet.").arg(title),
            {{"&Discard", next, true}});
    }
}

void FileMenu::save(const std::function<void()>& then) {
    if (document_.file().empty()) {
        saveAs(then);
    } else {
        bench_.save(document_.file(), then);
    }
}

void FileMenu::saveAs(const std::function<void()>& then) {
    const QString name = fileStemOf(document_.source()) + (document_.source().project.empty() ? "_veloscope" : "");
    askWhereToSave(commands_.window, "Save the project", name, {"Veloscope project (*.h5ad)"},
                   [this, then](const std::filesystem::path& file) {
                       const auto write = [this, file, then] { bench_.save(file, then); };
                       if (bench_.isInput(file) && file != document_.file()) {
                           askWhether(
                               commands_.window,
                               QString("%1 is your input. The project may not hold all of it, such as barcodes that "
                                       "were dropped while reading. Replace it with the project?")
                                   .arg(fromPath(file.filename())),
                               {{"&Replace the input", write, true}});
                       } else {
                           write();
                       }
                   });
}

void FileMenu::askAboutChanges(const SaveRequest& agreed) {
    askWhether(commands_.window,
               QString("Another program has changed %1 since it was opened or saved here.\n\n"
                       "Reload shows the file as it is now, with your unsaved sets and settings.\n"
                       "Overwrite keeps what the other program added, but undoes its changes to the cells, counts, "
                       "columns and embeddings that are shown here.")
                   .arg(fromPath(agreed.file.filename())),
               {{"Save &elsewhere…", [this, agreed] { saveAs(agreed.then); }},
                {"&Reload", [this] { bench_.opener.reload(); }},
                {"&Overwrite", [this, agreed] { bench_.save(agreed); }, true}});
}

void FileMenu::askAboutLosses(const SaveRequest& agreed) {
    askWhether(commands_.window,
               QString("%1 would be saved without:\n\n• %2\n\nNothing has been written yet.")
                   .arg(fromPath(agreed.file.filename()), toQtList(agreed.acceptedLosses).join("\n• ")),
               {{"&Save without them", [this, agreed] { bench_.save(agreed); }, true}});
}

} // namespace veloscope
