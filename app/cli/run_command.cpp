#include "app/cli/commands.h"
#include "app/cli/flags.h"
#include "core/data/name_lists.h"
#include "core/data/parallel.h"
#include "core/io/counts/layer_names.h"
#include "core/io/files/code_pages.h"
#include "core/io/files/text_file.h"
#include "core/io/import/find_sources.h"
#include "core/io/import/import.h"
#include "core/pipeline/end_support.h"
#include "core/pipeline/quality_report.h"
#include "core/pipeline/stages.h"
#include "core/preprocess/groups.h"
#include "core/project/annotate.h"
#include "core/project/cell_sets.h"
#include "core/project/lineage_edits.h"
#include "core/project/project_file.h"
#include "core/project/sample_sheet.h"
#include "core/project/subset.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

namespace veloscope::cli {
namespace {

// In the order of the enumerators.
std::vector<std::string> ambiguousChoices() { return {"auto", "drop", "spliced", "unspliced"}; }
std::vector<std::string> scaleChoices() { return {"auto", "raw", "normalised", "logged"}; }
std::vector<std::string> matrixRowsChoices() { return {"auto", "cells", "genes"}; }

/// Those that act while counts are read.
std::vector<Flag> countFlags() {
    return {
        {"--ambiguous", choiceList(ambiguousChoices()),
         "Where ambiguous counts go; \"auto\" follows the counting tool's convention."},
        {"--layer-scale", choiceList(scaleChoices()), "What the layers hold, where the guess is wrong."},
        {"--swap-layers", "", "Takes the spliced layer for the unspliced one, and the other way round."},
        {"--matrix-rows", choiceList(matrixRowsChoices()), "What the rows of a CSV matrix are."},
        {"--min-barcode-counts", "N",
         "Drops barcodes with fewer counts while reading. Otherwise chosen from the file."},
        {"--cell-names", "COLUMN", "The column with the cells' names, where the file's index has none."},
        {"--gene-names", "COLUMN", "The column with the genes' names, where the file's index has none."},
    };
}

std::vector<Flag> importFlags() {
    std::vector<Flag> flags{
        {"--annotate", "FILE",
         "Attaches labels and embeddings from a CSV, TSV, .xlsx, h5ad, loom or R object. May be repeated.",
         Flag::Times::AnyNumber},
        {"--samples", "FILE", "A table with a row for each sample: its name, then condition, replicate or batch."},
        {"--sample-tag", "SAMPLE=TAG",
         "The prefix or suffix that a sample's cells carry in annotation files. May be repeated.",
         Flag::Times::AnyNumber},
        {"--join-by-order", "", "Attaches a table without cell names by its row order."},
        {"--keep-listed", "", "Analyses only the cells that the attached files list."},
        {"--encoding", "NAME", "That of tables that are not Unicode, such as Windows-1251. Otherwise guessed."},
    };
    std::ranges::move(countFlags(), std::back_inserter(flags));
    for (Flag& flag : flags) {
        flag.group = "Reading";
    }
    return flags;
}

ImportOptions importOptionsOf(const Arguments& arguments) {
    ImportOptions options;
    options.ambiguous = static_cast<AmbiguousCounts>(choiceOf(arguments, "--ambiguous", ambiguousChoices()));
    options.scale = static_cast<LayerScale>(choiceOf(arguments, "--layer-scale", scaleChoices()));
    options.matrixRows = static_cast<MatrixRows>(choiceOf(arguments, "--matrix-rows", matrixRowsChoices()));
    options.minBarcodeCounts = integerOf(arguments, "--min-barcode-counts", options.minBarcodeCounts, 0, 10'000'000);
    for (const std::string& pair : valuesOf(arguments, "--sample-tag")) {
        const std::size_t sign = pair.find('=');
        if (sign == std::string::npos) {
            throw UsageError(
                fmt::format("\"{}\" is no value for --sample-tag. Give SAMPLE=TAG, as in E15_A=_2.", pair));
        }
        options.sampleTags[pair.substr(0, sign)] = pair.substr(sign + 1);
    }
    options.joinByOrder = arguments.contains("--join-by-order");
    options.keepListed = arguments.contains("--keep-listed");
    options.swapLayers = arguments.contains("--swap-layers");
    options.encoding = textOf(arguments, "--encoding");
    if (!options.encoding.empty() && !fromCodePage("", options.encoding)) {
        throw UsageError(fmt::format("\"{}\" is no value for --encoding. Give a name such as Windows-1251 or CP932.",
                                     options.encoding));
    }
    options.cellNameColumn = textOf(arguments, "--cell-names");
    options.geneNameColumn = textOf(arguments, "--gene-names");
    options.valuesAsStored = settingsOf(arguments, {}).preprocess.mode == Preprocessing::None;
    return options;
}

std::vector<std::filesystem::path> pathsOf(const Arguments& arguments, const std::string& flag) {
    const std::vector<std::string> names = valuesOf(arguments, flag);
    return {names.begin(), names.end()};
}

/// The files given, and those that are read along with them: the other matrices of a sample and their lists of names.
std::vector<std::filesystem::path> filesRead(const ImportFiles& files, const Progress& progress) {
    std::vector<std::filesystem::path> all = files.counts;
    std::ranges::copy(files.annotations, std::back_inserter(all));
    const std::vector<std::filesystem::path> counts = sortDroppedFiles(files.counts, progress).counts;
    for (const CountSource& source :
         findCountSources(counts.empty() ? matricesBeside(all.front()) : counts, progress)) {
        for (const std::filesystem::path& layer : source.layers) {
            all.push_back(layer);
            if (!layer.empty()) {
                all.push_back(companionOf(layer, "barcodes"));
                all.push_back(companionOf(layer, "genes"));
            }
        }
    }
    return all;
}

/// The report, and the flags that answer its open questions.
void tell(const ImportReport& report, Terminal& terminal) {
    terminal.say(describe(report));
    const auto mayBeInOrder = [](const AnnotationReport& table) {
        return table.awaitsJoinByOrder && !table.looksShuffled;
    };
    if (std::ranges::any_of(report.annotations, mayBeInOrder)) {
        terminal.say("--join-by-order attaches a table by the order of its rows.");
    }
    if (!report.cellNameCandidates.empty() || !report.geneNameCandidates.empty()) {
        terminal.say("--cell-names and --gene-names choose the columns with the names.");
    }
}

/// A project brings all its genes, its settings and its results.
Project reopen(const ImportFiles& files, const Arguments& arguments, Terminal& terminal) {
    Project project = loadProject(files.counts.front(), terminal.progress());
    terminal.say("The input is a project: its settings stand unless given anew, and only what changes is rerun.");
    terminal.warn(std::exchange(project.notes, {}));
    for (const Flag& flag : countFlags()) {
        if (arguments.contains(flag.name)) {
            terminal.warn({fmt::format(
                "{} does nothing to a project, whose counts are already read. Run on the original counts to apply it.",
                flag.name)});
        }
    }
    if (!files.annotations.empty() || arguments.contains("--keep-listed")) {
        ImportReport report;
        annotateProject(project, files.annotations, importOptionsOf(arguments), report, terminal.progress());
        tell(report, terminal);
    }
    return project;
}

Project readInput(const ImportFiles& files, const Arguments& arguments, Terminal& terminal) {
    ImportFiles sorted = sortDroppedFiles(files.counts, terminal.progress());
    std::ranges::copy(files.annotations, std::back_inserter(sorted.annotations));
    const auto project = std::ranges::find_if(sorted.counts, isProjectFile);
    if (project != sorted.counts.end() && sorted.counts.size() > 1) {
        terminal.warn({fmt::format("{} is a project, and brings only its analysed cells and genes to a stack of "
                                   "samples. Give its original counts to keep all.",
                                   project->string())});
    } else if (project != sorted.counts.end()) {
        try {
            return reopen(sorted, arguments, terminal);
        } catch (const ChangedProject& change) {
            terminal.warn({change.what()});
        }
    }
    Import imported = importFiles(files, importOptionsOf(arguments), terminal.progress());
    tell(imported.report, terminal);
    return {startAnalysis(std::move(imported.data)), {}, {}};
}

void summarise(const Analysis& analysis, Terminal& terminal) {
    terminal.warn(analysisWarnings(analysis));
    const std::string fitted = fmt::format("{} of ", std::ranges::count_if(*analysis.fits, &GeneFit::ok));
    const bool both = analysis.input->hasUnspliced();
    terminal.say(fmt::format("{} cells; {}{} analysed genes{}; bandwidth {:.3g}.", analysis.data().cellCount(),
                             both ? fitted : "", analysis.fits->size(), both ? " fitted" : "", analysis.walk->epsilon));
    if (const std::string quality = describeQuality(analysis); !quality.empty()) {
        terminal.say("Quality: " + quality);
    }
    for (const std::string& summary : stageSummaries(analysis)) {
        terminal.say(summary);
    }
    terminal.say(fmt::format("Trust in the direction: {}. {}", trustKey(analysis.field->trust.overall.level),
                             analysis.field->trust.overall.reason));
    if (!analysis.fates->ends.empty()) {
        terminal.say(fmt::format("Ends: {}.", fmt::join(namesIn(analysis.fates->ends), ", ")));
    }
    if (const std::string supports = describeEndSupports(analysis); !supports.empty()) {
        terminal.say(supports);
    }
}

/// A set may name clusters or results that have yet to be computed; then `analysed` is called first.
std::vector<std::string> cellsOf(const std::string& flag, const std::string& set, const Project& project,
                                 const std::function<void()>& analysed) {
    CellSet cells;
    try {
        cells = parseCellSet(project, set);
    } catch (const Error&) {
        if (project.analysis.complete() || cellResultNamed(set.substr(0, set.find('='))) == nullptr) {
            throw;
        }
        analysed();
        cells = parseCellSet(project, set);
    }
    if (cells.empty()) {
        throw Error(fmt::format("{} {} holds no cell. Choose another set.", flag, set));
    }
    return namesOf(project.analysis.data(), cells);
}

Settings withSets(Settings settings, const Arguments& arguments, const Project& project,
                  const std::function<void()>& analysed) {
    if (arguments.contains("--sound")) {
        settings.soundCells = cellsOf("--sound", textOf(arguments, "--sound"), project, analysed);
    }
    if (arguments.contains("--root")) {
        settings.roots = cellsOf("--root", textOf(arguments, "--root"), project, analysed);
    }
    if (arguments.contains("--end")) {
        std::vector<ChosenEnd>& ends = settings.ends.emplace();
        for (const std::string& set : valuesOf(arguments, "--end")) {
            ends.push_back({findNamed(project.selections.saved, set) != nullptr ? set : "",
                            cellsOf("--end", set, project, analysed)});
        }
    }
    return settings;
}

/// They replace all earlier edits.
std::vector<LineageEdit> lineagesOf(const Arguments& arguments, const Project& project,
                                    const std::function<void()>& analysed) {
    const std::string name = textOf(arguments, "--lineage-column");
    const auto named = [&]() -> std::optional<Column> {
        const Column* clusters = clustersOf(project.analysis);
        return !name.empty()         ? cellColumn(project.analysis, name)
               : clusters != nullptr ? std::optional(*clusters)
                                     : std::nullopt;
    };
    const bool anew = name.empty() && arguments.contains("--clusters");
    if (anew || (!named() && (name.empty() || cellResultNamed(name) != nullptr))) {
        analysed();
    }
    const std::optional<Column> column = named();
    const Column clusters = column ? asGroups(*column) : groupsNamed(project.analysis.data(), name);
    return mapped<LineageEdit>(
        keptIf(valuesOf(arguments, "--lineage"), [](const std::string& text) { return !text.empty(); }),
        [&](const std::string& text) { return parseLineage(project.analysis.data(), clusters, text); });
}

void requireDirection(const Arguments& arguments, const Analysis& analysis) {
    const Settings settings = settingsOf(arguments, analysis.settings);
    if (analysis.lacksVelocity() && settings.roots.empty() && settings.timeColumn.empty() &&
        settings.lineageEdits.empty() && !arguments.contains("--root") && !arguments.contains("--lineage")) {
        throw Error(fmt::format("{} has no unspliced layer, so nothing shows which way the cells move. Say where they "
                                "start with --root, --time-column or --lineage to get pseudotime, fates and trends. {}",
                                textOf(arguments, "INPUT"), howToCountBothLayers()));
    }
}

void analyse(const Arguments& arguments, Terminal& terminal) {
    importOptionsOf(arguments); // bad usage is told before any file is touched
    const ThreadLimit threads(threadsOf(arguments));
    const ImportFiles files{pathsOf(arguments, "INPUT"), pathsOf(arguments, "--annotate")};
    outputOf(arguments, {}); // before any input is read
    std::vector<std::filesystem::path> inputs = filesRead(files, terminal.progress());
    std::ranges::move(filesOfSets(arguments, {"--only", "--root", "--end", "--sound"}), std::back_inserter(inputs));
    std::ranges::move(pathsOf(arguments, "--exclude-genes"), std::back_inserter(inputs));
    std::ranges::move(pathsOf(arguments, "--samples"), std::back_inserter(inputs));
    const std::filesystem::path output = outputOf(arguments, inputs);

    auto stageStart = std::chrono::steady_clock::now();
    const auto endStage = [&](std::string_view name) {
        const auto now = std::chrono::steady_clock::now();
        const std::chrono::duration<double> taken = now - std::exchange(stageStart, now);
        if (arguments.contains("--timings")) {
            terminal.say(fmt::format("timing {} {:.4f}", name, taken.count()));
        }
    };
    Project project = readInput(files, arguments, terminal);
    for (const std::filesystem::path& file : pathsOf(arguments, "--samples")) {
        SampleSheet sheet = sampleSheetOf(*project.analysis.input);
        fillByName(sheet,
                   TextBlocks(file, TextBlocks::Encoding{textOf(arguments, "--encoding")}).rest(terminal.progress()));
        Dataset input = *project.analysis.input;
        applySampleSheet(sheet, input);
        replaceAnnotations(project, std::move(input), terminal.progress());
    }
    requireDirection(arguments, project.analysis);
    endStage("read");
    const auto analyseWith = [&](const Settings& settings) {
        const Analysis before = project.analysis;
        project.analysis = runAnalysis(withSettings(before, settings), terminal.progress(),
                                       [&](const Analysis&, std::string_view stage) { endStage(stage); });
        // Other thresholds set other cells aside.
        project.selections = carried(project.selections, before.data(), project.analysis.data());
    };
    const Settings& saved = project.analysis.settings;
    const bool update = arguments.contains("--update") && project.analysis.predatesLineages();
    Settings settings = settingsOf(arguments, update ? updatedSettings(saved) : saved);
    if (arguments.contains("--only")) {
        if (!project.analysis.cells) {
            project.analysis = withSettings(project.analysis, settings); // the droplets are scored among all cells
        }
        const std::vector<std::string> names =
            cellsOf("--only", textOf(arguments, "--only"), project, [&] { analyseWith(settings); });
        terminal.say(fmt::format("Keeping {} of the {} cells.", names.size(), project.analysis.data().cellCount()));
        project = subsetOf(project, cellsNamed(project.analysis.data(), names).cells, terminal.progress());
        settings =
            settingsOf(arguments, update ? updatedSettings(project.analysis.settings) : project.analysis.settings);
    }
    if (!arguments.contains("--hours")) {
        terminal.warn(project.notes);
    }
    if (arguments.contains("--lineage")) {
        settings.lineageEdits = lineagesOf(arguments, project, [&] { analyseWith(settings); });
    }
    analyseWith(withSets(settings, arguments, project, [&] { analyseWith(settings); }));
    summarise(project.analysis, terminal);
    const auto tellLosses = [&](const std::vector<std::string>& losses) {
        for (const std::string& loss : losses) {
            terminal.warn({fmt::format("Not carried into {}: {}.", output.string(), loss)});
        }
    };
    saveProject(project, output, {.denseLayers = !arguments.contains("--no-layers"), .onLosses = tellLosses},
                terminal.progress());
    endStage("write");
    terminal.say(fmt::format("Wrote {}.", output.string()));
}

} // namespace

Command runCommand(Terminal& terminal) {
    std::vector<Flag> flags{
        {"INPUT", "PATH", "Counts in any supported form, or a project. Several are stacked as samples.",
         Flag::Times::AtLeastOnce},
        outputFlag("PROJECT.h5ad", "The project to write."),
        {"--no-layers", "", "Leaves out the dense layers, which only scVelo and CellRank need."},
        {"--only", "SET", "Analyses only these cells, and leaves the others out of the project."},
        {"--root", "SET", "The cells where the lineages start. It gives a direction where the counts leave it open."},
        {"--end", "SET",
         "The cells of one fate. Repeat it for each; together they replace the ends that would be found.",
         Flag::Times::AnyNumber},
        {"--lineage", "A>B>C",
         "Draws a lineage through these clusters, from its start to its end. Repeat it for each; together they replace "
         "a project's edits of the lineages.",
         Flag::Times::AnyNumber},
        {"--lineage-column", "COLUMN", "The column whose labels --lineage names. Otherwise that of the clusters."},
        {"--sound", "SET", "Cells that are never flagged as doublets or damaged, whatever their scores."},
        {"--update", "", "Redoes a project of format 1 with lineages, half-lives and today's trust."},
        threadsFlag(),
        {"--timings", "", "Prints the seconds that each stage took."},
    };
    std::ranges::move(importFlags(), std::back_inserter(flags));
    std::ranges::move(settingFlags(Step::Quality), std::back_inserter(flags));
    return {"run", "Analyse counts and write a project.", flags, setSyntax,
            [&terminal](const Arguments& arguments) { analyse(arguments, terminal); }};
}

} // namespace veloscope::cli
