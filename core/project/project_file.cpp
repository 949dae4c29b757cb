#include "core/project/project_file.h"

#include "core/data/name_lists.h"
#include "core/data/parallel.h"
#include "core/io/anndata/digest.h"
#include "core/io/anndata/elements.h"
#include "core/io/anndata/h5ad_writer.h"
#include "core/io/counts/h5ad_reader.h"
#include "core/pipeline/own_clusters.h"
#include "core/pipeline/stages.h"
#include "core/preprocess/annotations.h"
#include "core/project/cell_sets.h"
#include "core/project/lineage_edits.h"
#include "core/project/methods_text.h"
#include "core/project/project_counts.h"
#include "core/project/project_input.h"
#include "core/project/project_results.h"
#include "core/project/result_columns.h"
#include "core/project/scvelo_slots.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

// In the order of the enumerators.
constexpr std::array colourKeys{
    "clusters",          "column",    "spliced",   "unspliced", "velocity", "conditional_time",
    "reach_probability", "exit_time", "taboo_gap", "fate",      "fates"};
constexpr std::array flowKeys{"streamlines", "arrows", "none"};
constexpr std::array overlayKeys{"none", "lineages", "paths"};

/// Names each member of the view once, for saving and for loading.
void visitView(auto& view, const auto& visit) {
    visit("embedding", view.embedding);
    visit("centre_x", view.camera.centreX);
    visit("centre_y", view.camera.centreY);
    visit("zoom", view.camera.zoom);
    visit("colour_by", view.colourBy);
    visit("column", view.column);
    visit("flow", view.flow);
    visit("cluster_names", view.clusterNames);
    visit("genes", view.genes);
    visit("cell_band", view.cellBand);
    visit("rate", view.rate);
    visit("hitting_against", view.hittingAgainst);
    visit("tab", view.tab);
    visit("log_scale", view.logScale);
    visit("dot_genes", view.dotGenes);
    visit("cascade_genes", view.cascadeGenes);
    visit("components", view.components);
    visit("space_shown", view.space.shown);
    visit("space_embedding", view.space.embedding);
    visit("space_bearing", view.space.bearing);
    visit("fate", view.fate);
    visit("all_flow", view.allFlow);
    visit("overlay", view.overlay);
    visit("paper_fit", view.perGeneFit);
    visit("split", view.split);
    visit("compare_by", view.compareBy);
    visit("compare_replicate", view.compareReplicate);
    visit("compare_reference", view.compareReference);
    visit("measure", view.measure);
}

template <class Choice> std::span<const char* const> keysOfChoice() {
    if constexpr (std::is_same_v<Choice, ColourBy>) {
        return colourKeys;
    } else if constexpr (std::is_same_v<Choice, Overlay>) {
        return overlayKeys;
    } else {
        return flowKeys;
    }
}

void writeView(const ElementWriter& group, const ViewState& view) {
    visitView(view, [&]<class T>(const char* name, const T& value) {
        if constexpr (std::is_enum_v<T>) {
            group.text(name, keysOfChoice<T>()[static_cast<std::size_t>(value)]);
        } else if constexpr (std::is_same_v<T, std::string>) {
            group.text(name, value);
        } else if constexpr (std::is_same_v<T, bool>) {
            group.boolean(name, value);
        } else if constexpr (std::is_arithmetic_v<T>) {
            group.number(name, value);
        } else if constexpr (std::is_arithmetic_v<typename T::value_type>) {
            group.array(name, value);
        } else {
            group.strings(name, value);
        }
    });
}

/// A view is no reason to refuse a project: what is missing or unknown takes its default.
ViewState readView(const Hdf5Node& own) {
    ViewState view;
    visitView(view, [&]<class T>(const char* name, T& value) {
        const auto node = own.find(std::string("view/") + name);
        if (!node) {
            return;
        }
        if constexpr (std::is_enum_v<T>) {
            const auto keys = keysOfChoice<T>();
            const auto found = std::find(keys.begin(), keys.end(), node->text());
            value = found == keys.end() ? value : static_cast<T>(found - keys.begin());
        } else if constexpr (std::is_same_v<T, std::string>) {
            value = node->text();
        } else if constexpr (std::is_arithmetic_v<T>) {
            value = static_cast<T>(node->number());
        } else if constexpr (std::is_arithmetic_v<typename T::value_type>) {
            value = node->template numbers<typename T::value_type>();
        } else {
            value = readStrings(*node);
        }
    });
    if (!std::isfinite(view.camera.centreX + view.camera.centreY + view.camera.zoom) || view.camera.zoom <= 0) {
        view.camera = {};
    }
    return view;
}

