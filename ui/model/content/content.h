#pragma once

#include "core/walk/suggest.h"
#include "ui/model/content/views.h"

#include <memory>
#include <string>
#include <vector>

namespace veloscope {

struct Split;
struct EmbeddingContent;
struct GeneContent;
struct LineageKey;
struct TransitionPaths;
class TargetSolver;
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
    std::shared_ptr<const Colouring> clusters;      ///< whatever the cells are coloured by
    std::shared_ptr<const LineageKey> key;          ///< the names and colours of lineages and ends
    std::shared_ptr<const VelocityField> field;     ///< once there are arrows
    std::shared_ptr<const TransitionPaths> paths;   ///< only while they are shown
    std::shared_ptr<const SpaceContent> space;      ///< likewise
    std::shared_ptr<const Matrix<float>> spaceUmap; ///< kept once it has been shown
    std::shared_ptr<const Split> split;
    std::array<std::shared_ptr<const ViewContent>, allViews.size()> views;
    /// All cells, shuffled, so that no cluster covers the others and any beginning is a fair sample.
    std::shared_ptr<const std::vector<int>> drawOrder;

    [[nodiscard]] const std::shared_ptr<const ViewContent>& of(ViewKind kind) const {
        return views[static_cast<std::size_t>(kind)];
    }
    /// Null if that view has nothing to draw.
    template <class Own> [[nodiscard]] const Own* of() const {
        return of(Own::kind) && of(Own::kind)->problem.isEmpty() ? static_cast<const Own*>(of(Own::kind).get())
                                                                 : nullptr;
    }
    [[nodiscard]] bool hasData() const { return project.analysis.input != nullptr; }
    [[nodiscard]] bool lacksVelocity() const { return project.analysis.lacksVelocity(); }
    [[nodiscard]] bool complete() const { return project.analysis.complete(); }
    [[nodiscard]] const std::string& cellName(int cell) const { return project.analysis.data().cellNames[cell]; }
    /// The categories that are named on the embedding and can be clicked: the colouring's, else the clusters.
    [[nodiscard]] std::shared_ptr<const Colouring> groups() const;
};

using ViewPart = std::shared_ptr<const ViewContent>;

inline ViewPart nothingToDraw(const QString& problem) {
    return std::make_shared<const ViewContent>(ViewContent{problem});
}

struct ViewRecipe {
    /// What to look for in the view, and what these data show. The analysis is complete, and the view has no problem.
    QString (*caption)(const Content& content);
    /// `content` has all that the views share. The part of `previous` is to be kept if its inputs are unchanged.
    ViewPart (*prepare)(const Content& content, const Content& previous, const Progress& progress) = nullptr;
};

/// Declares one recipeOf() for each kind, which that view defines. A missing one fails to link.
template <ViewKind> struct RecipeTag {
    friend ViewRecipe recipeOf(RecipeTag);
};

/// Empty while the view has nothing to draw.
QString captionOf(ViewKind kind, const Content& content);

/// Whether every cell column, computed ones included, is as it was.
bool sameColumns(const Analysis& a, const Analysis& b);

/// For a view of genes. It gets their trends in spliced RNA alone if it is about those, or has no other curve.
std::shared_ptr<const Content> withGenesFor(ViewKind kind, const std::shared_ptr<const Content>& content);
/// Its axes already show their amounts, so in place of those it keeps the clusters' colours.
std::shared_ptr<const Content> forGeneViews(const std::shared_ptr<const Content>& content);

inline constexpr const char* noVelocity = "These counts have no unspliced layer, so there is no RNA velocity.";

/// The gene whose curve explains most and is surest; empty until the genes are fitted.
std::string bestFittedGene(const Analysis& analysis);

/// A few markers of each cluster, as many as a dot plot can show; none without clusters.
std::vector<std::string> genesForDotPlot(const Analysis& analysis, const Progress& progress);

/// `previous` with other sets, and colours from a first idea of their hitting times. For the screen alone. Null if
/// `project` has no such colours, or another analysis.
std::shared_ptr<const Content>
preliminaryContent(const Project& project, const std::shared_ptr<const Content>& previous, const Progress& progress);

/// Takes from `previous` every part whose inputs are unchanged, and nothing that is preliminary.
std::shared_ptr<const Content> prepareContent(const Project& project,
                                              const std::shared_ptr<const TabooSuggestion>& suggestion,
                                              const std::shared_ptr<const Content>& previous, const Progress& progress);

} // namespace veloscope
