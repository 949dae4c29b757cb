#include "core/walk/bandwidth.h"

#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/set_algebra.h"
#include "core/data/statistics.h"
#include "core/dynamics/kernel.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

constexpr int probedCells = 256;
/// Far more than a step of the walk has, so that cutting the kernel off does not flatten the curve.
constexpr int probedNeighbours = 400;
constexpr double stepsPerDoubling = 2;

struct Nearby {
    double squaredDistance = 0;
    int cell = 0;

    bool operator<(const Nearby& other) const {
        return squaredDistance != other.squaredDistance ? squaredDistance < other.squaredDistance : cell < other.cell;
    }
};
using Surroundings = std::vector<Nearby>;

/// The cells along the first axis, on which they vary most.
struct Lineup {
    std::vector<int> cells;
    Matrix<double> positions;

    explicit Lineup(const Matrix<double>& all)
        : cells(lowestFirst(columnOf(all, 0))), positions(selectRows(all, cells)) {}
};

/// Nearest first, by a scan to both sides that ends where the first axis alone is too far.
Surroundings surroundingsOf(const Lineup& lineup, std::span<const double> here, int cell, int count) {
    Surroundings kept;
    double limit = INFINITY;
    const auto trim = [&] {
        if (std::ssize(kept) > count) {
            std::nth_element(kept.begin(), kept.begin() + count, kept.end());
            limit = kept[count].squaredDistance;
            kept.resize(count);
        }
    };
    const auto visit = [&](std::ptrdiff_t place) {
        if (place < 0 || place >= lineup.positions.rows()) {
            return false;
        }
        const auto there = lineup.positions.row(static_cast<int>(place));
        double squared = 0;
        for (std::size_t k = 0; k < here.size(); ++k) {
            squared += (there[k] - here[k]) * (there[k] - here[k]);
        }
        if (squared < limit) {
            kept.push_back({squared, lineup.cells[place]});
            if (std::ssize(kept) >= 2 * count) {
                trim();
            }
        }
        return (there[0] - here[0]) * (there[0] - here[0]) < limit;
    };
    const auto own = std::ranges::find(lineup.cells, cell) - lineup.cells.begin();
    bool below = true;
    bool above = true;
    for (int gap = 1; below || above; ++gap) {
        below = below && visit(own - gap);
        above = above && visit(own + gap);
    }
    trim();
    std::sort(kept.begin(), kept.end());
    return kept;
}

std::vector<Surroundings> surroundingsOf(const Matrix<double>& positions, const CellSet& cells, int count,
                                         const Progress& progress) {
    const Lineup lineup(positions);
    std::vector<Surroundings> all(cells.size());
    parallelFor(static_cast<int>(cells.size()), 8, [&](int begin, int end) {
        progress.report("choosing the bandwidth", static_cast<double>(begin) / static_cast<double>(cells.size()));
        for (int k = begin; k < end; ++k) {
            all[k] = surroundingsOf(lineup, positions.row(cells[k]), cells[k], count);
        }
    });
    return all;
}

void squaredErrorsAt(const GeneratorTrial& trial, int cell, const Surroundings& around,
                     std::span<const double> epsilons, double drift, std::span<double> result) {
    const int functions = trial.values.columns();
    std::vector<double> pulls;
    for (const auto& [squaredDistance, other] : around) {
        double along = 0;
        for (int k = 0; k < trial.positions.columns(); ++k) {
            along += (trial.positions(other, k) - trial.positions(cell, k)) * trial.directions(cell, k);
        }
        pulls.push_back(squaredDistance > 0 ? trial.kappa * along / std::sqrt(squaredDistance) : 0);
    }
    std::vector<double> sums(functions);
    for (std::size_t e = 0; e < epsilons.size(); ++e) {
        std::ranges::fill(sums, 0);
        double total = 0;
        for (std::size_t j = 0; j < around.size(); ++j) {
            const double decay = (around[j].squaredDistance - around[0].squaredDistance) / epsilons[e];
            if (decay > 25 + 2 * trial.kappa) {
                break;
            }
            const double weight = std::exp(pulls[j] - decay);
            const auto values = trial.values.row(around[j].cell);
            total += weight;
            for (int f = 0; f < functions; ++f) {
                sums[f] += weight * values[f];
            }
        }
        for (int f = 0; f < functions; ++f) {
            const double generator = (sums[f] / total - trial.values(cell, f)) / std::sqrt(epsilons[e]);
            const double error = generator - drift * trial.slopes(cell, f);
            result[e] += error * error;
        }
    }
}

std::vector<double> errorsAround(const GeneratorTrial& trial, const CellSet& cells,
                                 const std::vector<Surroundings>& surroundings, std::span<const double> epsilons,
                                 const Progress& progress) {
    const double drift = driftConstant(trial.dimension, trial.kappa);
    Matrix<double> squared(static_cast<int>(cells.size()), static_cast<int>(epsilons.size()));
    parallelEach(squared.rows(), 16, progress,
                 [&](int k) { squaredErrorsAt(trial, cells[k], surroundings[k], epsilons, drift, squared.row(k)); });
    std::vector<double> errors(epsilons.size());
    for (int e = 0; e < squared.columns(); ++e) {
        for (int k = 0; k < squared.rows(); ++k) {
            errors[e] += squared(k, e);
        }
        errors[e] = std::sqrt(errors[e] / squared.rows());
    }
    return errors;
}

