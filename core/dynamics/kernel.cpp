#include "core/dynamics/kernel.h"

#include "core/data/parallel.h"
#include "core/data/vector_math.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace veloscope {
namespace {

/// No edge is less likely than this against the likeliest of its row, so that a tiny ε cuts none.
constexpr double lowestExponent = -80;
/// A step into a flagged cell is this unlikely against the likeliest other. It stays, as the solvers are faster on a
/// walk whose steps all go both ways.
constexpr double flaggedExponent = -10;

float lengthOf(std::span<const float> vector) {
    return std::sqrt(std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0F));
}

} // namespace

void scaleToUnit(std::span<float> vector) {
    const float length = lengthOf(vector);
    for (float& value : vector) {
        value = length > 0 ? value / length : 0;
    }
}

float cosineOf(std::span<const float> a, std::span<const float> b) {
    const float scale = std::sqrt(dot(a, a)) * std::sqrt(dot(b, b));
    return std::isnormal(scale) ? dot(a, b) / scale : 0;
}

template <class T>
std::vector<float> edgeCosines(const Sparse<T>& graph, const Matrix<float>& positions, const Matrix<float>& velocities,
                               const Progress& progress) {
    std::vector<float> cosines(graph.indices.size());
    parallelFor(graph.rows, 1024, progress, [&](int begin, int end) {
        std::vector<float> squared;
        for (int cell = begin; cell < end; ++cell) {
            squared.resize(graph.rowIndices(cell).size());
            const auto row = std::span(cosines).subspan(graph.offsets[cell], squared.size());
            measureSteps(positions.row(cell), viewOf(positions), graph.rowIndices(cell), squared, velocities.row(cell),
                         row);
            const float speed = lengthOf(velocities.row(cell));
            std::ranges::transform(row, squared, row.begin(), [speed](float along, float square) {
                const float scale = speed * std::sqrt(square);
                return std::isnormal(scale) ? along / scale : 0;
            });
        }
    });
    return cosines;
}
template std::vector<float> edgeCosines(const Sparse<float>&, const Matrix<float>&, const Matrix<float>&,
                                        const Progress&);
template std::vector<float> edgeCosines(const Sparse<double>&, const Matrix<float>&, const Matrix<float>&,
                                        const Progress&);

Sparse<double> gaussianCosineWalk(const Graph& graph, std::span<const float> cosines, double epsilon, double kappa,
                                  const Progress& progress, const CellSet& flagged) {
    const std::vector<char> isFlagged = membership(flagged, graph.rows);
    Sparse<double> walk{graph.rows, graph.columns, graph.offsets, {}, {}};
    parallelInvoke([&] { walk.indices = graph.indices; }, [&] { walk.values.resize(graph.indices.size()); });
    parallelEach(graph.rows, 1024, progress, [&](int cell) {
        const std::span row(walk.values.data() + graph.offsets[cell], graph.rowIndices(cell).size());
        const auto lengths = graph.rowValues(cell);
        const double shortest = std::ranges::min(lengths);
        for (std::size_t k = 0; k < row.size(); ++k) {
            const double length = lengths[k];
            row[k] = (shortest * shortest - length * length) / epsilon + kappa * cosines[graph.offsets[cell] + k];
        }
        double largest = std::numeric_limits<double>::lowest();
        for (std::size_t k = 0; k < row.size(); ++k) {
            largest = isFlagged[graph.rowIndices(cell)[k]] != 0 ? largest : std::max(largest, row[k]);
        }
        for (std::size_t k = 0; k < row.size() && !flagged.empty(); ++k) {
            row[k] = isFlagged[graph.rowIndices(cell)[k]] != 0 ? largest + flaggedExponent : row[k];
        }
        double sum = 0;
        for (double& value : row) {
            value = std::exp(std::max(value - largest, lowestExponent));
            sum += value;
        }
        for (double& value : row) {
            value /= sum;
        }
    });
    return walk;
}

Sparse<double> gaussianCosineWalk(const Dynamics& dynamics, Kernel kernel, const Progress& progress) {
    const Graph& graph = *dynamics.flow->edges;
    return gaussianCosineWalk(graph,
                              edgeCosines(graph, dynamics.field->positions, dynamics.field->velocities, progress),
                              kernel.epsilon, kernel.kappa, progress, dynamics.field->flagged);
}

// m = Γ((d + 1)/2) / Γ(d/2) · I_{d/2}(κ) / I_{d/2 − 1}(κ)
double driftConstant(double dimension, double kappa) {
    // Gauss's continued fraction, since std::cyl_bessel_i is not in every standard library.
    double ratio = 0;
    for (int term = 100 + 2 * static_cast<int>(kappa); term >= 0; --term) {
        ratio = kappa / (dimension + 2 * term + kappa * ratio);
    }
    return std::tgamma((dimension + 1) / 2) / std::tgamma(dimension / 2) * ratio;
}

Matrix<float> leaningDirections(const Graph& graph, const Matrix<float>& positions, std::span<const float> leanings,
                                const Progress& progress) {
    Matrix<float> own(graph.rows, positions.columns());
    parallelFor(graph.rows, 1024, progress, [&](int begin, int end) {
        std::vector<float> weights;
        for (int cell = begin; cell < end; ++cell) {
            const auto row = leanings.subspan(graph.offsets[cell], graph.rowIndices(cell).size());
            const float typical = std::reduce(row.begin(), row.end()) / static_cast<float>(row.size());
            const auto lengths = graph.rowValues(cell);
            // Copies of the cell lie in no direction, and dividing by their distance would only amplify rounding.
            const float shortest = 1e-3F * std::ranges::max(lengths);
            weights.resize(row.size());
            for (std::size_t k = 0; k < row.size(); ++k) {
                weights[k] = lengths[k] > shortest ? (row[k] - typical) / lengths[k] : 0;
            }
            weightedRowSum(viewOf(positions), graph.rowIndices(cell), weights, own.row(cell));
            addScaled(own.row(cell), -std::reduce(weights.begin(), weights.end()), positions.row(cell));
            scaleToUnit(own.row(cell));
        }
    });
    Matrix<float> shared(graph.rows, positions.columns());
    parallelFor(graph.rows, 1024, progress, [&](int begin, int end) {
        std::vector<float> ones;
        for (int cell = begin; cell < end; ++cell) {
            ones.resize(graph.rowIndices(cell).size(), 1);
            weightedRowSum(viewOf(own), graph.rowIndices(cell), ones, shared.row(cell));
            addScaled(shared.row(cell), 1, own.row(cell));
            scaleToUnit(shared.row(cell));
        }
    });
    return shared;
}

Matrix<float> tangentDirections(const Graph& graph, const Matrix<float>& positions, const Matrix<float>& velocities,
                                const Progress& progress) {
    return leaningDirections(graph, positions, edgeCosines(graph, positions, velocities, progress), progress);
}

} // namespace veloscope