void writeSettings(const ElementWriter& own, const Settings& settings) {
    const ElementWriter group = own.group("settings");
    for (const Option& option : allOptions()) {
        group.text(std::string(option.key), option.get(settings));
    }
    own.integer("seed", settings.seed);
    own.strings("roots", settings.roots);
    own.strings("sound_cells", settings.soundCells);
    if (settings.ends) {
        const ElementWriter ends = own.group("ends");
        ends.strings("names", namesIn(*settings.ends));
        for (int number = 0; const ChosenEnd& end : *settings.ends) {
            ends.strings(fmt::format("cells_{}", number++), end.cells);
        }
    }
    writeLineageEdits(own, settings.lineageEdits);
}

/// A setting that is newer than the file keeps its default, except that such a file's analysis flagged no cell.
Settings readSettings(const Hdf5Node& own) {
    Settings settings;
    settings.screening.doubletThreshold = settings.screening.damageThreshold = 1;
    const Hdf5Node group = own.at("settings");
    for (const Option& option : allOptions()) {
        if (const auto node = group.find(option.key)) {
            const std::string value = node->text();
            try {
                option.set(settings, value);
            } catch (const Error&) {
                node->fail(fmt::format("has the impossible value \"{}\"", value));
            }
        }
    }
    settings.roots = readStrings(own.at("roots"));
    if (const auto sound = own.find("sound_cells")) {
        settings.soundCells = readStrings(*sound);
    }
    if (const auto chosen = own.find("ends")) {
        std::vector<ChosenEnd>& ends = settings.ends.emplace();
        for (const std::string& name : readStrings(chosen->at("names"))) {
            ends.push_back({name, readStrings(chosen->at(fmt::format("cells_{}", ends.size())))});
        }
    }
    settings.lineageEdits = readLineageEdits(own);
    return settings;
}

/// With a code for each cell of the input, since obs lacks those that are set aside.
void writeOwnClusters(const ElementWriter& own, const Analysis& analysis) {
    if (const auto& clusters = analysis.settings.ownClusters) {
        const Column labels = clusters->labelsOf(*analysis.input);
        const ElementWriter group = own.group("clusters");
        group.array("codes", labels.codes);
        group.strings("names", labels.categories);
        group.strings("colours", labels.colours);
    }
}

void readOwnClusters(const Hdf5Node& own, Analysis& analysis) {
    const auto group = own.find("clusters");
    if (!group) {
        return;
    }
    Column labels =
        categoricalColumn(ownClustersKey, readStrings(group->at("names")), group->at("codes").numbers<std::int32_t>());
    labels.colours = readStrings(group->at("colours"));
    if (std::ssize(labels.codes) != analysis.input->cellCount() || std::ranges::any_of(labels.codes, [&](int code) {
            return code < -1 || code >= std::ssize(labels.categories);
        })) {
        group->fail("does not give each cell one of its clusters");
    }
    analysis.settings.ownClusters =
        std::make_shared<const OwnClusters>(OwnClusters{analysis.input->cellNames, std::move(labels)});
    alignOwnClusters(analysis);
}

void writeSets(const ElementWriter& group, const Selections& selections) {
    group.array("target", selections.target);
    group.array("taboo", selections.taboo);
    group.array("selected", selections.selected);
    group.strings("names", namesIn(selections.saved));
    for (std::size_t place = 0; place < selections.saved.size(); ++place) {
        group.array(fmt::format("saved_{}", place), selections.saved[place].cells);
    }
}

Selections readSets(const Hdf5Node& group, int cells) {
    Selections selections;
    selections.target = readPlaces(group.at("target"), cells);
    selections.taboo = readPlaces(group.at("taboo"), cells);
    if (const auto selected = group.find("selected")) {
        selections.selected = readPlaces(*selected, cells);
    }
    if (without(selections.taboo, selections.target) != selections.taboo) {
        group.fail("has a cell that is both target and taboo");
    }
    for (const std::string& name : readStrings(group.at("names"))) {
        CellSet members = readPlaces(group.at(fmt::format("saved_{}", selections.saved.size())), cells);
        selections.saved.push_back({name, std::move(members)});
    }
    return selections;
}