/// Levina and Bickel's estimate, from how the distance grows with the rank of a neighbour.
double intrinsicDimension(const std::vector<Surroundings>& surroundings, int neighbours, int ambient) {
    double logRatios = 0;
    int terms = 0;
    for (const Surroundings& around : surroundings) {
        const int last = std::min(neighbours, static_cast<int>(around.size())) - 1;
        for (int j = 0; j < last; ++j) {
            if (around[j].squaredDistance > 1e-8 * around[last].squaredDistance) {
                logRatios += std::log(around[last].squaredDistance / around[j].squaredDistance) / 2;
                ++terms;
            }
        }
    }
    return logRatios > 0 ? std::clamp<double>(terms / logRatios, 1, ambient) : 1;
}

double totalVariance(const Matrix<double>& positions) {
    double total = 0;
    for (int k = 0; k < positions.columns(); ++k) {
        const std::vector<double> column = columnOf(positions, k);
        const double centre = mean(column);
        for (const double value : column) {
            total += (value - centre) * (value - centre);
        }
    }
    return total / positions.rows();
}

/// From well below the distance to the nearest cell up to where the kernel outgrows the surroundings.
std::vector<double> epsilonGrid(const std::vector<Surroundings>& surroundings) {
    std::vector<double> nearest;
    std::vector<double> farthest;
    for (const Surroundings& around : surroundings) {
        const double outer = around.back().squaredDistance;
        // Copies of a cell say nothing about the scale.
        const auto apart =
            std::ranges::find_if(around, [&](const Nearby& n) { return n.squaredDistance > 1e-8 * outer; });
        if (apart != around.end()) {
            nearest.push_back(apart->squaredDistance);
            farthest.push_back(outer);
        }
    }
    const double low = nearest.empty() ? 1.0 / 16 : median(nearest) / 16;
    const double high = std::max(nearest.empty() ? 1 : median(farthest), 64 * low);
    std::vector<double> epsilons;
    for (int step = 0; step <= stepsPerDoubling * std::log2(high / low); ++step) {
        epsilons.push_back(low * std::exp2(step / stepsPerDoubling));
    }
    return epsilons;
}

/// A dip is preferred to the right end: once the kernel spans all cells, Pf − f stops growing and the error
/// falls again, though the walk has stopped following the flow.
void chooseMinimum(BandwidthCurve& curve) {
    const std::vector<double>& errors = curve.errors;
    std::size_t best = std::ranges::min_element(errors) - errors.begin();
    for (std::size_t k = 1; k + 1 < errors.size(); ++k) {
        const bool dip = errors[k] < errors[k - 1] && errors[k] <= errors[k + 1];
        if (dip && (!curve.interiorMinimum || errors[k] < errors[best])) {
            best = k;
            curve.interiorMinimum = true;
        }
    }
    curve.best = curve.epsilons[best];
}

Matrix<double> inDoubles(const Matrix<float>& matrix) {
    Matrix<double> copy(matrix.rows(), matrix.columns());
    std::ranges::copy(matrix.values(), copy.values().begin());
    return copy;
}

} // namespace

std::vector<double> generatorErrors(const GeneratorTrial& trial, const CellSet& cells, int neighbours,
                                    std::span<const double> epsilons, const Progress& progress) {
    return errorsAround(trial, cells, surroundingsOf(trial.positions, cells, neighbours, progress), epsilons, progress);
}

BandwidthCurve bandwidthCurve(const VelocityField& field, const WalkOptions& options, std::uint64_t seed,
                              const Progress& progress) {
    const CellSet sound = without(allIndices(field.positions.rows()), field.flagged);
    const Matrix<double> positions = inDoubles(selectRows(field.positions, sound));
    const CellSet cells = Random(seed).sample(positions.rows(), probedCells);
    Matrix<double> directions = inDoubles(selectRows(field.velocities, sound));
    for (const int cell : cells) {
        const auto row = directions.row(cell);
        const double speed = std::sqrt(std::inner_product(row.begin(), row.end(), row.begin(), 0.0));
        for (double& value : row) {
            value = speed > 0 ? value / speed : 0;
        }
    }
    // The best kernel holds more cells the more there are.
    const int reach =
        std::max({probedNeighbours, 2 * options.neighbours, static_cast<int>(4 * std::sqrt(positions.rows()))});
    const std::vector<Surroundings> surroundings = surroundingsOf(positions, cells, reach, progress);

    BandwidthCurve curve;
    curve.dimension = intrinsicDimension(surroundings, 30, positions.columns());
    curve.epsilons = epsilonGrid(surroundings);
    const GeneratorTrial trial{positions, directions, positions, directions, curve.dimension, options.kappa};
    curve.errors = errorsAround(trial, cells, surroundings, curve.epsilons, progress);
    chooseMinimum(curve);
    const double squaredScale = totalVariance(positions) / curve.dimension;
    curve.rule = (squaredScale > 0 ? squaredScale : 1) * std::pow(positions.rows(), -2 / (curve.dimension + 2));
    return curve;
}

} // namespace veloscope
