#include "core/walk/arrows.h"

#include "core/data/parallel.h"
#include "core/data/vector_math.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// The chances of a cell's steps if it had no velocity.
void aimlessChances(const VelocityField& field, const Walk& walk, int cell, std::vector<double>& chances) {
    chances.clear();
    for (const int next : walk.transitions.rowIndices(cell)) {
        chances.push_back(squaredDistance(field.positions.row(cell), field.positions.row(next)));
    }
    const double shortest = std::ranges::min(chances);
    double sum = 0;
    for (double& chance : chances) {
        chance = std::exp((shortest - chance) / walk.epsilon);
        sum += chance;
    }
    for (double& chance : chances) {
        chance /= sum;
    }
}

/// One cell's few dozen steps give a rough direction, so it is averaged with its neighbours'.
Matrix<float> averagedArrows(const Sparse<double>& steps, const Matrix<float>& arrows) {
    Matrix<float> means(arrows.rows(), arrows.columns());
    parallelFor(steps.rows, 4096, [&](int begin, int end) {
        for (int cell = begin; cell < end; ++cell) {
            for (int axis = 0; axis < arrows.columns(); ++axis) {
                float sum = arrows(cell, axis);
                for (const int next : steps.rowIndices(cell)) {
                    sum += arrows(next, axis);
                }
                means(cell, axis) = sum / static_cast<float>(steps.rowIndices(cell).size() + 1);
            }
        }
    });
    return means;
}

} // namespace

// Σ_j (p_ij − p⁰_ij) · (unit vector to j), where p⁰ is the walk without velocities.
Matrix<float> embeddingArrows(const VelocityField& field, const Walk& walk, const Matrix<float>& embedding,
                              const Progress& progress, int dimensions) {
    const Sparse<double>& steps = walk.transitions;
    Matrix<float> arrows(steps.rows, dimensions);
    if (embedding.columns() < dimensions) {
        return arrows;
    }
    parallelFor(steps.rows, 1024, [&](int begin, int end) {
        progress.throwIfCancelled();
        std::vector<double> aimless;
        for (int cell = begin; cell < end; ++cell) {
            aimlessChances(field, walk, cell, aimless);
            for (std::size_t k = 0; k < aimless.size(); ++k) {
                const int next = steps.rowIndices(cell)[k];
                const double x = embedding(next, 0) - embedding(cell, 0);
                const double y = embedding(next, 1) - embedding(cell, 1);
                const double z = dimensions > 2 ? embedding(next, 2) - embedding(cell, 2) : 0;
                const double length = std::sqrt(x * x + y * y + z * z);
                if (std::isnormal(length)) {
                    const double weight = (steps.rowValues(cell)[k] - aimless[k]) / length;
                    arrows(cell, 0) += static_cast<float>(weight * x);
                    arrows(cell, 1) += static_cast<float>(weight * y);
                    if (dimensions > 2) {
                        arrows(cell, 2) += static_cast<float>(weight * z);
                    }
                }
            }
        }
    });
    return averagedArrows(steps, arrows);
}

} // namespace veloscope
