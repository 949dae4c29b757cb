#include "ui/model/document/document.h"

#include "core/pipeline/own_clusters.h"
#include "core/pipeline/stages.h"
#include "core/project/cell_sets.h"
#include "core/project/cluster_edits.h"
#include "ui/model/content/text.h"
#include "ui/model/document/cluster_editing.h"
#include "ui/model/document/view_rules.h"

#include <algorithm>

namespace veloscope {
namespace {

void addMissing(std::vector<std::filesystem::path>& paths, const std::vector<std::filesystem::path>& more) {
    for (const std::filesystem::path& path : more) {
        if (std::ranges::count(paths, path) == 0) {
            paths.push_back(path);
        }
    }
}

} // namespace

Document::State Document::stateFrom(Loaded loaded) {
    State state;
    state.id = ++lastId_;
    state.inputs = loaded.source.files;
    state.source = std::move(loaded.source);
    state.report = std::move(loaded.report);
    state.project = std::move(loaded.project);
    const Analysis& analysis = state.project.analysis;
    state.history = History(toInputRows(state.project.selections, analysis), analysis.settings);
    state.savedEdit = loaded.edited ? -1 : 0;
    state.interrupted = true;
    if (loaded.whole) {
        state.whole = std::make_shared<const State>(stateFrom(*loaded.whole));
    }
    return state;
}

void Document::begin(Loaded loaded) {
    state_.interrupted = runner_.busy();
    const Origin origin = loaded.origin;
    State state = stateFrom(std::move(loaded));
    if (origin != Origin::Elsewhere) {
        // After a save the source is the project, which names none of the user's files.
        addMissing(state.inputs.counts, state_.inputs.counts);
        addMissing(state.inputs.annotations, state_.inputs.annotations);
        state.whole = state_.whole;
    }
    // The history counts cells as the input does, and its settings were for all of them.
    if (origin == Origin::Annotated && state.project.analysis.input->cellCount() == analysis().input->cellCount()) {
        state.history = state_.history;
    } else if (origin == Origin::Subset && !state.whole) {
        state.whole = std::make_shared<const State>(state_);
    }
    fallback_ = state_;
    replace(std::move(state));
}

void Document::replace(State state) {
    runner_.cancel();
    state_ = std::move(state);
    refused_.reset();
    partial_ = {};
    suggestion_.reset();
    settleView(state_.project, suggestion_ != nullptr);
    emit replaced();
    if (std::exchange(state_.interrupted, false)) {
        recompute();
    }
    emit changed();
}

void Document::openRefusedData() {
    if (refused_) {
        fallback_.reset();
        replace(*std::exchange(refused_, std::nullopt));
    }
}

void Document::returnToAllCells() {
    if (!isSubset()) {
        return;
    }
    State whole = *state_.whole;
    Selections merged = whole.project.selections;
    for (const NamedSet& set : selections().saved) {
        if (findNamed(merged.saved, set.name) == nullptr) {
            merged.saved.push_back({set.name, carried(set.cells, analysis().data(), whole.project.analysis.data())});
        }
    }
    std::optional<Column> edited;
    if (const auto& own = settings().ownClusters; own && own != whole.history.current().settings.ownClusters) {
        const Dataset& subset = *analysis().input;
        edited = OwnClusters{subset.cellNames, own->labelsOf(subset)}.labelsOf(*whole.project.analysis.input);
    }
    fallback_.reset();
    replace(std::move(whole));
    setSelections("bringing back sets", merged);
    if (edited) {
        editClusters(*this, "bringing back clusters", [&](Column& clusters) { takeOverClusters(clusters, *edited); });
    }
}

void Document::close() {
    fallback_.reset();
    replace({});
}

void Document::recompute() {
    if (!isOpen()) {
        return;
    }
    Analysis start = withSettings(analysis(), settings());
    if (partial_.input == start.input) {
        Analysis further = withSettings(partial_, settings());
        if (pendingSteps(further).size() < pendingSteps(start).size()) {
            start = std::move(further);
        }
    }
    if (start.complete()) {
        runner_.cancel();
    } else {
        partial_ = start;
        runner_.start(
            [this, start](const Progress& progress, const Runner::Post& post) -> Runner::Reply {
                const Analysis done = runAnalysis(start, progress, [&](const Analysis& soFar, std::string_view) {
                    if (!soFar.complete()) {
                        post([this, soFar] { adopt(soFar); });
                    }
                });
                return [this, done] { adopt(done); };
            },
            [this](const QString& message) { fail(message); });
    }
    adopt(std::move(start));
}

void Document::adopt(Analysis analysis) {
    partial_ = analysis;
    Project& project = state_.project;
    if (analysis.complete() || !project.analysis.complete()) {
        if (analysis.fates != project.analysis.fates) {
            suggestion_.reset();
        }
        project.analysis = std::move(analysis);
        project.selections = fromInputRows(state_.history.current().selections, project.analysis);
        settleView(state_.project, suggestion_ != nullptr);
    }
    if (project.analysis.complete() && fallback_) {
        fallback_.reset();
        emit established();
    }
    emit changed();
}

void Document::fail(const QString& message) {
    if (fallback_) {
        State refused = state_;
        replace(*std::exchange(fallback_, std::nullopt));
        refused_ = std::move(refused);
    }
    emit failed(message);
}

void Document::cancel() {
    if (!runner_.busy()) {
        return;
    }
    std::optional<State> fallback = std::exchange(fallback_, std::nullopt);
    if (fallback && fallback->project.analysis.input && !history().canUndo()) {
        replace(std::move(*fallback));
    } else {
        runner_.cancel();
    }
}

bool Document::isOutdated() const { return isOpen() && !changedSteps(analysis().settings, settings()).empty(); }

StepState Document::stateOf(Step first, Step last) const {
    if (const std::vector<Step> next = pendingSteps(partial_);
        runner_.busy() && !next.empty() && first <= next[0] && next[0] <= last) {
        return StepState::Running;
    }
    // Hitting times have no result in the analysis, and stand on the fates.
    first = std::min(first, Step::Fates);
    std::vector<Step> pending = pendingSteps(analysis());
    std::erase(pending, Step::Clock); // it waits for the gene fits, long after the lineages are there
    if (anyBetween({pending.begin(), pending.end()}, first, last)) {
        return StepState::Waiting;
    }
    return anyBetween(outdatedSteps(analysis(), settings()), first, last) ? StepState::Outdated : StepState::Done;
}

void Document::setSelections(const QString& label, const Selections& selections) {
    if (isOpen() && selections != this->selections()) {
        state_.history.push(label, toInputRows(selections, analysis()), settings());
        followHistory(settings());
    }
}

void Document::chooseCells(SetRole role, const CellSet& cells, Combine how) {
    setSelections(role == SetRole::Target  ? "change of target"
                  : role == SetRole::Taboo ? "change of taboo set"
                                           : "change of selection",
                  withCells(selections(), role, cells, how));
}

void Document::setSettings(const QString& label, const Settings& settings) {
    const Settings before = this->settings();
    if (isOpen() && !changedSteps(before, settings).empty()) {
        state_.history.push(label, history().current().selections, settings);
        followHistory(before);
    }
}

void Document::setOption(std::string_view key, const QString& value) {
    const Option& option = *std::ranges::find(allOptions(), key, &Option::key);
    Settings changed = settings();
    try {
        option.set(changed, value.toStdString());
    } catch (const Error& error) {
        emit failed(error.what());
        return;
    }
    setSettings("change of " + toQt(option.label).toLower(), changed);
}

void Document::undo() {
    const Settings before = settings();
    state_.history.undo();
    followHistory(before);
}

void Document::redo() {
    const Settings before = settings();
    state_.history.redo();
    followHistory(before);
}

void Document::followHistory(const Settings& before) {
    Project& project = state_.project;
    const Selections earlier =
        std::exchange(project.selections, fromInputRows(history().current().selections, analysis()));
    if (earlier.target != selections().target || earlier.taboo != selections().taboo) {
        suggestion_.reset();
        showChangeOfSets(project, earlier);
    }
    settleView(state_.project, suggestion_ != nullptr);
    if (!changedSteps(before, settings()).empty()) {
        recompute();
    } else {
        emit changed();
    }
}

void Document::editView(const std::function<void(ViewState&)>& edit) {
    const ViewState before = view();
    edit(state_.project.view);
    if (isOpen() && view() != before) {
        emit changed();
    }
}

void Document::setSuggestion(std::shared_ptr<const TabooSuggestion> suggestion) {
    suggestion_ = std::move(suggestion);
    if (suggestion_) {
        state_.project.view.colourBy = ColourBy::TabooGap;
    }
    settleView(state_.project, suggestion_ != nullptr);
    emit changed();
}

QStringList Document::warnings() const {
    return toQtList(project().notes) + toQtList(report().warnings) + toQtList(analysisWarnings(analysis()));
}

std::filesystem::path Document::file() const {
    return source().onlyCells.empty() ? source().project : std::filesystem::path();
}

std::vector<OpenWork> Document::workAtRisk() const {
    std::vector<OpenWork> work;
    if (const auto& whole = state_.whole;
        whole && (hasUnsavedEdits() || whole->history.current().id != whole->savedEdit)) {
        work.push_back({whole->source, whole->project, whole->history.current().settings});
    }
    if (hasUnsavedEdits() || !work.empty()) {
        work.push_back({source(), project(), settings()});
    }
    return work;
}

bool Document::hasUnsavedWork() const {
    return hasUnsavedEdits() || (analysis().complete() && source().project.empty() && source().example.empty());
}

void Document::markSaved(const SourceFile& file, Revision saved) {
    const auto mark = [&](State& state) {
        if (state.id == saved.project) {
            const ImportOptions options = state.source.options;
            state.source = {};
            state.source.project = file.path;
            state.project.savedAs = file;
            state.source.options = options;
            state.savedEdit = saved.edit;
        }
    };
    mark(state_);
    if (fallback_) {
        mark(*fallback_);
    }
    emit changed();
}

} // namespace veloscope