ComputedSlots computedSlots(const Analysis& analysis, const Progress& progress) {
    ComputedSlots slots;
    for (const std::string& name : computedColumnNames(analysis)) {
        slots.cellColumns.push_back(cellColumn(analysis, name).value());
    }
    std::ranges::move(scveloCellColumns(analysis), std::back_inserter(slots.cellColumns));
    if (analysis.input->hasUnspliced()) {
        slots.geneColumns = geneResultColumns(analysis);
        std::ranges::move(scveloGeneColumns(analysis), std::back_inserter(slots.geneColumns));
        slots.embeddings = scveloArrows(analysis, progress);
    }
    slots.embeddings.push_back({"X_pca", analysis.cells->components});
    if (!analysis.fates->ends.empty()) {
        slots.embeddings.push_back({"lineages_fwd", analysis.fates->probabilities});
    }
    if (analysis.layout->umap) {
        slots.embeddings.push_back(*analysis.layout->umap);
    }
    return slots;
}

/// From obs and obsm. A layout or clustering that was redone in Python has become a part of the input.
Layout layoutOf(const Hdf5Node& root, const ProjectInput& stored) {
    Layout layout;
    const Embedding* umap = findNamed(stored.computed.embeddings, "X_umap");
    if (umap != nullptr && umap->coordinates.columns() >= 2) {
        layout.umap = *umap;
    } else if (drawableEmbeddings(*stored.cells.data).empty()) {
        refuseChangedProject(root, "its embedding is gone");
    }
    if (const Column* leiden = findNamed(stored.computed.cellColumns, "leiden"); leiden && !leiden->isNumeric()) {
        layout.leiden = *leiden;
    }
    return layout;
}

Hdf5Node readableProjectGroup(const Hdf5Node& root) {
    const auto version = root.find("uns/veloscope/format_version");
    if (!version) {
        throw Error(fmt::format("{} is not a Veloscope project. Analyse it first, with `veloscope-cli run` or in the "
                                "window.",
                                root.fileName()));
    }
    const double number = version->number();
    if (number > projectFormatVersion) {
        const auto program = root.find("uns/veloscope/version");
        throw Error(fmt::format("{} has project format {}{}, which is newer than this Veloscope {} reads (format {}). "
                                "Update Veloscope to open it.",
                                root.fileName(), number, program ? " (from Veloscope " + program->text() + ")" : "",
                                programVersion(), projectFormatVersion));
    }
    if (number < 1 || number != std::floor(number)) {
        version->fail("is no format that has existed");
    }
    return root.at("uns/veloscope");
}

struct StoredDigest {
    Step step;
    const char* key;
    const char* subject;
};

/// The layout has none: an embedding that Python adds is no reason to lay the cells out again.
constexpr std::array<StoredDigest, 4> storedDigests{{
    {Step::Quality, "quality", "samples, or your own scores of doublets and damage,"},
    {Step::Cells, "cells", "batches, the representation or the genes left out"},
    {Step::Edits, "time_points", "time points"},
    {Step::Fates, "clusters", "clusters"},
}};

/// Drops the results whose columns another program has changed since the save.
void dropOutdated(const Hdf5Node& own, Project& project) {
    const std::map<Step, std::string> digests = inputDigests(project.analysis);
    Steps changed;
    for (const auto& [step, key, subject] : storedDigests) {
        const auto stored = own.find(std::string("digests/") + key);
        if (!stored || stored->text() == digests.at(step)) {
            continue;
        }
        if (digests.at(step).empty()) {
            project.notes.push_back(fmt::format(
                "The {} are gone from this project, or no longer usable. Its results still stand on those that it had.",
                subject));
        } else {
            changed.insert(step);
            project.notes.push_back(fmt::format("The {} have changed since this project was saved, so the results that "
                                                "stand on them were computed again.",
                                                subject));
        }
    }
    project.analysis = withoutResults(project.analysis, changed);
}

