#include "core/paper/genes/fit_gene.h"
#include "tests/core/paper/drawn_gene.h"
#include "tests/support/registry.h"

#include <array>

using namespace veloscope;

namespace {

// The textbook versions, in double precision and without bins: θ = log(α, γ, T, σ) of an on-stage gene.
using Theta = std::array<double, 4>;
using Thetas = std::array<Theta, 4>;
constexpr int textbookNodes = 60;

Theta shifted(Theta theta, int a, double step) {
    theta[a] += step;
    return theta;
}

Thetas inverse(Thetas matrix) {
    Thetas result{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};
    for (int pivot = 0; pivot < 4; ++pivot) {
        for (int row = 0; row < 4; ++row) {
            const double factor = (matrix[row][pivot] - (row == pivot ? 1 : 0)) / matrix[pivot][pivot];
            const Theta pivotRow = matrix[pivot];
            const Theta resultRow = result[pivot];
            for (int column = 0; column < 4; ++column) {
                matrix[row][column] -= factor * pivotRow[column];
                result[row][column] -= factor * resultRow[column];
            }
        }
    }
    return result;
}

Thetas negativeHessian(const std::function<double(const Theta&)>& f, const Theta& at) {
    constexpr double h = 1e-4;
    Thetas result{};
    for (int a = 0; a < 4; ++a) {
        for (int b = 0; b <= a; ++b) {
            const auto corner = [&](double x, double y) { return f(shifted(shifted(at, a, x), b, y)); };
            result[a][b] = result[b][a] = (corner(h, -h) + corner(-h, h) - corner(h, h) - corner(-h, -h)) / (4 * h * h);
        }
    }
    return result;
}

class TextbookEm {
public:
    explicit TextbookEm(const test::DrawnGene& gene) : gene_(gene) {}

    /// Returns the log likelihood, and keeps each node's Σw, Σw·u, Σw·s and Σw·(u² + s²).
    double expect(const Theta& theta) {
        const auto points = curveAt(theta);
        const double variance = std::exp(2 * theta[3]);
        sums_ = {};
        double logLikelihood = 0;
        for (std::size_t cell = 0; cell < gene_.spliced.size(); ++cell) {
            const double u = gene_.unspliced[cell];
            const double s = gene_.spliced[cell];
            std::array<double, textbookNodes> weights{};
            double total = 0;
            for (int k = 0; k < textbookNodes; ++k) {
                const double du = u - points[k].unspliced;
                const double ds = s - points[k].spliced;
                total += weights[k] = std::exp(-(du * du + ds * ds) / (2 * variance)) / variance;
            }
            logLikelihood += std::log(total);
            for (int k = 0; k < textbookNodes; ++k) {
                const double w = weights[k] / total;
                sums_[k] = {sums_[k][0] + w, sums_[k][1] + w * u, sums_[k][2] + w * s,
                            sums_[k][3] + w * (u * u + s * s)};
            }
        }
        return logLikelihood;
    }

    [[nodiscard]] Thetas completeInformation(const Theta& theta) const {
        return negativeHessian([this](const Theta& at) { return expected(at); }, theta);
    }

    /// The EM map: an E-step, then Newton's method on the expected complete-data log likelihood.
    Theta map(Theta theta) {
        expect(theta);
        const Thetas newton = inverse(completeInformation(theta));
        for (int round = 0; round < 10; ++round) {
            const Theta from = theta;
            for (int b = 0; b < 4; ++b) {
                const double slope = (expected(shifted(from, b, 1e-5)) - expected(shifted(from, b, -1e-5))) / 2e-5;
                for (int a = 0; a < 4; ++a) {
                    theta[a] += newton[a][b] * slope;
                }
            }
        }
        return theta;
    }

private:
    static std::array<Abundance, textbookNodes> curveAt(const Theta& theta) {
        std::array<Abundance, textbookNodes> points;
        for (int k = 0; k < textbookNodes; ++k) {
            points[k] =
                advance({}, std::exp(theta[0]), 1, std::exp(theta[1]), std::exp(theta[2]) * (k + 0.5) / textbookNodes);
        }
        return points;
    }

    [[nodiscard]] double expected(const Theta& theta) const {
        const auto points = curveAt(theta);
        double total = 0;
        for (int k = 0; k < textbookNodes; ++k) {
            const auto [u, s] = points[k];
            const auto [w, wu, ws, squares] = sums_[k];
            total -= 2 * w * theta[3] +
                     (squares - 2 * (wu * u + ws * s) + w * (u * u + s * s)) / (2 * std::exp(2 * theta[3]));
        }
        return total;
    }

    const test::DrawnGene& gene_;
    std::array<Theta, textbookNodes> sums_{};
};

} // namespace

class InferenceTest : public QObject {
    Q_OBJECT

    const test::DrawnGene gene_{{.alpha = 20, .gamma = 1.5, .duration = 3}, 1, 600, 2};
    const GeneFit fit_ = fitValues(gene_.unspliced, gene_.spliced, {}, {.stage = Stage::On}, 0.03);
    const Theta theta_{std::log(fit_.curve.alpha), std::log(fit_.curve.gamma), std::log(fit_.curve.duration),
                       std::log(fit_.noise.spliced)};

    void compareCovariance(const Thetas& expected) const {
        constexpr std::array logs{LogAlpha, LogGamma, LogDuration};
        for (int a = 0; a < 3; ++a) {
            for (int b = 0; b < 3; ++b) {
                VERIFY_NEAR(fit_.logCovariance(logs[a], logs[b]), expected[a][b],
                            0.03 * std::sqrt(expected[a][a] * expected[b][b]));
            }
        }
    }

private slots:
    void estimateIsAFixedPointOfEm() {
        const Theta next = TextbookEm(gene_).map(theta_);
        for (int a = 0; a < 4; ++a) {
            VERIFY_NEAR(next[a], theta_[a], 1e-3);
        }
    }

    void covarianceIsTheInverseObservedInformation() {
        TextbookEm em(gene_);
        compareCovariance(inverse(negativeHessian([&](const Theta& at) { return em.expect(at); }, theta_)));
    }

    void covarianceIsThatOfSupplementedEm() {
        TextbookEm em(gene_);
        Thetas remaining{}; // I − J
        for (int b = 0; b < 4; ++b) {
            const Theta above = em.map(shifted(theta_, b, 1e-3));
            const Theta below = em.map(shifted(theta_, b, -1e-3));
            for (int a = 0; a < 4; ++a) {
                remaining[a][b] = (a == b ? 1 : 0) - (above[a] - below[a]) / 2e-3;
            }
        }
        em.expect(theta_);
        const Thetas left = inverse(remaining);
        const Thetas right = inverse(em.completeInformation(theta_));
        Thetas covariance{};
        for (int k = 0; k < 64; ++k) {
            covariance[k / 16][k % 4] += left[k / 16][k / 4 % 4] * right[k / 4 % 4][k % 4];
        }
        compareCovariance(covariance);
    }
};

VELOSCOPE_TEST(InferenceTest)
#include "inference_test.moc"
