#pragma once

#include "core/pipeline/settings.h"
#include "core/preprocess/layout.h"
#include "core/walk/walk.h"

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
    std::shared_ptr<const Clock> clock;
    std::shared_ptr<const VelocityField> field;
    std::shared_ptr<const BandwidthCurve> bandwidth;
    std::shared_ptr<const Walk> walk;

    /// The analysed cells; the input until they are prepared.
    [[nodiscard]] const Dataset& data() const { return cells ? *cells->data : *input; }
    [[nodiscard]] bool complete() const { return layout && walk; }
};

/// A new analysis of `input` with its default settings, not yet run.
Analysis startAnalysis(Dataset input);

/// The same analysis with other settings, without the results that they outdate.
Analysis withSettings(Analysis analysis, const Settings& settings);

/// Runs the stages that are missing. `onStage` gets the analysis after each, on the calling thread.
Analysis runAnalysis(Analysis analysis, const Progress& progress,
                     const std::function<void(const Analysis&)>& onStage = {});

/// What the stages want the user to know.
std::vector<std::string> analysisWarnings(const Analysis& analysis);

/// The embeddings that can be drawn, computed or the file's, best first.
std::vector<const Embedding*> embeddingsOf(const Analysis& analysis);

/// The column that names the clusters: the file's, else Leiden's, else null.
const Column* clustersOf(const Analysis& analysis);

/// The names of the file's cell columns and of the computed ones (leiden, shared_time, latent_time,
/// direction_certainty, local_trust), which replace the file's of the same name.
std::vector<std::string> cellColumnNames(const Analysis& analysis);
std::optional<Column> cellColumn(const Analysis& analysis, std::string_view name);

} // namespace veloscope
