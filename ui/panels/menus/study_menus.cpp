// Samples, batches and the comparison of conditions.

#include "core/pipeline/batch_advice.h"
#include "core/preprocess/groups.h"
#include "core/project/sample_sheet.h"
#include "ui/model/content/views.h"
#include "ui/model/content/views/compare_recipe.h"
#include "ui/panels/dialogs/dialogs.h"
#include "ui/panels/menus/menus.h"
#include "ui/panels/parts/widgets.h"

namespace veloscope {
namespace {

void addCompareChoice(QMenu* menu, Document& document, const QString& text, bool chosen,
                      const std::function<void(ViewState&)>& edit) {
    addChoice(menu, text, chosen, [&document, edit] {
        document.editView([&](ViewState& view) {
            edit(view);
            view.tab = viewInfo(ViewKind::Compare).name;
        });
    });
}

void fillCompareMenu(QMenu* menu, Commands& commands) {
    Document& document = commands.document;
    const std::shared_ptr<const Content> content = commands.bench.feed.content();
    const CompareOptions shown = shownCompareOptions(document.project());
    const CompareContent* part = content ? content->of<CompareContent>() : nullptr;
    const Comparison* comparison = part != nullptr ? part->comparison.get() : nullptr;
    if (comparison != nullptr) {
        for (const ComparedMeasure& compared : comparison->measures) {
            const MeasureText& text = textOf(compared.measure);
            addCompareChoice(menu, document, toQt(text.label), &compared == &shownMeasure(*content),
                             [&text](ViewState& view) { view.measure = text.key; });
        }
        menu->addSeparator();
    }
    QMenu* groups = menu->addMenu("Groups");
    QMenu* replicates = menu->addMenu("Replicates");
    // A group that is its own replicate has none.
    addCompareChoice(replicates, document, "None", shown.replicate.empty(),
                     [shown](ViewState& view) { view.compareReplicate = shown.by; });
    for (const std::string& name : groupColumnNames(document.analysis().data())) {
        addCompareChoice(groups, document, toQt(name), name == shown.by, [name, shown](ViewState& view) {
            view.compareBy = name;
            view.compareReference.clear();
            if (view.compareReplicate == shown.by) {
                view.compareReplicate = name;
            }
        });
        if (name != shown.by) {
            addCompareChoice(replicates, document, toQt(name), name == shown.replicate,
                             [name](ViewState& view) { view.compareReplicate = name; });
        }
    }
    if (const Column* column = findNamed(document.analysis().data().cellColumns, shown.by)) {
        QMenu* references = menu->addMenu("Reference");
        for (const std::string& name : asGroups(*column).categories) {
            addCompareChoice(references, document, toQt(name),
                             comparison != nullptr && name == comparison->design.groups[comparison->design.reference],
                             [name](ViewState& view) { view.compareReference = name; });
        }
    }
    menu->addAction(commands.action("samples"));
}

} // namespace

void addSampleCommands(Commands& commands, QMenu* menu) {
    Document& document = commands.document;
    commands.add(menu, {"samples",
                        "Sa&mples…",
                        [&] { openSamples(commands); },
                        [&] { return commands.exploring() && !sampleColumnOf(*document.analysis().input).empty(); },
                        {},
                        nullptr,
                        "Give each sample its condition, replicate and batch"});
    commands.add(
        menu,
        {"correct-batches",
         "Correct for the samples that do not mi&x",
         [&] { document.setOption("batch", toQt(unmixedColumn(document.analysis()))); },
         [&] { return commands.exploring() && !document.isOutdated() && !unmixedColumn(document.analysis()).empty(); },
         {},
         nullptr,
         "Take them as batches. Not for time points, tissues or sorted populations"});
}

void addCompareMenu(Commands& commands, QMenu* menu) {
    const auto fill = [&commands](QMenu* live) {
        if (commands.document.isOpen()) {
            fillCompareMenu(live, commands);
        }
    };
    commands.addSubmenu(menu, "comparison", liveMenu("Co&mpare by", commands.window, fill), commands.analysed);
}

} // namespace veloscope
