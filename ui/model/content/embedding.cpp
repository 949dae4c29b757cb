#include "ui/model/content/embedding.h"

#include "core/data/statistics.h"
#include "core/pipeline/end_support.h"
#include "core/walk/arrows.h"
#include "ui/model/content/colouring.h"

#include <algorithm>
#include <numeric>

namespace veloscope {
namespace {

/// The member with most of the others near it. A mean or a median may fall outside a bent or split cluster.
Point densestOf(const std::vector<Point>& members) {
    constexpr float reach = 0.12F;
    Point best;
    float bestCrowd = 0;
    for (const Point candidate : members) {
        float crowd = 0;
        for (const Point other : members) {
            crowd += 1 / (1 + dot(other - candidate, other - candidate) / (reach * reach));
        }
        if (crowd > bestCrowd) {
            bestCrowd = crowd;
            best = candidate;
        }
    }
    return best;
}

std::vector<ClusterLabel> placeLabels(const Places& places, const Colouring& groups, std::span<const int> drawOrder) {
    constexpr std::size_t mostLabels = 300;
    constexpr std::size_t sampleSize = 150;
    if (groups.swatches.size() > mostLabels) {
        return {};
    }
    std::vector<std::vector<Point>> members(groups.swatches.size());
    for (std::size_t i = 0; i < drawOrder.size(); ++i) {
        const int swatch = groups.swatchOf(drawOrder[i]);
        if (swatch >= 0 && members[swatch].size() < sampleSize && places.shuffled[i].finite()) {
            members[swatch].push_back(places.shuffled[i]);
        }
    }
    std::vector<ClusterLabel> labels;
    for (int swatch = 0; swatch < std::ssize(members); ++swatch) {
        if (!members[swatch].empty() && groups.swatches[swatch].role == Swatch::Role::Category) {
            labels.push_back({swatch, densestOf(members[swatch]), members[swatch]});
        }
    }
    std::ranges::sort(labels, {}, [&](const ClusterLabel& label) {
        return std::pair(-groups.swatches[label.swatch].cells, label.swatch);
    });
    return labels;
}

std::vector<Outline> outlineTermini(const Places& places, const Content& content) {
    std::vector<Outline> termini{outlineOf(places, content.project.analysis.latent->roots)};
    for (const EndRegion& end : content.project.analysis.fates->ends) {
        termini.push_back(outlineOf(places, end.tip));
    }
    return termini;
}

Point middleOf(const Places& places, std::span<const int> cells) {
    std::vector<double> x;
    std::vector<double> y;
    for (std::size_t k = 0; k < cells.size(); k += cells.size() / 500 + 1) {
        x.push_back(places.ofCell[cells[k]].x);
        y.push_back(places.ofCell[cells[k]].y);
    }
    return {static_cast<float>(median(x)), static_cast<float>(median(y))};
}

/// Chaikin's corner cutting, which keeps both ends.
std::vector<Point> rounded(std::vector<Point> line) {
    for (int round = 0; round < 3 && line.size() > 2; ++round) {
        std::vector<Point> finer{line.front()};
        for (std::size_t k = 1; k < line.size(); ++k) {
            finer.push_back(line[k - 1] * 0.75F + line[k] * 0.25F);
            finer.push_back(line[k - 1] * 0.25F + line[k] * 0.75F);
        }
        finer.push_back(line.back());
        line = std::move(finer);
    }
    return line;
}

std::vector<SegmentLine> traceSegments(const Places& places, const Lineages& lineages) {
    const Skeleton& skeleton = lineages.skeleton;
    std::vector<SegmentLine> lines;
    std::vector<std::vector<Point>> atJoint(skeleton.jointCount());
    for (CellSet& cells : skeleton.cellsBySegment()) {
        const Segment& segment = skeleton.segments[lines.size()];
        std::vector<Point>& line =
            lines.emplace_back(SegmentLine{{}, lineages.verdicts[lines.size()], segment.support, segment.source})
                .points;
        std::erase_if(cells, [&](int cell) { return !places.ofCell[cell].finite(); });
        std::ranges::stable_sort(cells, {}, [&](int cell) { return skeleton.places[cell].along; });
        const std::size_t corners =
            segment.isCloud() ? 0 : std::min(cells.size(), std::clamp<std::size_t>(segment.bins / 3, 3, 16));
        for (std::size_t k = 0; k < corners; ++k) {
            const std::size_t begin = k * cells.size() / corners;
            line.push_back(middleOf(places, std::span(cells).subspan(begin, (k + 1) * cells.size() / corners - begin)));
        }
        if (!line.empty()) {
            atJoint[segment.from].push_back(line.front());
            atJoint[segment.to].push_back(line.back());
        }
    }
    const auto jointAt = [&](int joint) {
        return std::accumulate(atJoint[joint].begin(), atJoint[joint].end(), Point()) * (1.0F / atJoint[joint].size());
    };
    for (std::size_t index = 0; index < lines.size(); ++index) {
        // A link across a gap may have no cells of its own.
        if (const Segment& segment = skeleton.segments[index];
            !atJoint[segment.from].empty() && !atJoint[segment.to].empty()) {
            std::vector<Point>& line = lines[index].points;
            if (line.empty()) {
                line.push_back((jointAt(segment.from) + jointAt(segment.to)) * 0.5F);
            }
            line.insert(line.begin(), jointAt(segment.from));
            line.push_back(jointAt(segment.to));
            line = rounded(std::move(line));
        }
    }
    return lines;
}

DrawnLineages traceLineages(const Places& places, const Analysis& analysis) {
    DrawnLineages drawn{traceSegments(places, analysis.trajectory()),
                        keptIf(pick(places.ofCell, analysis.trajectory().skeleton.unplacedCells()), &Point::finite),
                        {}};
    for (const OfferedEnd& end : offeredEnds(analysis)) {
        drawn.possibleEnds.emplace_back(outlineOf(places, end.cells), end.support);
    }
    return drawn;
}

void addOverlay(EmbeddingContent& embedding, const Content& content) {
    embedding.lineages = {};
    embedding.clusterPlaces.clear();
    if (content.project.view.overlay == Overlay::Lineages) {
        embedding.lineages = traceLineages(*embedding.places, content.project.analysis);
    } else if (content.paths) {
        embedding.clusterPlaces.assign(content.clusters->swatches.size(), {NAN, NAN});
        for (const ClusterLabel& label : placeLabels(*embedding.places, *content.clusters, *content.drawOrder)) {
            embedding.clusterPlaces[label.swatch] = label.place;
        }
    }
}

/// Outlines the sets and places the names, keeping what is as it was in `previous`, if that is given.
void annotate(EmbeddingContent& embedding, const Content& content, const Content* previous, bool outlined) {
    const Places& places = *embedding.places;
    const auto outline = [&](const CellSet& cells) {
        return outlined ? outlineOf(places, cells) : Outline{static_cast<int>(cells.size()), {}};
    };
    for (const auto& [shown, set] :
         {std::pair(&embedding.target, &Selections::target), std::pair(&embedding.taboo, &Selections::taboo),
          std::pair(&embedding.selected, &Selections::selected)}) {
        if (previous == nullptr || content.project.selections.*set != previous->project.selections.*set) {
            *shown = outline(content.project.selections.*set);
        }
    }
    if (previous == nullptr || content.suggestion != previous->suggestion) {
        embedding.suggested = content.suggestion ? outline(content.suggestion->cells) : Outline{};
    }
    if (!outlined || !showsTermini(content.project)) {
        embedding.termini.clear();
    } else if (embedding.termini.empty() || content.project.analysis.fates != previous->project.analysis.fates) {
        embedding.termini = outlineTermini(places, content);
    }
    if (const auto groups = content.groups(); previous == nullptr || groups != previous->groups()) {
        const auto order = std::span(*content.drawOrder).first(places.shuffled.size());
        // Flagged cells are strewn among the others, so the names of their kinds would mark no place.
        const bool strewn = groups == content.colouring && content.project.view.colourBy == ColourBy::Column &&
                            content.project.view.column == "quality";
        embedding.labels = groups && !strewn ? placeLabels(places, *groups, order) : std::vector<ClusterLabel>{};
    }
}

} // namespace

float Places::grain() const { return std::clamp(0.6F / std::sqrt(ofCell.size() + 1.0F), 0.006F, 0.06F); }

Places placeCells(const Embedding& embedding, std::span<const int> drawOrder) {
    const Matrix<float>& coordinates = embedding.coordinates;
    Places places;
    places.source = &embedding;
    std::array<double, 2> low{HUGE_VAL, HUGE_VAL};
    std::array<double, 2> high{-HUGE_VAL, -HUGE_VAL};
    for (int cell = 0; cell < coordinates.rows(); ++cell) {
        const Point place{coordinates(cell, 0), coordinates(cell, 1)};
        places.ofCell.push_back(place.finite() ? place : Point{NAN, NAN});
        for (int axis = 0; axis < 2 && place.finite(); ++axis) {
            low[axis] = std::min<double>(low[axis], coordinates(cell, axis));
            high[axis] = std::max<double>(high[axis], coordinates(cell, axis));
        }
    }
    // Both axes share a scale, unless that would squeeze the cells into a line.
    constexpr double thinnest = 0.25;
    const double longer = std::max(high[0] - low[0], high[1] - low[1]);
    std::array<double, 2> size{1, 1};
    std::array<double, 2> scale{1, 1};
    for (int axis = 0; axis < 2; ++axis) {
        if (const double extent = high[axis] - low[axis]; extent > 0) {
            size[axis] = std::max(extent / longer, thinnest);
            scale[axis] = size[axis] / extent;
        } else {
            low[axis] -= 0.5;
        }
    }
    const auto point = [](double x, double y) { return Point{static_cast<float>(x), static_cast<float>(y)}; };
    places.size = point(size[0], size[1]);
    places.scale = point(scale[0], scale[1]);
    for (Point& place : places.ofCell) {
        place = point((place.x - low[0]) * scale[0], (place.y - low[1]) * scale[1]);
    }
    places.shuffled = pick(places.ofCell, drawOrder);
    return places;
}

Matrix<float> shownArrows(const Project& project, const Places& places, const Progress& progress) {
    const Analysis& analysis = project.analysis;
    Matrix<float> arrows = embeddingArrows(*analysis.field, *analysis.walk, places.source->coordinates, progress);
    for (int cell = 0; cell < arrows.rows() && (!project.view.allFlow || analysis.lacksVelocity()); ++cell) {
        arrows(cell, 0) = analysis.field->trust.backsArrow(cell) ? arrows(cell, 0) : NAN;
    }
    return arrows;
}

bool showsTermini(const Project& project) {
    return project.analysis.fates && !project.analysis.awaitsDirection() && project.view.colourBy == ColourBy::Column &&
           project.view.column == "latent_time";
}

EmbeddingContent annotatedPlaces(std::shared_ptr<const Places> places, const Content& content, bool outlined) {
    EmbeddingContent result;
    result.places = std::move(places);
    annotate(result, content, nullptr, outlined);
    return result;
}

std::shared_ptr<const EmbeddingContent> prepareEmbedding(const Content& content, const Content& previous,
                                                         const Progress& progress) {
    const Analysis& analysis = content.project.analysis;
    const Coordinates coordinates = chosenCoordinates(content.project, 2);
    if (coordinates.values == nullptr || coordinates.values->rows() != std::ssize(*content.drawOrder)) {
        return nullptr;
    }
    const auto projection = projectionOf(coordinates, content.project.view, 2,
                                         previous.embedding ? previous.embedding->projection : nullptr);
    const Embedding* source = &projection->embedding;
    const bool moved =
        !previous.embedding || previous.embedding->places->source != source || previous.drawOrder != content.drawOrder;
    const Project& before = previous.project;
    const bool sameFlow = analysis.walk == before.analysis.walk && content.project.view.allFlow == before.view.allFlow;
    const bool sameOverlay = content.project.view.overlay == before.view.overlay && content.key == previous.key;
    if (!moved && sameFlow && sameOverlay && content.project.selections == before.selections &&
        content.suggestion == previous.suggestion && content.groups() == previous.groups() &&
        showsTermini(content.project) == showsTermini(before)) {
        return previous.embedding;
    }
    auto result =
        moved ? std::make_shared<EmbeddingContent>() : std::make_shared<EmbeddingContent>(*previous.embedding);
    if (moved) {
        result->projection = projection;
        result->places = std::make_shared<const Places>(placeCells(*source, *content.drawOrder));
    }
    const Places& places = *result->places;

    if (!analysis.walk) {
        result->flow = nullptr;
    } else if (!result->flow || !sameFlow) {
        result->flow = std::make_shared<const Flow>(
            traceFlow(places, shownArrows(content.project, places, progress), analysis.field->certainty, progress));
    }
    if (moved || !sameOverlay) {
        addOverlay(*result, content);
    }

    annotate(*result, content, moved ? nullptr : &previous, true);
    return result;
}

} // namespace veloscope
