#pragma once

#include "core/project/project.h"
#include "core/walk/suggest.h"

#include <memory>
#include <string>
#include <vector>

namespace veloscope {

struct Colouring;
struct Comparison;
struct Split;
struct EmbeddingContent;
struct CountsSummary;
struct Cascade;
struct FateCircle;
struct GeneContent;
struct LineageKey;
struct TransitionPaths;
struct HittingSummary;
class TargetSolver;
struct DotPlot;
struct SpaceContent;

/// All that the scenes draw. It is immutable, and made off the GUI thread. Parts that do not exist yet,
/// as in mid-analysis, are null.
struct Content {
    Project project;
    std::shared_ptr<const TabooSuggestion> suggestion; ///< shown until the user accepts or drops it
    /// Null, unless the hitting times are preliminary: then the last content whose were not.
    std::shared_ptr<const Content> settled;
    std::shared_ptr<const TargetSolver> solver;
    std::shared_ptr<const HittingTimes> hitting;
    CellSet avoided;                                       ///< the ends that these times avoid besides the taboo set
    bool passable = false;                                 ///< as in TargetTimes
    std::string hittingProblem;                            ///< why there are none for this target
    std::vector<std::shared_ptr<const GeneContent>> genes; ///< those of ViewState::genes; fitted on demand
    std::shared_ptr<const EmbeddingContent> embedding;     ///< places, streamlines, outlines, labels
    std::shared_ptr<const Colouring> colouring;
    std::shared_ptr<const Colouring> clusters; ///< whatever the cells are coloured by
    std::shared_ptr<const LineageKey> key;     ///< the names and colours of lineages and ends
    std::shared_ptr<const FateCircle> fateCircle;
    std::shared_ptr<const TransitionPaths> paths;   ///< only while they are shown
    std::shared_ptr<const Cascade> cascade;         ///< likewise
    std::shared_ptr<const Comparison> comparison;   ///< likewise
    std::shared_ptr<const SpaceContent> space;      ///< likewise
    std::shared_ptr<const Matrix<float>> spaceUmap; ///< kept once it has been shown
    std::shared_ptr<const DotPlot> dots;
    std::string comparisonProblem;
    std::shared_ptr<const Split> split;
    std::shared_ptr<const CountsSummary> counts;
    std::shared_ptr<const HittingSummary> hittingSummary;
    /// All cells, shuffled, so that no cluster covers the others and any beginning is a fair sample.
    std::shared_ptr<const std::vector<int>> drawOrder;

    /// The categories that are named on the embedding and can be clicked: the colouring's, else the clusters.
    [[nodiscard]] std::shared_ptr<const Colouring> groups() const;
};

/// For the views of a gene. Their axes already show its amounts, so in place of those they keep the clusters' colours.
std::shared_ptr<const Content> forGeneViews(const std::shared_ptr<const Content>& content);

/// The gene whose curve explains most and is surest; empty until the genes are fitted.
std::string bestFittedGene(const Analysis& analysis);

/// `previous` with other sets, and colours from a first idea of their hitting times. For the screen alone. Null if
/// `project` has no such colours, or another analysis.
std::shared_ptr<const Content>
preliminaryContent(const Project& project, const std::shared_ptr<const Content>& previous, const Progress& progress);

/// Takes from `previous` every part whose inputs are unchanged, and nothing that is preliminary.
std::shared_ptr<const Content> prepareContent(const Project& project,
                                              const std::shared_ptr<const TabooSuggestion>& suggestion,
                                              const std::shared_ptr<const Content>& previous, const Progress& progress);

} // namespace veloscope
