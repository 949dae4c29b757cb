#pragma once

#include "core/lineage/direction/lineages.h"
#include "core/walk/flux.h"
#include "ui/model/content/content.h"
#include "ui/model/content/coordinates.h"
#include "ui/model/content/flow.h"
#include "ui/model/content/outline.h"

#include <memory>
#include <vector>

namespace veloscope {

struct ClusterLabel {
    int swatch = 0; ///< of Content::groups()
    Point place;
    std::vector<Point> members; ///< a sample
};

struct SegmentLine {
    std::vector<Point> points; ///< none for a cloud
    Verdict verdict;
    double support = 1;
    SegmentSource source = SegmentSource::Found;
};

/// The graph of the lineages, and what it leaves out.
struct DrawnLineages {
    std::vector<SegmentLine> segments;
    std::vector<Point> unplaced;
    std::vector<std::pair<Outline, double>> possibleEnds; ///< each with its support
};

struct EmbeddingContent {
    std::shared_ptr<const Projection> projection;
    std::shared_ptr<const Places> places;
    std::shared_ptr<const Flow> flow; ///< null until there is a walk
    DrawnLineages lineages;           ///< only while they are shown
    std::vector<Point> clusterPlaces; ///< by the clusters' swatches; only while the paths are shown
    Outline target;
    Outline taboo;
    Outline selected;
    Outline suggested;
    /// Where the cells start, then each place where they end; only while they are coloured by latent time.
    std::vector<Outline> termini;
    std::vector<ClusterLabel> labels; ///< the largest cluster first
};

/// Places of the cells with the clusters' names and, if wanted, the sets' outlines.
EmbeddingContent annotatedPlaces(std::shared_ptr<const Places> places, const Content& content, bool outlined);

/// Each cell's, NaN where it is not to be drawn. There must be a walk.
Matrix<float> shownArrows(const Project& project, const Places& places, const Progress& progress);

bool showsTermini(const Project& project);

/// Null while there is no embedding to draw. `content` must have its colours.
std::shared_ptr<const EmbeddingContent> prepareEmbedding(const Content& content, const Content& previous,
                                                         const Progress& progress);

} // namespace veloscope
