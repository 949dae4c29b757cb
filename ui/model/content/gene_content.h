#pragma once

#include "core/lineage/rates/rates.h"
#include "core/paper/genes/band.h"
#include "ui/model/content/content.h"
#include "ui/model/content/wording.h"

namespace veloscope {

/// A gene's curve on one segment, by the lineage model. Its times are shared ones.
struct GeneTrace {
    struct Mean {
        double time = 0;
        Abundance value;
        Abundance error;
    };

    int segment = 0;
    bool isGiven = false;        ///< its direction is, while that of others has evidence
    std::vector<BandPoint> band; ///< it begins where the segment before it ends
    std::vector<Mean> means;     ///< of the raw counts in each bin
};

/// The means of one group's own counts, in the units of the cells drawn.
struct GroupTrend {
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
    GeneSummary summary;
    QString description;          ///< as describeGene() gives it
    QString remark;               ///< for a heading: its leading rate, or else its status
    std::vector<float> unspliced; ///< normalised, and averaged over neighbours
    std::vector<float> spliced;
    std::vector<float> velocities; ///< empty if the gene has none
    std::vector<float> velocityErrors;
    std::vector<float> times; ///< likewise; NaN for a cell without one
    QString timeTitle;
    struct SteadyLine {
        double background = 0;
        double ratio = 0;
    };
    std::optional<SteadyLine> steady; ///< the u at which each s holds still

    GeneFit fit;                 ///< of the per-gene model
    std::vector<BandPoint> band; ///< its curve, if it has one
    bool directed = true;        ///< it is known which way cells go along that

    LagFit lag;                    ///< of the lineage model; without a trend if there is none
    std::vector<GeneTrace> traces; ///< where there are some, the times are theirs
    /// Per cell, (s, u) in the traces' counts per cell. Empty if those are normalised too, to go with the band.
    std::vector<Point> modelled;

    std::vector<GroupTrend> groups; ///< those that the view splits by

    /// The same gene by its spliced counts alone, along every directed lineage; null if none has counts of it.
    std::shared_ptr<const GeneContent> trend;
    bool isTrend = false; ///< this is such a one. Its traces have NaN for unspliced RNA.
    bool changes = false; ///< along the lineages
    bool hasUnspliced = true;

    [[nodiscard]] QString splicedName() const { return hasUnspliced ? "Spliced" : "Counts"; }
    [[nodiscard]] Point drawn(int cell) const {
        return modelled.empty() ? Point{spliced[cell], unspliced[cell]} : modelled[cell];
    }
    [[nodiscard]] double highestOfGroups(bool ofSpliced) const;
    [[nodiscard]] bool drawsPerGeneFit() const { return modelled.empty() && !band.empty(); }
};

/// The content's genes, or their trends where that view draws those.
std::vector<std::shared_ptr<const GeneContent>> genesFor(ViewKind kind, const Content& content);

/// Gives `content` the genes of its view, from `previous` as far as they are unchanged.
void addGenes(Content& content, const Content& previous, const Progress& progress);

} // namespace veloscope
