#include "core/data/name_lists.h"
#include "core/pipeline/end_support.h"
#include "ui/model/document/end_edits.h"
#include "ui/panels/menus/menus.h"
#include "ui/panels/parts/prompts.h"
#include "ui/panels/parts/widgets.h"

namespace veloscope {
namespace {

void fillEndMenu(QMenu* menu, Commands& commands, const std::string& name) {
    Document& document = commands.document;
    menu->addAction("Make it the &target, and the others taboo", menu, [&document, name] { aimAtEnd(document, name); });
    menu->addAction("&Colour by its probability", menu, [&document, name] {
        document.editView([&](ViewState& view) {
            view.colourBy = ColourBy::Fate;
            view.fate = name;
        });
    });
    menu->addAction("Show its &genes", menu, [&commands, name] { commands.bench.advisor.findFateGenes(name); });
    menu->addSeparator();
    menu->addAction("&Rename…", menu, [&commands, name] {
        askForName(commands.window, "Rename the end", toQt(name),
                   [&commands, name](const QString& wish) { renameEnd(commands.document, name, wish.toStdString()); });
    });
    QMenu* others = menu->addMenu("&Merge into");
    std::vector<std::string> names = namesIn(document.analysis().fates->ends);
    std::erase(names, name);
    addByName(others, toQtList(names), mostMenuEntries, [&](QMenu* group, int other) {
        group->addAction(menuText(toQt(names[other])), group,
                         [&document, name, into = names[other]] { mergeEnds(document, name, into); });
    });
    others->setEnabled(!others->isEmpty());
    menu->addAction("Remo&ve", menu, [&document, name] { removeEnd(document, name); });
}

void addOfferedEnds(QMenu* menu, Document& document) {
    const std::vector<OfferedEnd> offered = offeredEnds(document.analysis());
    if (offered.empty()) {
        return;
    }
    addByName(menu->addMenu("Add a &possible end"), toQtList(namesIn(offered)), mostMenuEntries,
              [&](QMenu* group, int index) {
                  const OfferedEnd& end = offered[index];
                  group->addAction(menuText(toQt(withSupport(end.name, end.support))), group,
                                   [&document, cells = end.cells, among = document.analysis().cells] {
                                       if (document.analysis().cells == among) {
                                           addEnd(document, {}, cells);
                                       }
                                   });
              });
}

void fillEndsMenu(QMenu* menu, Commands& commands) {
    Document& document = commands.document;
    if (!commands.analysed()) {
        return;
    }
    constexpr int otherEntries = 3;
    const std::vector<std::string> names = namesIn(document.analysis().fates->ends);
    const std::vector<double> supports = endSupports(document.analysis());
    addByName(menu, toQtList(names), mostMenuEntries - otherEntries, [&](QMenu* group, int end) {
        group->addMenu(liveMenu(menuText(toQt(withSupport(names[end], supports[end]))), group,
                                [&commands, name = names[end]](QMenu* one) {
                                    if (commands.analysed()) {
                                        fillEndMenu(one, commands, name);
                                    }
                                }));
    });
    menu->addSeparator();
    addOfferedEnds(menu, document);
    menu->addAction("Make the &target an end", menu,
                    [&document] { addEnd(document, {}, document.selections().target); })
        ->setEnabled(commands.targeted());
    menu->addAction("Go back to the ends that were &found", menu, [&document] { findEndsAgain(document); })
        ->setEnabled(document.settings().ends.has_value());
}

} // namespace

void addEndCommands(Commands& commands, QMenu* menu) {
    commands.addSubmenu(menu, "ends",
                        liveMenu("&Fates", commands.window, [&commands](QMenu* live) { fillEndsMenu(live, commands); }),
                        commands.analysed);
}

} // namespace veloscope
