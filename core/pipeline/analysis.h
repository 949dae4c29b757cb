#pragma once

#include "core/pipeline/settings.h"
#include "core/walk/bandwidth.h"
#include "core/walk/fates.h"

#include <functional>
#include <map>
#include <memory>
#include <optional>

namespace veloscope {

struct LineageGraph;
struct Lineages;
struct Trends;
struct Rates;

/// The results of each stage for one input and one Settings. They are immutable and shared, so a copy is cheap and may
/// go to another thread. A stage that has not run is null. A project does not store the graphs, `trends`, `flow` and
/// `ends`: they are computed again when an edit needs them.
struct Analysis : Dynamics {
    std::shared_ptr<const Dataset> input;
    Settings settings;

    std::shared_ptr<const Quality> quality; ///< these two count cells as the input does
    std::shared_ptr<const Screening> screening;
    std::shared_ptr<const PreparedCells> cells;
    std::shared_ptr<const Layout> layout;
    std::shared_ptr<const GeneFits> fits;
    std::shared_ptr<const LineageGraph> graph; ///< these five are the lineage model's
    std::shared_ptr<const LineageGraph> editedGraph;
    std::shared_ptr<const Lineages> lineages;
    std::shared_ptr<const Trends> trends;
    std::shared_ptr<const Rates> rates;
    std::shared_ptr<const BandwidthCurve> bandwidth;
    std::shared_ptr<const Walk> walk;
    std::shared_ptr<const Fates> fates;
    std::shared_ptr<const Column> ownClusters; ///< those of the settings, for the prepared cells

    /// The analysed cells; the input until they are prepared.
    [[nodiscard]] const Dataset& data() const { return cells ? *cells->data : *input; }
    [[nodiscard]] bool complete() const { return fates && clock; }
    [[nodiscard]] bool isOfCounts() const { return settings.preprocess.mode == Preprocessing::Counts; }
    /// It is of counts, but was saved by a version that knew no lineages.
    [[nodiscard]] bool predatesLineages() const { return isOfCounts() && field && !lineages; }
    /// The droplets are measured, as they are in counts, and the cells are prepared.
    [[nodiscard]] bool hasQuality() const { return cells && screening && !quality->empty(); }
    /// Genes have the lineage model's trends and rates.
    [[nodiscard]] bool hasHalfLives() const;
    /// The counts have one layer.
    [[nodiscard]] bool lacksVelocity() const { return input && input->spliced.rows > 0 && !input->hasUnspliced(); }
    /// Then nothing orders the cells until the user does.
    [[nodiscard]] bool awaitsDirection() const;
    /// It still does, although the user has given roots or time points.
    [[nodiscard]] bool startOrdersNothing() const {
        return awaitsDirection() && !(settings.roots.empty() && settings.timeColumn.empty());
    }
    /// Without a segment if the model has none, or has not found them yet.
    [[nodiscard]] const Lineages& trajectory() const;
};

/// A new analysis of `input` with its default settings, not yet run.
Analysis startAnalysis(Dataset input);

/// The same analysis with other settings, without the results that they outdate.
Analysis withSettings(Analysis analysis, const Settings& settings);

/// The same for an input that has the analysis's own cells and counts, with other columns or embeddings.
Analysis withAnnotations(Analysis analysis, Dataset input, const Progress& progress);

/// For each step that reads the input's columns or embeddings, a digest of what it takes from them. It is empty where
/// there is nothing to take. The cells must be prepared.
std::map<Step, std::string> inputDigests(const Analysis& analysis);

/// Settings under which an analysis that predates the lineages is redone with them.
Settings updatedSettings(Settings settings);

/// Runs the stages that are missing. `onStage` gets the analysis and the stage's name after each, on the calling
/// thread.
Analysis runAnalysis(Analysis analysis, const Progress& progress,
                     const std::function<void(const Analysis&, std::string_view)>& onStage = {});

/// The stage that applies the settings to the quality.
Screening screeningOf(const Analysis& analysis);

inline constexpr std::string_view idleStartWarning =
    "Your roots or time points give no segment a direction, as when the roots lie in a cloud of cells with no path "
    "through it. Choose another start, or draw the lineages.";

/// What the stages want the user to know.
std::vector<std::string> analysisWarnings(const Analysis& analysis);

/// The embeddings that can be drawn, computed or the file's, best first.
std::vector<const Embedding*> embeddingsOf(const Analysis& analysis);

/// The column that names the clusters: the user's, else the file's, else Leiden's, else null.
const Column* clustersOf(const Analysis& analysis);

/// Sets `ownClusters` from the settings and the cells.
void alignOwnClusters(Analysis& analysis);

/// The names of the file's cell columns and of the computed ones, which replace the file's of the same name. Those
/// are then listed with the suffix "_input", as in a project.
std::vector<std::string> cellColumnNames(const Analysis& analysis);
std::vector<std::string> computedColumnNames(const Analysis& analysis);
std::optional<Column> cellColumn(const Analysis& analysis, std::string_view name);

/// A result for each cell. Its key in the project, its column in the table and its colouring follow from this entry.
struct CellResult {
    enum class Scale : std::uint8_t { Own, Share, Evidence }; ///< that of its values, 0 to 1, or the levels of trust

    std::string_view name;
    std::string_view title;
    std::string_view meaning;
    bool (*exists)(const Analysis&);
    Column (*make)(const Analysis&);
    Scale scale = Scale::Own;
    bool (*worthShowing)(const Analysis&) = nullptr; ///< null if it always is
    std::string_view missing = "No label";           ///< what a cell without a category is called
    bool ofQuality = false;                          ///< such results are offered together
};

/// Null for a name that is no result's.
const CellResult* cellResultNamed(std::string_view name);

} // namespace veloscope
