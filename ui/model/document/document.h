#pragma once

#include "ui/model/document/history.h"
#include "ui/model/document/runner.h"
#include "ui/model/document/selection_edits.h"
#include "ui/model/document/source.h"

#include <QStringList>

#include <optional>

namespace veloscope {

struct TabooSuggestion;

enum class StepState : std::uint8_t { Waiting, Running, Outdated, Done };

/// Names one state of one project's sets and settings.
struct Revision {
    int project = 0;
    int edit = 0;

    bool operator==(const Revision&) const = default;
};

struct OpenWork {
    Source source;
    Project project;
    Settings settings;
};

/// The open project: every change goes through here, and the analysis follows the settings by itself. A first
/// analysis is shown stage by stage; later ones replace the earlier results only when they are complete.
class Document : public QObject {
    Q_OBJECT
public:
    [[nodiscard]] bool isOpen() const { return analysis().input != nullptr; }
    [[nodiscard]] const Project& project() const { return state_.project; }
    [[nodiscard]] const Analysis& analysis() const { return state_.project.analysis; }
    [[nodiscard]] const Selections& selections() const { return state_.project.selections; }
    [[nodiscard]] const ViewState& view() const { return state_.project.view; }
    /// Those the user asked for; the analysis has the ones that its results were made with.
    [[nodiscard]] const Settings& settings() const { return state_.history.current().settings; }
    [[nodiscard]] const History& history() const { return state_.history; }
    [[nodiscard]] const Source& source() const { return state_.source; }
    /// The user's own files, which stay known after a save.
    [[nodiscard]] const ImportFiles& inputs() const { return state_.inputs; }
    [[nodiscard]] const ImportReport& report() const { return state_.report; }
    /// What the reading and the analysis want the user to know.
    [[nodiscard]] QStringList warnings() const;
    [[nodiscard]] Runner& runner() { return runner_; }

    /// Shows and analyses the data. If that fails or is cancelled, the project before comes back.
    void begin(Loaded loaded);
    [[nodiscard]] bool isProvisional() const { return fallback_.has_value(); }
    /// Data whose analysis failed can be opened after all, to try other settings.
    [[nodiscard]] bool hasRefusedData() const { return refused_.has_value(); }
    void openRefusedData();
    [[nodiscard]] bool isSubset() const { return state_.whole != nullptr; }
    /// Takes along the sets that were saved meanwhile.
    void returnToAllCells();
    void close();

    void recompute();
    void cancel();
    [[nodiscard]] bool isOutdated() const;
    /// Of the steps from `first` to `last`, taken together.
    [[nodiscard]] StepState stateOf(Step first, Step last) const;

    void setSelections(const QString& label, const Selections& selections);
    void chooseCells(SetRole role, const CellSet& cells, Combine how = Combine::Replace);
    void setSettings(const QString& label, const Settings& settings);
    /// Sets one of allOptions() by its key, or tells through failed() why the value will not do.
    void setOption(std::string_view key, const QString& value);
    void undo();
    void redo();
    void editView(const std::function<void(ViewState&)>& edit);
    /// Tells nobody, as only the embedding's widget moves the camera.
    void rememberCamera(const Camera& camera) { state_.project.view.camera = camera; }

    [[nodiscard]] const std::shared_ptr<const TabooSuggestion>& suggestion() const { return suggestion_; }
    /// It is dropped when the target, the taboo set or the walk changes.
    void setSuggestion(std::shared_ptr<const TabooSuggestion> suggestion);

    /// Where Save writes; empty until the user has chosen.
    [[nodiscard]] std::filesystem::path file() const;
    [[nodiscard]] Revision revision() const { return {state_.id, state_.history.current().id}; }
    /// Sets or settings differ from those in the file.
    [[nodiscard]] bool hasUnsavedEdits() const { return isOpen() && revision().edit != state_.savedEdit; }
    /// What a crash must not lose: behind chosen cells the whole project, then the open one. Empty if both are saved.
    [[nodiscard]] std::vector<OpenWork> workAtRisk() const;
    /// Edits, or the user's own data were analysed and never saved.
    [[nodiscard]] bool hasUnsavedWork() const;
    void markSaved(const SourceFile& file, Revision saved);

signals:
    void changed();
    /// Another project, or none, has taken the place of the last. changed() follows.
    void replaced();
    /// The first analysis of new data is complete.
    void established();
    void failed(const QString& message);

private:
    struct State {
        int id = 0;
        Source source;
        ImportFiles inputs;
        ImportReport report;
        Project project;
        History history;
        int savedEdit = 0;
        bool interrupted = false; ///< its analysis was running when other data took its place
        std::shared_ptr<const State> whole;
    };

    [[nodiscard]] State stateFrom(Loaded loaded);
    void replace(State state);
    void followHistory(const Settings& before);
    void adopt(Analysis analysis);
    void fail(const QString& message);

    State state_;
    std::optional<State> fallback_;
    std::optional<State> refused_;
    Analysis partial_; ///< as far as the latest run has come
    std::shared_ptr<const TabooSuggestion> suggestion_;
    int lastId_ = 0;
    Runner runner_;
};

} // namespace veloscope
