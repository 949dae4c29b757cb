#pragma once

#include "core/pipeline/analysis.h"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace veloscope {

struct NamedSet {
    std::string name;
    CellSet cells;

    bool operator==(const NamedSet&) const = default;
};

/// The user's cell sets. No cell is both target and taboo.
struct Selections {
    CellSet target;
    CellSet taboo;
    std::vector<NamedSet> saved;
    CellSet selected{}; ///< chosen for no purpose yet

    bool operator==(const Selections&) const = default;
};

enum class ColourBy : std::uint8_t {
    Clusters,
    Column,
    Spliced,
    Unspliced,
    Velocity,
    ConditionalTime,
    ReachProbability,
    ExitTime,
    TabooGap,
    Fate,
    Fates,
};
enum class FlowStyle : std::uint8_t { Streamlines, Arrows, None };
enum class Overlay : std::uint8_t { None, Lineages, Paths };

/// The part of the embedding in view. A zoom of 1 shows all cells; the centre is in shares of their extent.
struct Camera {
    double centreX = 0.5;
    double centreY = 0.5;
    double zoom = 1;

    bool operator==(const Camera&) const = default;
};

/// The cells in three dimensions.
struct SpaceState {
    bool shown = false;          ///< in place of the embedding
    std::string embedding;       ///< empty for the computed components
    std::vector<double> bearing; ///< the directions toward the eye and upward; empty for the usual ones

    bool operator==(const SpaceState&) const = default;
};

/// What the user is looking at. It is saved with the project, and figures are drawn from it.
struct ViewState {
    std::string embedding; ///< empty for the first
    Camera camera;
    ColourBy colourBy = ColourBy::Clusters;
    std::string column; ///< for ColourBy::Column
    FlowStyle flow = FlowStyle::Streamlines;
    bool allFlow = false; ///< also where the direction has no evidence
    Overlay overlay = Overlay::None;
    std::string fate;        ///< the end for ColourBy::Fate, and the lineage of the heatmap; empty for the first
    bool perGeneFit = false; ///< on counts, also draw a gene's curve in the per-gene model
    bool clusterNames = true;
    std::vector<std::string> genes;       ///< the chosen one, then those shown beside it
    bool cellBand = false;                ///< also draw the band where cells fall
    std::string rate = "half_life";       ///< what the forest plot shows
    std::vector<int> components{0, 1, 2}; ///< those drawn of coordinates that have more; the plane takes two
    SpaceState space;
    bool logScale = false;                 ///< for a gene's or a column's colours
    std::vector<std::string> dotGenes;     ///< the columns of the dot plot
    std::vector<std::string> cascadeGenes; ///< the rows of the cascade; none for those that change most
    std::string hittingAgainst = "latent_time";
    std::string split; ///< the column whose groups each get a panel of the embedding; empty for one panel
    /// Columns and a group; where empty they are guessed. With the groups' own column there are no replicates.
    std::string compareBy;
    std::string compareReplicate;
    std::string compareReference;
    std::string measure; ///< the one that the comparison shows; empty for the first
    std::string tab;     ///< the view under the embedding, by its name for --figure

    bool operator==(const ViewState&) const = default;
};

/// Everything that is saved.
struct Project {
    Analysis analysis;
    Selections selections;
    ViewState view;
    /// Its latest save, which has taken over from the files that the input was read from.
    std::optional<SourceFile> savedAs{};
    std::vector<std::string> notes{}; ///< what opening it or choosing its cells has changed; not saved
};

} // namespace veloscope
