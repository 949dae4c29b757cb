#include "ui/model/content/embedding.h"

#include "core/walk/arrows.h"
#include "core/walk/ends.h"
#include "ui/model/content/colouring.h"

#include <algorithm>

namespace veloscope {
namespace {

const Embedding* chosenEmbedding(const Project& project) {
    for (const Embedding* embedding : choosableEmbeddings(project.analysis)) {
        if (embedding->name == project.view.embedding) {
            return embedding;
        }
    }
    const std::vector<const Embedding*> embeddings = embeddingsOf(project.analysis);
    return embeddings.empty() ? nullptr : embeddings.front();
}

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
    constexpr std::size_t mostLabels = 100;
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
    std::vector<Outline> termini{outlineOf(places, content.project.analysis.walk->roots)};
    for (const EndRegion& end : *content.ends) {
        termini.push_back(outlineOf(places, end.tip));
    }
    return termini;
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
    places.shuffled.reserve(drawOrder.size());
    for (const int cell : drawOrder) {
        places.shuffled.push_back(places.ofCell[cell]);
    }
    return places;
}

bool showsTermini(const Project& project) {
    return project.analysis.walk && project.view.colourBy == ColourBy::Column && project.view.column == "latent_time";
}

std::vector<const Embedding*> choosableEmbeddings(const Analysis& analysis) {
    std::vector<const Embedding*> embeddings = embeddingsOf(analysis);
    for (const Embedding& other : analysis.data().embeddings) {
        if (other.coordinates.columns() >= 2 && std::ranges::count(embeddings, other.name, &Embedding::name) == 0) {
            embeddings.push_back(&other);
        }
    }
    return embeddings;
}

std::shared_ptr<const EmbeddingContent> prepareEmbedding(const Content& content, const Content& previous,
                                                         const Progress& progress) {
    const Analysis& analysis = content.project.analysis;
    const Embedding* source = chosenEmbedding(content.project);
    if (source == nullptr || source->coordinates.columns() < 2 ||
        source->coordinates.rows() != std::ssize(*content.drawOrder)) {
        return nullptr;
    }
    const bool moved =
        !previous.embedding || previous.embedding->places->source != source || previous.drawOrder != content.drawOrder;
    const Project& before = previous.project;
    if (!moved && analysis.walk == before.analysis.walk && content.project.selections == before.selections &&
        content.suggestion == previous.suggestion && content.groups() == previous.groups() &&
        showsTermini(content.project) == showsTermini(before)) {
        return previous.embedding;
    }
    auto result =
        moved ? std::make_shared<EmbeddingContent>() : std::make_shared<EmbeddingContent>(*previous.embedding);
    if (moved) {
        result->places = std::make_shared<const Places>(placeCells(*source, *content.drawOrder));
    }
    const Places& places = *result->places;

    if (!analysis.walk || !analysis.field || !analysis.cells) {
        result->flow = nullptr;
    } else if (!result->flow || analysis.walk != before.analysis.walk) {
        const Matrix<float> arrows = embeddingArrows(*analysis.field, *analysis.walk, source->coordinates, progress);
        result->flow = std::make_shared<const Flow>(traceFlow(places, arrows, analysis.field->certainty, progress));
    }

    const Selections& sets = content.project.selections;
    if (moved || sets.target != before.selections.target) {
        result->target = outlineOf(places, sets.target);
    }
    if (moved || sets.taboo != before.selections.taboo) {
        result->taboo = outlineOf(places, sets.taboo);
    }
    if (moved || content.suggestion != previous.suggestion) {
        result->suggested = content.suggestion ? outlineOf(places, content.suggestion->cells) : Outline{};
    }
    if (!showsTermini(content.project)) {
        result->termini.clear();
    } else if (result->termini.empty() || analysis.walk != before.analysis.walk) {
        result->termini = outlineTermini(places, content);
    }
    if (const std::shared_ptr<const Colouring> groups = content.groups(); moved || groups != previous.groups()) {
        result->labels = groups ? placeLabels(places, *groups, *content.drawOrder) : std::vector<ClusterLabel>{};
    }
    return result;
}

} // namespace veloscope
