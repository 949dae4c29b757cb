#include "core/lineage/direction/lineages.h"
#include "core/pipeline/target_times.h"
#include "core/project/methods_text.h"
#include "core/project/tables.h"
#include "ui/model/content/views/compare_recipe.h"
#include "ui/model/content/wording.h"
#include "ui/panels/menus/menus.h"
#include "ui/panels/parts/prompts.h"
#include "ui/panels/parts/widgets.h"

#include <QClipboard>
#include <QGuiApplication>

namespace veloscope {
namespace {

using TableWriter = std::function<void(const Project&, const std::filesystem::path&, const Progress&)>;

TableWriter ofAnalysis(void (*write)(const Analysis&, const std::filesystem::path&)) {
    return [write](const Project& project, const auto& file, const Progress&) { write(project.analysis, file); };
}

void addTableCommand(Commands& commands, QMenu* menu, const char* id, const QString& text, const TableWriter& writer,
                     const Condition& exists = {}) {
    const auto run = [&commands, id, writer] {
        askWhereToSave(
            commands.window, "Export a table",
            fileStemOf(commands.document.source()) + '_' + QString(id).section('-', 1), {"CSV table (*.csv)"},
            [&commands, writer, project = commands.document.project()](const std::filesystem::path& file) {
                commands.bench.write(file, [=](const Progress& progress) { writer(project, file, progress); });
            });
    };
    commands.add(menu, {id, text, run, [&commands, exists] { return commands.analysed() && (!exists || exists()); }});
}

/// As the window shows them; empty without a target.
HittingTimes timesToExport(const Project& project, const Progress& progress) {
    const Selections& sets = project.selections;
    return sets.target.empty() ? HittingTimes()
                               : shownTimes(project.analysis, sets.target, sets.taboo, nullptr, progress).times;
}

} // namespace

void addExportCommands(Commands& commands, QMenu* menu) {
    auto* tables = new QMenu("Export &table", commands.window);
    commands.addSubmenu(menu, "tables", tables, commands.analysed);
    addTableCommand(commands, tables, "export-cells", "&Cells: times, sets, coordinates, arrows…",
                    [](const Project& project, const std::filesystem::path& file, const Progress& progress) {
                        const HittingTimes times = timesToExport(project, progress);
                        exportCells(project, file, progress, times.reach.empty() ? nullptr : &times);
                    });
    addTableCommand(commands, tables, "export-genes", "&Genes: rates, intervals, status…", ofAnalysis(exportGenes));
    const Document& document = commands.document;
    const Condition hasEnds = [&document] { return !document.analysis().fates->ends.empty(); };
    addTableCommand(commands, tables, "export-lineages", "&Lineages: segments and their evidence…",
                    ofAnalysis(exportLineages),
                    [&document] { return !document.analysis().trajectory().verdicts.empty(); });
    addTableCommand(commands, tables, "export-fates", "&Fate probabilities…", ofAnalysis(exportFates), hasEnds);
    addTableCommand(
        commands, tables, "export-drivers", "Genes of &each fate…",
        [](const Project& project, const std::filesystem::path& file, const Progress& progress) {
            exportFateGenes(project.analysis, file, progress);
        },
        hasEnds);
    addTableCommand(
        commands, tables, "export-paths", "&Paths between clusters…",
        [](const Project& project, const std::filesystem::path& file, const Progress& progress) {
            exportPaths(*clustersOf(project.analysis),
                        pathsTo(project.analysis, project.selections.target, project.selections.taboo, progress), file);
        },
        [&document] { return clustersOf(document.analysis()) != nullptr; });
    addTableCommand(
        commands, tables, "export-trends", "&Trends of the chosen genes…",
        [](const Project& project, const std::filesystem::path& file, const Progress& progress) {
            exportTrends(project.analysis, project.view.genes, file, progress);
        },
        [&document] { return document.analysis().trajectory().anyDirected(); });
    addTableCommand(
        commands, tables, "export-comparison", "Co&mparison of conditions…",
        [](const Project& project, const std::filesystem::path& file, const Progress& progress) {
            const HittingTimes times = timesToExport(project, progress);
            exportDifferences(compareGroups(project.analysis, shownCompareOptions(project),
                                            times.reach.empty() ? nullptr : &times, progress),
                              file);
        },
        [&document] { return !shownCompareOptions(document.project()).by.empty(); });
    addTableCommand(commands, tables, "export-bandwidth", "&Bandwidth error curve…", ofAnalysis(exportBandwidth));
    commands.add(menu, {"copy-methods", "Copy met&hods text",
                        [&commands] {
                            QGuiApplication::clipboard()->setText(toQt(methodsText(commands.document.project())));
                            emit commands.bench.confirmed("The methods text is on the clipboard");
                        },
                        commands.analysed});
}

} // namespace veloscope
