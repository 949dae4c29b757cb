#include "core/data/name_lists.h"
#include "core/lineage/direction/routes.h"
#include "core/preprocess/groups.h"
#include "ui/model/content/colouring.h"
#include "ui/model/content/embedding.h"
#include "ui/model/content/wording.h"
#include "ui/model/document/view_rules.h"
#include "ui/panels/dialogs/dialogs.h"
#include "ui/panels/menus/menus.h"
#include "ui/panels/parts/widgets.h"

namespace veloscope {
namespace {

/// A choice that sets one member of the view.
template <class T>
void addViewChoice(QMenu* menu, Document& document, const QString& text, T ViewState::* member, const T& value) {
    addChoice(menu, text, document.view().*member == value,
              [&document, member, value] { document.editView([&](ViewState& view) { view.*member = value; }); });
}

void fillColourMenu(QMenu* menu, Document& document) {
    const Analysis& analysis = document.analysis();
    const auto add = [&](QMenu* into, ColourBy colourBy, const std::string& column = {}) {
        ViewState wanted = document.view();
        wanted.colourBy = colourBy;
        wanted.column = colourBy == ColourBy::Column ? column : wanted.column;
        const bool namesake =
            colourBy == ColourBy::Column && toQt(column).compare("clusters", Qt::CaseInsensitive) == 0;
        return addChoice(into, namesake ? "The file's clusters" : colouringTitle(wanted, analysis),
                         wanted == document.view(), [&document, wanted] {
                             document.editView([&](ViewState& view) {
                                 view.colourBy = wanted.colourBy;
                                 view.column = wanted.column;
                             });
                         });
    };
    add(menu, ColourBy::Clusters);
    std::vector<std::string> own;
    std::vector<std::string> ofQuality;
    for (const std::string& name : cellColumnNames(analysis)) {
        if (const Column* clusters = clustersOf(analysis); clusters != nullptr && clusters->name == name) {
            continue;
        }
        if (const CellResult* result = cellResultNamed(name); result == nullptr) {
            own.push_back(name);
        } else if (result->ofQuality && result->exists(analysis)) {
            ofQuality.push_back(name);
        } else if (result->worthShowing == nullptr || result->worthShowing(analysis)) {
            add(menu, ColourBy::Column, name);
        }
    }
    if (!ofQuality.empty()) {
        QMenu* quality = menu->addMenu("Quality");
        std::ranges::for_each(ofQuality, [&](const std::string& name) { add(quality, ColourBy::Column, name); });
    }
    if (analysis.fates && analysis.fates->ends.size() > 1) {
        add(menu, ColourBy::Fates);
        const std::vector<std::string> names = namesIn(analysis.fates->ends);
        addByName(menu->addMenu("One fate"), toQtList(names), mostMenuEntries, [&](QMenu* group, int end) {
            addChoice(group, toQt(names[end]),
                      document.view().colourBy == ColourBy::Fate && document.view().fate == names[end],
                      [&document, name = names[end]] {
                          document.editView([&](ViewState& view) {
                              view.colourBy = ColourBy::Fate;
                              view.fate = name;
                          });
                      });
        });
    }
    menu->addSeparator();
    for (const ColourBy layer : {ColourBy::Spliced, ColourBy::Unspliced, ColourBy::Velocity}) {
        if (!needsVelocity(layer) || !analysis.lacksVelocity()) {
            add(menu, layer)->setEnabled(!document.view().genes.empty());
        }
    }
    QAction* log = menu->addAction(
        "Log scale", menu, [&document] { document.editView([](ViewState& view) { view.logScale = !view.logScale; }); });
    log->setCheckable(true);
    log->setChecked(document.view().logScale);
    log->setEnabled(allowsLogScale(document.view().colourBy));
    menu->addSeparator();
    for (const HittingQuantity& quantity : hittingQuantities) {
        QAction* action = add(menu, quantity.colourBy);
        action->setToolTip(tipText(QString(quantity.meaning) + '\n' + quantity.symbol));
        action->setEnabled(!document.selections().target.empty());
    }
    if (document.suggestion()) {
        add(menu, ColourBy::TabooGap);
    }
    menu->addSeparator();
    QMenu* columns = own.size() > 10 ? menu->addMenu("Columns of the file") : menu;
    for (const std::string& name : own) {
        add(columns, ColourBy::Column, name);
    }
}

void fillFlowMenu(QMenu* menu, Commands& commands) {
    Document& document = commands.document;
    const ViewState& shown = document.view();
    const auto add = [&](const QString& text, FlowStyle flow, Overlay overlay) {
        return addChoice(menu, text, shown.overlay == overlay && (overlay != Overlay::None || shown.flow == flow),
                         [&document, flow, overlay] {
                             document.editView([&](ViewState& view) {
                                 view.flow = flow;
                                 view.overlay = overlay;
                             });
                         });
    };
    if (!document.analysis().lacksVelocity()) {
        add("Streamlines", FlowStyle::Streamlines, Overlay::None);
        add("Grid arrows", FlowStyle::Arrows, Overlay::None)->setEnabled(!shown.space.shown);
    }
    add("Lineages", shown.flow, Overlay::Lineages)->setEnabled(commands.action("show-lineages")->isEnabled());
    add("Paths between clusters", shown.flow, Overlay::Paths)
        ->setEnabled(!shown.space.shown && clustersOf(document.analysis()) != nullptr);
    add("No arrows", FlowStyle::None, Overlay::None);
}

void fillCascadeMenu(QMenu* menu, Document& document) {
    const std::vector<std::string> names =
        routeNames(document.analysis().trajectory(), clustersOf(document.analysis()));
    addByName(menu, toQtList(names), mostMenuEntries, [&](QMenu* group, int route) {
        addViewChoice(group, document, toQt(names[route]), &ViewState::fate, names[route]);
    });
}

void fillEmbeddingMenu(QMenu* menu, Commands& commands) {
    Document& document = commands.document;
    const int dimensions = document.view().space.shown ? 3 : 2;
    const std::string shown = chosenCoordinates(document.project(), dimensions).name;
    for (const auto& [key, values] : choosableCoordinates(document.analysis(), dimensions)) {
        const QString title = key == componentsName  ? "Computed components"
                              : key == spaceUmapName ? "3-D UMAP"
                                                     : toQt(key);
        addChoice(menu, title, key == shown, [&document, name = key, dimensions] {
            document.editView([&](ViewState& view) {
                (dimensions == 3 ? view.space.embedding : view.embedding) = name;
                view.camera = {};
            });
        });
    }
    if (document.analysis().layout && document.analysis().cells->components.columns() > 3) {
        menu->addSeparator();
        menu->addAction("&Choose the components…", menu, [&commands] { askForComponents(commands); });
    }
}

void fillSplitMenu(QMenu* menu, Document& document) {
    addViewChoice(menu, document, "Nothing", &ViewState::split, std::string());
    for (const std::string& name : groupColumnNames(document.analysis().data())) {
        addChoice(menu, toQt(name), document.view().split == name, [&document, name] {
            document.editView([&](ViewState& view) {
                view.split = name;
                view.space.shown = false; // it has only one panel
            });
        });
    }
}

void fillRateMenu(QMenu* menu, Document& document) {
    for (const Rate& rate : geneWording(document.analysis()).offered) {
        addChoice(menu, rate.name, &rate == &shownRate(document.project()),
                  [&document, &rate] { document.editView([&](ViewState& view) { view.rate = rate.key; }); });
    }
}

void fillAgainstMenu(QMenu* menu, Document& document) {
    for (const std::string& name : numericColumnNames(document.analysis())) {
        addViewChoice(menu, document, toQt(columnTitle(name)), &ViewState::hittingAgainst, name);
    }
}

void fillThemeMenu(QMenu* menu) {
    for (const auto& choice : {std::pair("As the desktop", Theme::Desktop), std::pair("Light", Theme::Light),
                               std::pair("Dark", Theme::Dark)}) {
        addChoice(menu, choice.first, storedTheme() == choice.second, [theme = choice.second] {
            storeTheme(theme);
            applyTheme(theme);
        });
    }
}

} // namespace

void addViewCommands(Commands& commands, QMenu* menu) {
    Document& document = commands.document;
    const auto addLive = [&](const char* id, const QString& title, void (*fill)(QMenu*, Document&)) {
        const auto fillIfOpen = [&document, fill](QMenu* live) {
            if (document.isOpen()) {
                fill(live, document);
            }
        };
        commands.addSubmenu(menu, id, liveMenu(title, commands.window, fillIfOpen), commands.exploring);
    };
    const auto addSwitch = [&](const char* id, const QString& text, bool ViewState::* member, const QString& help) {
        commands.add(menu, {id,
                            text,
                            [&document, member] {
                                document.editView([member](ViewState& view) { view.*member = !(view.*member); });
                            },
                            commands.exploring,
                            {},
                            nullptr,
                            help,
                            [&document, member] { return document.view().*member; }});
    };
    addLive("colour", "&Colour by", fillColourMenu);
    const auto addQuestion = [&](const char* id, const QString& text, const char* column, const char* keys,
                                 const QString& help) {
        const auto answer = [&document, column] {
            document.editView([column](ViewState& view) { showColumn(view, column); });
        };
        const Condition exists = [&commands, column] {
            return commands.analysed() && cellResultNamed(column)->exists(commands.document.analysis());
        };
        commands.add(menu, {id, text, answer, exists, {keys}, nullptr, help});
    };
    addQuestion("termini", "Where cells &start and end", "latent_time", "Ctrl+L",
                "Colour by latent time, and mark its start and ends");
    addQuestion("evidence", "Where the e&vidence is", "local_trust", "Ctrl+Shift+L",
                "Colour by the evidence for a direction in each region");
    commands.addSubmenu(menu, "flow",
                        liveMenu("&Arrows", commands.window,
                                 [&commands](QMenu* live) {
                                     fillFlowMenu(live, commands);
                                     live->addSeparator();
                                     live->addAction(commands.action("all-flow"));
                                 }),
                        commands.exploring);
    addSwitch("all-flow", "Arrows &without evidence too", &ViewState::allFlow,
              "Draw them dashed where the counts do not support a direction");
    const auto addOverlay = [&](const char* id, const QString& text, Overlay overlay, const Condition& enabled) {
        commands.add(menu, {id,
                            text,
                            [&document, overlay] {
                                document.editView([overlay](ViewState& view) {
                                    view.overlay = view.overlay == overlay ? Overlay::None : overlay;
                                });
                            },
                            enabled,
                            {},
                            nullptr,
                            {},
                            [&document, overlay] { return document.view().overlay == overlay; }});
    };
    addOverlay("show-lineages", "&Lineages", Overlay::Lineages,
               [&] { return commands.exploring() && !document.analysis().trajectory().verdicts.empty(); });
    addOverlay("show-paths", "&Paths between clusters", Overlay::Paths, [&] {
        return commands.analysed() && !document.view().space.shown && clustersOf(document.analysis()) != nullptr;
    });
    commands.addSubmenu(menu, "embedding",
                        liveMenu("&Embedding", commands.window,
                                 [&commands](QMenu* live) {
                                     if (commands.document.isOpen()) {
                                         fillEmbeddingMenu(live, commands);
                                     }
                                 }),
                        commands.exploring);
    commands.add(menu, {"three-d",
                        "&3-D",
                        [&] { document.editView([](ViewState& view) { view.space.shown = !view.space.shown; }); },
                        commands.exploring,
                        {"3"},
                        "space",
                        "Show the cells in three dimensions, where cycles and false joins show",
                        [&] { return document.view().space.shown; }});
    addLive("split", "Spl&it by", fillSplitMenu);
    addSwitch("cluster-names", "Cluster &names", &ViewState::clusterNames, {});
    menu->addSeparator();
    addSwitch("paper-fit", "The per-gene model's &fit", &ViewState::perGeneFit,
              "On counts, also draw the curve of one gene alone, which takes transcription for a step");
    addSwitch("cell-band", "&Band where cells fall", &ViewState::cellBand,
              "Beside the curve's confidence band, draw the wider band where 95% of cells fall");
    addLive("rate", "&Rate shown across genes", fillRateMenu);
    addLive("cascade", "Cascade and trends towar&d", fillCascadeMenu);
    addCompareMenu(commands, menu);
    addLive("against", "Hitting time a&gainst", fillAgainstMenu);
    menu->addSeparator();
    commands.follow(menu, [&commands] {
        const bool measured = !commands.document.analysis().lacksVelocity();
        for (QAction* action : {commands.action("evidence"), commands.action("all-flow"), commands.action("paper-fit"),
                                commands.action("cell-band"), commands.submenu("rate")->menuAction()}) {
            action->setVisible(measured);
        }
    });
    commands.addSubmenu(menu, "theme", liveMenu("&Theme", commands.window, fillThemeMenu));
    menu->addSeparator();
}

} // namespace veloscope