void writeOwnEntries(const ElementWriter& root, const Project& project, const SaveOptions& options,
                     ForeignEntries& foreign, const Progress& progress) {
    const Analysis& analysis = project.analysis;
    const ElementWriter uns = root.group("uns");
    const ProjectGroups groups{root, root.group("layers"), uns, uns.group("veloscope")};
    // First, so that the disk has work while the rest is computed.
    ComputedSlots slots;
    parallelInvoke([&] { writeProjectCounts(groups, analysis, !foreign.hasX(), progress); },
                   [&] { slots = computedSlots(analysis, progress); });
    if (options.denseLayers && analysis.input->hasUnspliced()) {
        std::ranges::move(writeDenseLayers(groups.layers, analysis, progress), std::back_inserter(slots.geneColumns));
    }
    writeProjectInput(groups, analysis, slots, foreign, progress);
    writeGraphs(groups, analysis, progress);
    const ElementWriter& own = groups.own;
    own.integer("format_version", projectFormatVersion);
    own.text("version", std::string(programVersion()));
    own.text("direction_trust", std::string(trustKey(analysis.field->trust.overall.level)));
    own.text("methods", methodsText(project));
    writeSettings(own, analysis.settings);
    writeOwnClusters(own, analysis);
    writeSets(own.group("sets"), project.selections);
    writeView(own.group("view"), project.view);
    writeResults(own.group("results"), analysis);
    const ElementWriter digests = own.group("digests");
    for (const auto inputs = inputDigests(analysis); const StoredDigest& digest : storedDigests) {
        digests.text(digest.key, inputs.at(digest.step));
    }
}

} // namespace

void saveProject(const Project& project, const std::filesystem::path& file, const SaveOptions& options,
                 const Progress& progress) {
    if (!project.analysis.complete()) {
        throw Error("The analysis is not complete, so there is no project to save yet. Let it finish first.");
    }
    ForeignEntries foreign(project.analysis, sourcesOf(project), progress);
    std::vector<std::string> told;
    while (true) {
        if (std::vector<std::string> losses = foreign.losses(); losses != told && options.onLosses) {
            told = std::move(losses);
            options.onLosses(told);
        }
        try {
            ElementWriter::writeFile(file, progress, [&](const ElementWriter& root) {
                writeOwnEntries(root, project, options, foreign, progress);
                foreign.finish(root);
            });
            return;
        } catch (const ForeignEntries::GivenUp&) {
            continue;
        }
    }
}

SourceFile savedSource(const Project& project, const std::filesystem::path& file) {
    const FileStamp stamp = stampOf(file).value_or(FileStamp());
    return sourceFileOf(Hdf5Node::openFile(file), stamp, *project.analysis.input);
}

std::vector<SourceFile> sourcesOf(const Project& project) {
    const Dataset& input = *project.analysis.input;
    if (!project.savedAs) {
        return input.sources;
    }
    // A save has the input's own names, which still find the cells that have been chosen since.
    SourceFile saved = *project.savedAs;
    saved.cells = keysOfNames(input.cellNames);
    saved.genes = keysOfNames(input.geneNames);
    return {saved};
}

bool isProjectFile(const std::filesystem::path& file) {
    try {
        return std::filesystem::is_regular_file(file) && isProject(Hdf5Node::openFile(file));
    } catch (const std::exception&) {
        return false;
    }
}

std::optional<Project> glimpseProject(const std::filesystem::path& file, const Progress& progress) {
    constexpr int fewestCells = 50'000;
    try {
        const Hdf5Node root = Hdf5Node::openFile(file);
        const Hdf5Node own = readableProjectGroup(root);
        if (matrixShape(root.at("obsm/X_pca")).value_or(std::array<std::int64_t, 2>{})[0] < fewestCells) {
            return std::nullopt;
        }
        const ViewState view = readView(own);
        Project project;
        project.analysis.input = std::make_shared<const Dataset>(readCellAnnotations(root, progress));
        project.view.embedding = view.embedding;
        project.view.camera = view.camera;
        return project;
    } catch (const Error&) {
        return std::nullopt; // loading it will tell why
    }
}

Project loadProject(const std::filesystem::path& file, const Progress& progress) {
    const FileStamp stamp = stampOf(file).value_or(FileStamp());
    const Hdf5Node root = Hdf5Node::openFile(file);
    const Hdf5Node own = readableProjectGroup(root);
    Project project;
    Analysis& analysis = project.analysis;
    analysis.settings = readSettings(own);
    ProjectInput stored = readProjectInput(root, stamp, progress);
    analysis.input = stored.input;
    analysis.settings.quality = usableOptions(*analysis.input, analysis.settings.quality);
    analysis.layout = std::make_shared<const Layout>(layoutOf(root, stored));
    readResults(own.at("results"), std::move(stored.cells), analysis, progress);
    readOwnClusters(own, analysis);
    project.view = readView(own);
    const std::shared_ptr<const Dataset> saved = analysis.cells->data;
    const Selections selections = readSets(own.at("sets"), saved->cellCount());
    dropOutdated(own, project);
    // Format 1 has no fates either. They follow from its walk, and change nothing else.
    analysis = runAnalysis(analysis, progress);
    project.selections = carried(selections, *saved, analysis.data());
    return project;
}

} // namespace veloscope
