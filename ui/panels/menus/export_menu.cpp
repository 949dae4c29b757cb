#include "core/project/methods_text.h"
#include "core/project/tables.h"
#include "ui/panels/menus/menus.h"
#include "ui/panels/parts/prompts.h"
#include "ui/panels/parts/widgets.h"

#include <QClipboard>
#include <QGuiApplication>

namespace veloscope {
namespace {

using TableWriter = void (*)(const Project&, const std::filesystem::path&, const Progress&);

void addTableCommand(Commands& commands, QMenu* menu, const char* id, const QString& text, TableWriter writer) {
    const auto run = [&commands, id, writer] {
        askWhereToSave(
            commands.window, "Export a table",
            fileStemOf(commands.document.source()) + '_' + QString(id).section('-', 1), {"CSV table (*.csv)"},
            [&commands, writer, project = commands.document.project()](const std::filesystem::path& file) {
                commands.bench.write(file, [=](const Progress& progress) { writer(project, file, progress); });
            });
    };
    commands.add(menu, {id, text, run, commands.analysed});
}

} // namespace

void addExportCommands(Commands& commands, QMenu* menu) {
    auto* tables = new QMenu("Export &table", commands.window);
    commands.addSubmenu(menu, "tables", tables, commands.analysed);
    addTableCommand(commands, tables, "export-cells", "&Cells: times, sets, coordinates, arrows…", exportCells);
    addTableCommand(commands, tables, "export-genes", "&Genes: rates, intervals, status…",
                    [](const Project& project, const std::filesystem::path& file, const Progress&) {
                        exportGenes(project.analysis, file);
                    });
    addTableCommand(commands, tables, "export-bandwidth", "&Bandwidth error curve…",
                    [](const Project& project, const std::filesystem::path& file, const Progress&) {
                        exportBandwidth(project.analysis, file);
                    });
    commands.add(menu, {"copy-methods", "Copy met&hods text",
                        [&commands] {
                            QGuiApplication::clipboard()->setText(toQt(methodsText(commands.document.project())));
                            emit commands.bench.confirmed("The methods text is on the clipboard");
                        },
                        commands.analysed});
}

} // namespace veloscope
