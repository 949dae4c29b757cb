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
    for (const EndRegion& other : document.analysis().fates->ends) {
        if (other.name != name) {
            others->addAction(menuText(toQt(other.name)), others,
                              [&document, name, into = other.name] { mergeEnds(document, name, into); });
        }
    }
    others->setEnabled(!others->isEmpty());
    menu->addAction("Remo&ve", menu, [&document, name] { removeEnd(document, name); });
}

void fillEndsMenu(QMenu* menu, Commands& commands) {
    Document& document = commands.document;
    if (!commands.analysed()) {
        return;
    }
    for (const EndRegion& end : document.analysis().fates->ends) {
        menu->addMenu(liveMenu(menuText(toQt(end.name)), menu, [&commands, name = end.name](QMenu* one) {
            if (commands.analysed()) {
                fillEndMenu(one, commands, name);
            }
        }));
    }
    menu->addSeparator();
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
