#include "tests/support/bandwidth_scores.h"

#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/simulate/examples.h"
#include "core/walk/bandwidth.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <numbers>

namespace veloscope::test {
namespace {

Matrix<double> readNumbers(const std::filesystem::path& file, int columns) {
    std::ifstream stream(file);
    std::string header;
    std::getline(stream, header);
    std::vector<double> values;
    for (double value = 0; stream >> value; stream.ignore()) {
        values.push_back(value);
    }
    if (values.empty()) {
        throw Error("Cannot read " + file.string());
    }
    Matrix<double> table(static_cast<int>(values.size()) / columns, columns);
    std::copy_n(values.begin(), table.values().size(), table.values().begin());
    return table;
}

enum class PaperFunction : std::uint8_t { Linear, Square }; ///< x₁ + x₂ + x₃, and x₃²

/// Over all pairs of cells. A row of `sample` is a position and then a velocity, in three dimensions.
std::vector<double> paperErrors(const Matrix<double>& sample, PaperFunction function,
                                std::span<const double> epsilons) {
    const int count = sample.rows();
    Matrix<double> x(count, 3);
    Matrix<double> v(count, 3);
    Matrix<double> values(count, 1);
    Matrix<double> slopes(count, 1);
    for (int i = 0; i < count; ++i) {
        for (int k = 0; k < 3; ++k) {
            x(i, k) = sample(i, k);
            v(i, k) = sample(i, k + 3) / std::hypot(sample(i, 3), sample(i, 4), sample(i, 5));
        }
        const bool linear = function == PaperFunction::Linear;
        values(i, 0) = linear ? x(i, 0) + x(i, 1) + x(i, 2) : x(i, 2) * x(i, 2);
        slopes(i, 0) = linear ? v(i, 0) + v(i, 1) + v(i, 2) : 2 * x(i, 2) * v(i, 2);
    }
    return generatorErrors({x, v, values, slopes, 3, 1}, allIndices(count), count, epsilons, {});
}

double logLogSlope(std::vector<double> x, std::vector<double> y) {
    for (std::vector<double>* values : {&x, &y}) {
        std::ranges::transform(*values, values->begin(), [](double value) { return std::log(value); });
    }
    const double centre = mean(x);
    double products = 0;
    double squares = 0;
    for (std::size_t k = 0; k < x.size(); ++k) {
        products += (x[k] - centre) * y[k];
        squares += (x[k] - centre) * (x[k] - centre);
    }
    return products / squares;
}

} // namespace

double bestTorusEpsilon(int cells, std::uint64_t seed) {
    // The unit cube with a margin of periodic copies, so that plain distances are the torus's.
    constexpr double margin = 0.3;
    constexpr double turn = 2 * std::numbers::pi;
    Random random(seed);
    std::vector<std::array<double, 3>> points(cells);
    for (auto& point : points) {
        point = {random.uniform(), random.uniform(), random.uniform()};
    }
    for (int axis = 0; axis < 3; ++axis) {
        for (std::size_t k = 0, count = points.size(); k < count; ++k) {
            if (auto copy = points[k]; copy[axis] < margin || copy[axis] > 1 - margin) {
                copy[axis] += copy[axis] < margin ? 1 : -1;
                points.push_back(copy);
            }
        }
    }
    const int count = static_cast<int>(points.size());
    Matrix<double> positions(count, 3);
    Matrix<double> directions(count, 3);
    Matrix<double> values(count, 1);
    Matrix<double> slopes(count, 1);
    for (int k = 0; k < count; ++k) {
        std::ranges::copy(points[k], positions.row(k).begin());
        directions(k, 0) = 1;
        values(k, 0) = std::sin(turn * points[k][0]);
        slopes(k, 0) = turn * std::cos(turn * points[k][0]);
    }
    std::vector<double> epsilons;
    for (int step = 0; step <= 20; ++step) {
        epsilons.push_back(std::exp(-9 + 0.25 * step));
    }
    const std::vector<double> errors = generatorErrors({positions, directions, values, slopes, 3, 1}, allIndices(300),
                                                       std::min(cells / 5, 4000), epsilons, {});
    return epsilons[std::ranges::min_element(errors) - errors.begin()];
}

double referenceCurveError(const std::filesystem::path& folder) {
    const Matrix<double> sample = readNumbers(folder / "bandwidth_sample.csv", 6);
    const Matrix<double> expected = readNumbers(folder / "bandwidth_errors.csv", 3);
    std::vector<double> epsilons(expected.rows());
    for (int e = 0; e < expected.rows(); ++e) {
        epsilons[e] = expected(e, 0);
    }
    double largest = 0;
    for (const auto& [function, column] : {std::pair(PaperFunction::Linear, 1), {PaperFunction::Square, 2}}) {
        const std::vector<double> errors = paperErrors(sample, function, epsilons);
        for (int e = 0; e < expected.rows(); ++e) {
            largest = std::max(largest, std::abs(errors[e] / expected(e, column) - 1));
        }
    }
    return largest;
}

PaperCurve paperErrorCurve(std::uint64_t seed) {
    const Dataset data = simulateExample("bandwidth", {.seed = seed}, {});
    const std::vector<double>& gammas = findNamed(data.geneColumns, "true_gamma")->numbers;
    Matrix<double> sample(data.cellCount(), 6);
    for (int cell = 0; cell < data.cellCount(); ++cell) {
        for (int gene = 0; gene < 3; ++gene) {
            sample(cell, gene) = data.spliced.rowValues(cell)[gene];
            sample(cell, gene + 3) = data.unspliced.rowValues(cell)[gene] - gammas[gene] * sample(cell, gene);
        }
    }
    std::vector<double> papers(41);
    std::vector<double> wide(papers.size());
    for (int step = 0; step < std::ssize(papers); ++step) {
        papers[step] = 0.002 * (step + 1);
        wide[step] = std::exp(-4 + step / 8.0);
    }
    const std::vector<double> errors = paperErrors(sample, PaperFunction::Linear, wide);
    return {logLogSlope(papers, paperErrors(sample, PaperFunction::Linear, papers)),
            std::log(wide[std::ranges::min_element(errors) - errors.begin()])};
}

} // namespace veloscope::test
