#include "ui/model/document/source.h"

#include "core/io/import/add_samples.h"
#include "core/io/tables/columns.h"
#include "core/preprocess/groups.h"
#include "core/project/annotate.h"
#include "core/project/cell_sets.h"
#include "core/project/project_file.h"
#include "core/project/sample_sheet.h"
#include "core/project/subset.h"
#include "core/simulate/examples.h"
#include "ui/model/content/text.h"
#include "ui/model/document/view_rules.h"

#include <algorithm>
#include <unordered_map>

namespace veloscope {
namespace {

/// For a project that another program has changed, whose results no longer fit its counts.
Loaded loadAsCounts(Source source, const std::string& reason, const Progress& progress) {
    source.files.counts.insert(source.files.counts.begin(), std::exchange(source.project, {}));
    Loaded loaded = loadSource(source, progress);
    loaded.report.warnings.insert(loaded.report.warnings.begin(), reason);
    loaded.report.needsDecision = true;
    return loaded;
}

/// Adds the source's count files to its project, which then has only its settings left.
void stackOnProject(Loaded& loaded, const Progress& progress) {
    const Source& source = loaded.source;
    const Analysis& earlier = loaded.project.analysis;
    Import import = addSamples(*earlier.input, fromPath(source.project.stem()).toStdString(), source.files.counts,
                               source.options, progress);
    loaded.project = {withSettings(startAnalysis(std::move(import.data)), earlier.settings), {}, {}};
    loaded.report = std::move(import.report);
}

/// Cells that the work does not know keep what their files say.
void restoreDescriptions(const Work& work, Project& project, const Progress& progress) {
    std::unordered_map<std::string_view, int> rowOf;
    for (int row = 0; const std::string& name : work.describedCells) {
        rowOf.emplace(name, row++);
    }
    Dataset input = *project.analysis.input;
    for (const Column& described : work.descriptions) {
        const auto own = std::ranges::find(input.cellColumns, described.name, &Column::name);
        std::vector<std::string> labels;
        bool differs = false;
        for (int cell = 0; cell < input.cellCount(); ++cell) {
            const std::string given = own == input.cellColumns.end() ? "" : own->text(cell);
            const auto row = rowOf.find(input.cellNames[cell]);
            labels.push_back(row == rowOf.end() ? given : described.text(row->second));
            differs = differs || labels.back() != given;
        }
        if (differs) {
            (own == input.cellColumns.end() ? input.cellColumns.emplace_back() : *own) =
                categoricalColumn(described.name, labels);
        }
    }
    replaceAnnotations(project, std::move(input), progress);
}

} // namespace

Source sourceOf(const std::vector<std::filesystem::path>& paths, const Progress& progress) {
    Source source;
    const auto absolute = mapped<std::filesystem::path>(
        paths, [&](const std::filesystem::path& path) { return std::filesystem::absolute(path); });
    source.files = sortDroppedFiles(absolute, progress);
    if (source.files.counts.empty()) {
        source.files = {absolute, {}};
    }
    if (source.files.counts.size() == 1 && isProjectFile(source.files.counts[0])) {
        source.project = source.files.counts[0];
        source.files.counts.clear();
    }
    return source;
}

QString titleOf(const std::filesystem::path& first, qsizetype others) {
    const QString name = fromPath((first.has_filename() ? first : first.parent_path()).filename());
    return others == 0 ? name : name + QString(" and %1 more").arg(others);
}

QString titleOf(const Source& source) {
    QString title = fromPath(source.project.filename());
    for (const Example& example : examples()) {
        if (title.isEmpty() && example.name == source.example) {
            title = toQt(example.title);
        }
    }
    if (const auto& counts = source.files.counts; title.isEmpty() && !counts.empty()) {
        title = titleOf(counts[0], std::ssize(counts) - 1);
    }
    return source.onlyCells.empty() ? title : title + " (chosen cells)";
}

Work workOf(const Source& source, const Project& project, const Settings& settings) {
    const Dataset& data = project.analysis.data();
    Work work{settings,     namesOf(data, project.selections.target),  namesOf(data, project.selections.taboo), {},
              project.view, namesOf(data, project.selections.selected)};
    for (const NamedSet& set : project.selections.saved) {
        work.saved.push_back({set.name, namesOf(data, set.cells)});
    }
    if (source.samplesDescribed) {
        const Dataset& input = *project.analysis.input;
        work.describedCells = input.cellNames;
        for (const std::string_view field : sampleFields) {
            if (const Column* column = findNamed(input.cellColumns, field)) {
                work.descriptions.push_back(asGroups(*column));
            }
        }
    }
    return work;
}

void applyWork(const Work& work, Project& project, const Progress& progress) {
    if (!work.descriptions.empty()) {
        restoreDescriptions(work, project, progress);
    }
    project.analysis = withSettings(project.analysis, work.settings);
    const Dataset& data = project.analysis.data();
    Selections& selections = project.selections;
    selections.target = cellsNamed(data, work.target).cells;
    selections.taboo = without(cellsNamed(data, work.taboo).cells, selections.target);
    selections.selected = cellsNamed(data, work.selected).cells;
    selections.saved.clear();
    for (const SetByNames& set : work.saved) {
        if (CellSet cells = cellsNamed(data, set.cells).cells; !cells.empty()) {
            selections.saved.push_back({set.name, std::move(cells)});
        }
    }
    project.view = work.view;
}

Loaded loadSource(const Source& source, const Progress& progress) {
    Loaded loaded;
    loaded.source = source;
    if (source.project.empty() && source.example.empty()) {
        Import import = importFiles(source.files, source.options, progress);
        loaded.project.analysis = startAnalysis(std::move(import.data));
        loaded.report = std::move(import.report);
        if (source.options.valuesAsStored) {
            loaded.project.analysis.settings.preprocess.mode = Preprocessing::None;
        }
    } else {
        if (source.project.empty()) {
            loaded.project.analysis = startAnalysis(simulateExample(source.example, {}, progress));
            loaded.project.view.tab = std::ranges::find(examples(), source.example, &Example::name)->view;
        } else {
            try {
                loaded.project = loadProject(source.project, progress);
            } catch (const ChangedProject& change) {
                return loadAsCounts(source, change.what(), progress);
            }
        }
        if (!source.files.counts.empty()) {
            stackOnProject(loaded, progress);
        }
        loaded.source.files.annotations.clear();
        attachTables(loaded, source.files.annotations, progress);
    }
    if (!source.onlyCells.empty()) {
        keepOnly(loaded, cellsNamed(loaded.project.analysis.data(), source.onlyCells).cells, progress);
    }
    return loaded;
}

void attachTables(Loaded& loaded, const std::vector<std::filesystem::path>& tables, const Progress& progress) {
    if (tables.empty()) {
        return;
    }
    progress.report("attaching annotations", 0);
    annotateProject(loaded.project, tables, loaded.source.options, loaded.report, progress);
    std::ranges::copy(tables, std::back_inserter(loaded.source.files.annotations));
    loaded.edited = true;
}

void makeCategorical(Project& project, const std::string& name, const Progress& progress) {
    Dataset input = *project.analysis.input;
    for (Column& column : input.cellColumns) {
        if (column.name == name) {
            column = asCategories(column);
        }
    }
    replaceAnnotations(project, std::move(input), progress);
    showColumn(project.view, name);
}

void keepOnly(Loaded& loaded, const CellSet& cells, const Progress& progress) {
    loaded.project = subsetOf(loaded.project, cells, progress);
    loaded.source.onlyCells = loaded.project.analysis.input->cellNames;
    loaded.edited = true;
}

} // namespace veloscope
