#pragma once

#include "core/kinetics/band.h"
#include "ui/model/content/colouring.h"
#include "ui/model/content/places.h"

namespace veloscope {

/// A gene's curve on one segment, by the lineage model. Its times are shared ones.
struct GeneTrace {
    struct Mean {
        double time = 0;
        Abundance value;
        Abundance error;
    };

    int segment = 0;
    std::vector<BandPoint> band; ///< it begins where the segment before it ends
    std::vector<Mean> means;     ///< of the raw counts in each bin
};

/// The means of one group's own counts, in the units of the cells drawn.
struct GroupCourse {
    struct Step {
        double time = 0;
        Abundance mean;
    };

    std::string name;
    Rgb colour = 0;
    std::vector<std::vector<Step>> lines; ///< one for each segment, which begins where the one before it ends
};

/// One gene in every cell.
struct GeneContent {
    std::string name;
    std::vector<float> unspliced; ///< normalised, and averaged over neighbours
    std::vector<float> spliced;
    std::vector<float> velocities; ///< of the lineage model if there is one; empty if the gene has none
    std::vector<float> velocityErrors;

    // The paper's fit. The last two are empty unless it has a curve, and the times also beside the lineage model.
    GeneFit fit;
    std::vector<float> times;
    std::vector<BandPoint> band;

    // The lineage model, if the analysis has one.
    std::optional<LagFit> lag;
    std::vector<GeneTrace> traces;
    /// Per cell, (s, u) in the traces' counts per cell. Empty if those are normalised too, to go with the paper's fit.
    std::vector<Point> modelled;

    std::vector<GroupCourse> groups; ///< those that the view splits by

    [[nodiscard]] Point drawn(int cell) const {
        return modelled.empty() ? Point{spliced[cell], unspliced[cell]} : modelled[cell];
    }
    [[nodiscard]] double highestOfGroups(bool ofSpliced) const;
    [[nodiscard]] bool drawsPaperFit() const { return modelled.empty() && !band.empty(); }
};

/// Gives `content` the genes of its view, from `previous` as far as they are unchanged.
void addGenes(Content& content, const Content& previous, const Progress& progress);

} // namespace veloscope
