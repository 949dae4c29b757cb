#include "core/markov/solver.h"

#include "core/data/parallel.h"

#include <Eigen/Core>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

using Column64 = Eigen::VectorXd;

constexpr int longestRound = 40;
constexpr int mostIterations = 240;

std::span<double> spanOf(Column64& vector) { return {vector.data(), static_cast<std::size_t>(vector.size())}; }

std::vector<double> backSubstitute(const Eigen::MatrixXd& triangle, std::vector<double> values) {
    for (int k = static_cast<int>(values.size()) - 1; k >= 0; --k) {
        values[k] /= triangle(k, k);
        for (int j = 0; j < k; ++j) {
            values[j] -= triangle(j, k) * values[k];
        }
    }
    return values;
}

/// One round of right-preconditioned GMRES: the correction that shrinks `residual` by `reduction`, or as far
/// as the round gets.
Column64 krylovCorrection(const Multilevel& system, const Column64& residual, double reduction, int& iterations,
                          const Progress& progress) {
    const double norm = residual.stableNorm();
    std::vector<Column64> basis{residual / norm};
    std::vector<Column64> steps;
    Eigen::MatrixXd triangle = Eigen::MatrixXd::Zero(longestRound + 1, longestRound);
    std::vector<std::pair<double, double>> rotations;
    std::vector<double> target{1};
    std::vector<double> stepLengths;
    std::vector<double> weights;
    double rounding = 0;
    for (int k = 0; k < longestRound && std::abs(target[k]) > std::max(reduction, rounding); ++k, ++iterations) {
        progress.throwIfCancelled();
        Column64 step(residual.size());
        Column64 image(residual.size());
        system.apply(spanOf(basis[k]), spanOf(step));
        applyChain(system.chain(), spanOf(step), spanOf(image));
        for (int j = 0; j <= k; ++j) {
            triangle(j, k) = image.dot(basis[j]);
            image -= triangle(j, k) * basis[j];
        }
        for (int j = 0; j < k; ++j) {
            const auto [cosine, sine] = rotations[j];
            const double upper = cosine * triangle(j, k) + sine * triangle(j + 1, k);
            triangle(j + 1, k) = cosine * triangle(j + 1, k) - sine * triangle(j, k);
            triangle(j, k) = upper;
        }
        const double rest = image.norm();
        const double radius = std::hypot(triangle(k, k), rest);
        if (!std::isnormal(radius)) {
            break;
        }
        rotations.emplace_back(triangle(k, k) / radius, rest / radius);
        triangle(k, k) = radius;
        target.push_back(-rotations[k].second * target[k]);
        target[k] *= rotations[k].first;
        stepLengths.push_back(step.norm());
        steps.push_back(std::move(step));
        basis.emplace_back(image / std::max(rest, 1e-300));

        // In a trap the solution dwarfs the residual, and a longer round would only chase its rounding.
        weights = backSubstitute(triangle, {target.begin(), target.end() - 1});
        rounding = 0;
        for (int j = 0; j <= k; ++j) {
            rounding += 1e-15 * std::abs(weights[j]) * stepLengths[j];
        }
    }
    Column64 correction = Column64::Zero(residual.size());
    for (std::size_t k = 0; k < steps.size(); ++k) {
        correction += (norm * weights[k]) * steps[k];
    }
    return correction;
}

} // namespace

Solution solveChain(const Multilevel& system, std::span<const double> b, const Tolerance& tolerance,
                    const Progress& progress, std::span<const double> start, std::span<const char> vanishing) {
    const int count = system.chain().size();
    const Eigen::Map<const Column64> right(b.data(), count);
    Solution solution{std::vector<double>(count), std::vector<char>(count)};
    Eigen::Map<Column64> x(solution.values.data(), count);
    Column64 residual(count);
    if (!start.empty()) {
        applyChain(system.chain(), start, spanOf(residual));
        if ((right - residual).norm() < right.norm()) {
            std::ranges::copy(start, solution.values.begin());
        }
    }
    for (int round = 0;; ++round) {
        for (std::size_t i = 0; i < vanishing.size(); ++i) {
            solution.values[i] = vanishing[i] != 0 ? 0 : solution.values[i];
        }
        applyChain(system.chain(), solution.values, spanOf(residual));
        residual = right - residual;
        double strictest = INFINITY;
        for (int i = 0; i < count; ++i) {
            const double allowed =
                tolerance.absolute + tolerance.ofRightSide * std::abs(b[i]) + tolerance.ofSolution * std::abs(x[i]);
            solution.solved[i] = static_cast<char>(std::abs(residual[i]) <= allowed);
            if (std::abs(residual[i]) <= 0.25 * allowed) {
                // Or the rounding errors of the large entries would drown the small ones.
                residual[i] = 0;
            } else {
                // Before the first round nothing is known of the solution but that it is at least b.
                strictest = std::min(strictest, x[i] == 0 ? allowed + tolerance.ofSolution * std::abs(b[i]) : allowed);
            }
        }
        solution.converged = std::ranges::count(solution.solved, 0) == 0;
        if (solution.converged || solution.iterations >= mostIterations || round >= mostIterations / 8) {
            return solution;
        }
        const double reduction = std::clamp(strictest / residual.stableNorm(), 1e-11, 0.05);
        x += krylovCorrection(system, residual, reduction, solution.iterations, progress);
    }
}

double backwardError(const Chain& chain, std::span<const double> b, std::span<const double> x) {
    constexpr int grain = 8192;
    std::vector<double> largest(chain.size() / grain + 1);
    parallelFor(chain.size(), grain, [&](int begin, int end) {
        for (int i = begin; i < end; ++i) {
            double residual = b[i] - chain.leaks[i] * x[i];
            double scale = std::abs(b[i]) + chain.leaks[i] * std::abs(x[i]);
            for (std::int64_t e = chain.moves.offsets[i]; e < chain.moves.offsets[i + 1]; ++e) {
                const double next = x[chain.moves.indices[e]];
                residual -= chain.moves.values[e] * (x[i] - next);
                scale += chain.moves.values[e] * (std::abs(x[i]) + std::abs(next));
            }
            if (scale > 1e-280) {
                largest[begin / grain] = std::max(largest[begin / grain], std::abs(residual) / scale);
            }
        }
    });
    return std::ranges::max(largest);
}

} // namespace veloscope
