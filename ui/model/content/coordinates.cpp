#include "ui/model/content/coordinates.h"

#include <algorithm>

namespace veloscope {

std::vector<Coordinates> choosableCoordinates(const Analysis& analysis, int dimensions) {
    std::vector<Coordinates> all;
    const auto add = [&](const std::string& name, const Matrix<float>& values) {
        if (values.columns() >= dimensions && findNamed(all, name) == nullptr) {
            all.push_back({name, &values});
        }
    };
    for (const Embedding* embedding : embeddingsOf(analysis)) {
        add(embedding->name, embedding->coordinates);
    }
    // Until the layout is there, the cells would jump from the components to it.
    if (analysis.cells && analysis.layout) {
        add(componentsName, analysis.cells->components);
        if (dimensions == 3) {
            all.push_back({spaceUmapName});
        }
        for (const Embedding& other : analysis.data().embeddings) {
            add(other.name, other.coordinates);
        }
    }
    return all;
}

Coordinates chosenCoordinates(const Project& project, int dimensions) {
    const std::vector<Coordinates> all = choosableCoordinates(project.analysis, dimensions);
    const Coordinates* named = findNamed(all, dimensions == 3 ? project.view.space.embedding : project.view.embedding);
    return named != nullptr ? *named : all.empty() ? Coordinates() : all.front();
}

QString Projection::axisTitle(int axis) const {
    QString name = QString::fromStdString(embedding.name);
    name = name.startsWith("X_") ? name.mid(2) : name;
    if (name == "pca" || name == componentsName) {
        name = "PC";
    } else if (name == spaceUmapName) {
        name = "UMAP";
    } else if (name.size() <= 4) {
        name = name == "tsne" ? "t-SNE" : name.toUpper();
    }
    return name + ' ' + QString::number(axes[axis] + 1);
}

std::shared_ptr<const Projection> projectionOf(const Coordinates& coordinates, const ViewState& view, int dimensions,
                                               const std::shared_ptr<const Projection>& previous) {
    const Matrix<float>& values = *coordinates.values;
    std::vector<int> axes = view.components;
    axes.resize(dimensions, -1);
    if (values.columns() <= 3 ||
        std::ranges::any_of(axes, [&](int axis) { return axis < 0 || axis >= values.columns(); })) {
        axes = allIndices(dimensions);
    }
    if (previous && previous->source == &values && previous->axes == axes) {
        return previous;
    }
    Matrix<float> picked(values.rows(), dimensions);
    for (int cell = 0; cell < values.rows(); ++cell) {
        for (int axis = 0; axis < dimensions; ++axis) {
            picked(cell, axis) = values(cell, axes[axis]);
        }
    }
    return std::make_shared<const Projection>(
        Projection{&values, std::move(axes), {coordinates.name, std::move(picked)}});
}

} // namespace veloscope
