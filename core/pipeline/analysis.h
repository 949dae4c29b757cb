#pragma once

#include "core/pipeline/settings.h"
#include "core/preprocess/layout.h"
#include "core/walk/fates.h"

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace veloscope {

/// The results of each stage for one input and one Settings. They are immutable and shared, so a copy is
/// cheap and may go to another thread. A stage that has not run is null.
struct Analysis {
    std::shared_ptr<const Dataset> input;
    Settings settings;
    std::shared_ptr<const PreparedCells> cells;
    std::shared_ptr<const Layout> layout;
    std::shared_ptr<const GeneFits> fits;
    std::shared_ptr<const Lineages> lineages; ///< these two only for counts, and not from a project of format 1
    std::shared_ptr<const Rates> rates;
    std::shared_ptr<const Clock> clock;
    std::shared_ptr<const VelocityField> field;
    std::shared_ptr<const BandwidthCurve> bandwidth;
    std::shared_ptr<const Walk> walk;
    std::shared_ptr<const Fates> fates;
    std::shared_ptr<const Column> ownClusters; ///< those of the settings, for the prepared cells

    /// The analysed cells; the input until they are prepared.
    [[nodiscard]] const Dataset& data() const { return cells ? *cells->data : *input; }
    [[nodiscard]] bool complete() const { return layout && fates; }
    [[nodiscard]] bool isOfCounts() const { return settings.preprocess.mode == Preprocessing::Counts; }
    /// It is of counts, but was saved by a version that knew no lineages.
    [[nodiscard]] bool predatesLineages() const { return isOfCounts() && field && !lineages; }
    /// Genes have the lineage model's curves and rates.
    [[nodiscard]] bool hasCourses() const { return rates && clock && !rates->genes.empty(); }
};

/// A new analysis of `input` with its default settings, not yet run.
Analysis startAnalysis(Dataset input);

/// The same analysis with other settings, without the results that they outdate.
Analysis withSettings(Analysis analysis, const Settings& settings);

/// Settings under which an analysis that predates the lineages is redone with them.
Settings updatedSettings(Settings settings);

/// The first whose result is missing, or Step::Done.
Step firstMissingStep(const Analysis& analysis);

/// Runs the stages that are missing. `onStage` gets the analysis after each, on the calling thread.
Analysis runAnalysis(Analysis analysis, const Progress& progress,
                     const std::function<void(const Analysis&)>& onStage = {});

/// What the stages want the user to know.
std::vector<std::string> analysisWarnings(const Analysis& analysis);

/// How far the direction can be trusted, and why.
std::string describeTrust(const Analysis& analysis);

/// The embeddings that can be drawn, computed or the file's, best first.
std::vector<const Embedding*> embeddingsOf(const Analysis& analysis);

/// The column that names the clusters: the user's, else the file's, else Leiden's, else null.
const Column* clustersOf(const Analysis& analysis);

/// Sets `ownClusters` from the settings and the cells.
void alignOwnClusters(Analysis& analysis);

/// The names of the file's cell columns and of the computed ones, which replace the file's of the same name.
std::vector<std::string> cellColumnNames(const Analysis& analysis);
std::optional<Column> cellColumn(const Analysis& analysis, std::string_view name);

} // namespace veloscope
