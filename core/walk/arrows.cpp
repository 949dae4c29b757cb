#include "core/walk/arrows.h"

#include "core/data/parallel.h"
#include "core/data/prefetch.h"
#include "core/data/vector_math.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

/// A neighbour's arrow counts 1/e at this share of the neighbours' mean squared distance on the embedding.
constexpr float nearShare = 0.4F;

/// The chances of steps of these squared lengths if the cell had no velocity.
void aimlessChances(const Walk& walk, std::span<const float> squaredLengths, std::vector<double>& chances) {
    chances.assign(squaredLengths.begin(), squaredLengths.end());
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

/// Turns the aimless chances p⁰ into p − p⁰.
void leanBySteps(const Walk& walk, int cell, std::vector<double>& chances) {
    std::ranges::transform(walk.transitions.rowValues(cell), chances, chances.begin(), std::minus());
}

/// Turns them into p⁰·z, with z a neighbour's standardised advance along the velocity.
void leanByAdvance(std::span<const float> advances, std::vector<double>& chances) {
    const double mean = std::inner_product(chances.begin(), chances.end(), advances.begin(), 0.0);
    double variance = 0;
    for (std::size_t k = 0; k < chances.size(); ++k) {
        chances[k] *= advances[k] - mean;
        variance += chances[k] * (advances[k] - mean);
    }
    const double scale = variance > 0 ? 1 / std::sqrt(variance) : 0;
    std::ranges::transform(chances, chances.begin(), [scale](double leaning) { return leaning * scale; });
}

/// One cell's few dozen steps give a rough direction, so it is averaged with its neighbours'. Those that lie far away
/// on the embedding count for less, or the arrows would cut every bend.
Matrix<float> averagedArrows(const Sparse<double>& steps, const Matrix<float>& arrows, const Matrix<float>& embedding,
                             std::span<const char> isFlagged) {
    Matrix<float> means(arrows.rows(), arrows.columns());
    parallelFor(steps.rows, 4096, [&](int begin, int end) {
        std::vector<float> weights;
        std::vector<int> others;
        for (int cell = begin; cell < end; ++cell) {
            others.clear();
            std::ranges::copy_if(steps.rowIndices(cell), std::back_inserter(others),
                                 [&](int next) { return isFlagged[next] == 0; });
            weights.resize(others.size());
            measureSteps(embedding.row(cell).first(arrows.columns()),
                         viewOf(embedding).columnRange(0, arrows.columns()), others, weights);
            const float near =
                nearShare * std::reduce(weights.begin(), weights.end()) / static_cast<float>(others.size());
            float total = 1;
            for (float& weight : weights) {
                total += weight = std::isnormal(near) ? std::exp(-weight / near) : 1;
            }
            for (int axis = 0; axis < arrows.columns(); ++axis) {
                float sum = arrows(cell, axis);
                for (std::size_t k = 0; k < others.size(); ++k) {
                    sum += weights[k] * arrows(others[k], axis);
                }
                means(cell, axis) = sum / total;
            }
        }
    });
    return means;
}

} // namespace

// Σ_j leaning_ij · (unit vector to j). A cell's leanings sum to 0, so density does not bend its arrow.
Matrix<float> embeddingArrows(const VelocityField& field, const Walk& walk, const Matrix<float>& embedding,
                              const Progress& progress, int dimensions) {
    const Sparse<double>& steps = walk.transitions;
    Matrix<float> arrows(steps.rows, dimensions);
    if (embedding.columns() < dimensions) {
        return arrows;
    }
    const std::vector<char> isFlagged = membership(field.flagged, steps.rows);
    parallelFor(steps.rows, 1024, progress, [&](int begin, int end) {
        std::vector<double> leanings;
        std::vector<float> squared;
        std::vector<float> advances;
        for (int cell = begin; cell < end; ++cell) {
            for (const int next : steps.rowIndices(cell)) {
                prefetch(embedding.row(next));
            }
            squared.resize(steps.rowIndices(cell).size());
            advances.resize(squared.size());
            measureSteps(field.positions.row(cell), viewOf(field.positions), steps.rowIndices(cell), squared,
                         field.velocities.row(cell), advances);
            std::ranges::transform(squared, steps.rowIndices(cell), squared.begin(),
                                   [&](float square, int next) { return isFlagged[next] != 0 ? INFINITY : square; });
            aimlessChances(walk, squared, leanings);
            if (field.arrowRule == ArrowRule::Steps) {
                leanBySteps(walk, cell, leanings);
            } else {
                leanByAdvance(advances, leanings);
            }
            for (std::size_t k = 0; k < leanings.size(); ++k) {
                const int next = steps.rowIndices(cell)[k];
                const double x = embedding(next, 0) - embedding(cell, 0);
                const double y = embedding(next, 1) - embedding(cell, 1);
                const double z = dimensions > 2 ? embedding(next, 2) - embedding(cell, 2) : 0;
                const double length = std::sqrt(x * x + y * y + z * z);
                if (std::isnormal(length)) {
                    const double weight = leanings[k] / length;
                    arrows(cell, 0) += static_cast<float>(weight * x);
                    arrows(cell, 1) += static_cast<float>(weight * y);
                    if (dimensions > 2) {
                        arrows(cell, 2) += static_cast<float>(weight * z);
                    }
                }
            }
        }
    });
    return averagedArrows(steps, arrows, embedding, isFlagged);
}

} // namespace veloscope
