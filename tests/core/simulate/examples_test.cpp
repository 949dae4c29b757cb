#include "core/data/statistics.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"

#include <algorithm>

using namespace veloscope;
using namespace veloscope::test;

namespace {

const std::vector<double>& truthOf(const Dataset& data, std::string_view name) {
    const Column* ofCells = findNamed(data.cellColumns, name);
    return (ofCells != nullptr ? ofCells : findNamed(data.geneColumns, name))->numbers;
}

std::vector<double> logarithms(std::vector<double> values) {
    std::ranges::transform(values, values.begin(), [](double value) { return std::log(value); });
    return values;
}

} // namespace

class ExamplesTest : public QObject {
    Q_OBJECT
private slots:
    void eachDependsOnItsSeedAndNotOnThreads() {
        QCOMPARE(examples().front().name, "branching");
        for (const Example& example : examples()) {
            const auto simulate = [&](std::uint64_t seed) { return simulateExample(example.name, {600, 7, seed}, {}); };
            const Dataset data = simulate(1);
            QCOMPARE(data.cellCount(), 600);
            QCOMPARE(data.unspliced.rows, 600);
            QCOMPARE(data.spliced.columns, data.geneCount());
            QCOMPARE(truthOf(data, "true_gamma").size(), 7U);
            QCOMPARE(data.modelValues, example.name != "branching" && !example.tissue);
            QVERIFY(sameOnOneThread([&] { return simulate(1).spliced; }));
            QVERIFY(simulate(2).spliced != data.spliced);
        }
    }

    void badRequestsAreRefused() {
        QVERIFY(mentions(refusal([] { simulateExample("tree", {}, {}); }), "branching, shared-time"));
        QVERIFY(mentions(refusal([] { branchingCells(-5, 10); }), "-5 cells"));
        QVERIFY(mentions(refusal([] { simulateExample("fork", {10000000, 500000}, {}); }), "needs about"));
    }

    void stagesFollowTheClosedFormWithTheStatedNoise() {
        const Dataset on = simulateExample("on-stage", {}, {});
        const Dataset off = simulateExample("off-stage", {.noise = 0}, {});
        const Matrix<float> rising = denseOf(on.spliced);
        const Matrix<float> falling = denseOf(off.spliced);
        constexpr double alpha = 29.5;
        constexpr double gamma = 2.45;
        double squares = 0;
        for (int cell = 0; cell < 800; ++cell) {
            const double t = truthOf(on, "true_time")[cell];
            const double decay =
                alpha / gamma * std::exp(-gamma * t) - alpha * (std::exp(-gamma * t) - std::exp(-t)) / (gamma - 1);
            VERIFY_NEAR(falling(cell, 19), decay, 1e-5);
            squares += std::pow(rising(cell, 19) - (alpha / gamma - decay), 2);
        }
        VERIFY_NEAR(std::sqrt(squares / 800), 0.2, 0.015);
        VERIFY_NEAR(std::ranges::max(truthOf(on, "true_time")), 2 * std::log(10), 0.05);
    }

    void sharedTimeRatesHaveThePapersDistribution() {
        const Dataset data = simulateExample("shared-time", {2, 10000}, {});
        const std::vector<double> alpha = logarithms(truthOf(data, "true_alpha"));
        const std::vector<double> beta = logarithms(truthOf(data, "true_beta"));
        const std::vector<double> gamma = logarithms(truthOf(data, "true_gamma"));
        VERIFY_NEAR(mean(alpha), 5, 0.02);
        VERIFY_NEAR(mean(beta), 0.2, 0.02);
        VERIFY_NEAR(quantile(gamma, 0.8413), 0.05 + 0.4, 0.02);
        VERIFY_NEAR(pearson(alpha, beta), 0.128 / 0.16, 0.02);
        VERIFY_NEAR(pearson(beta, gamma), 0.032 / 0.16, 0.03);
        VERIFY_NEAR(pearson(alpha, gamma), 0, 0.03);
    }

    void theForkSwitchesSevenGenesInTenOffInBranchA() {
        const Dataset data = simulateExample("fork", {.cells = 200, .genes = 100, .noise = 0}, {});
        const Matrix<float> unspliced = denseOf(data.unspliced);
        const std::vector<int>& branches = findNamed(data.cellColumns, "true_branch")->codes;
        for (int gene = 0; gene < 100; ++gene) {
            const double beta = truthOf(data, "true_beta")[gene];
            const double steady = truthOf(data, "true_alpha")[gene] / beta;
            for (int cell = 0; cell < 200; ++cell) {
                const double t = beta * truthOf(data, "true_time")[cell];
                const bool isOff = t > std::log(100) && (branches[cell] == 1) == (gene % 10 < 7);
                if (branches[cell] != 0 || t < std::log(100)) {
                    VERIFY_NEAR(unspliced(cell, gene) / steady, isOff ? 99 * std::exp(-t) : 1 - std::exp(-t), 1e-5);
                }
            }
        }
    }

    void branchingLooksLikeDropletCounts() {
        const Dataset data = branchingCells(1000, 2000);
        const std::vector<double> spliced = rowSums(data.spliced);
        const double unspliced = mean(rowSums(data.unspliced));
        VERIFY_BETWEEN(static_cast<double>(data.spliced.values.size()) / 2e6, 0.08, 0.14);
        VERIFY_BETWEEN(unspliced / (unspliced + mean(spliced)), 0.15, 0.25);
        VERIFY_BETWEEN(quantile(spliced, 0.9) / quantile(spliced, 0.1), 3, 4.5);
        QVERIFY(std::ranges::all_of(data.spliced.values, [](float x) { return x >= 1 && x == std::floor(x); }));
    }

    void aSteadyGeneHasItsMeanAndMoreThanPoissonVariance() {
        const Dataset data = branchingCells(10000, 20);
        const Matrix<float> counts = denseOf(transposed(data.spliced));
        constexpr int gene = 8;
        QVERIFY(std::isnan(truthOf(data, "true_onset")[gene]));
        // Depth is log-normal with σ = 0.5, and counts are negative binomial with shape 8.
        const double expected = truthOf(data, "true_alpha")[gene] / truthOf(data, "true_gamma")[gene] * std::exp(0.125);
        double squares = 0;
        for (const float count : counts.row(gene)) {
            squares += std::pow(count - expected, 2) / 10000;
        }
        VERIFY_NEAR(mean(toDoubles(counts.row(gene))) / expected, 1, 0.03);
        VERIFY_NEAR(squares / (expected + expected * expected * (1.125 * std::exp(0.25) - 1)), 1, 0.08);
    }
};

VELOSCOPE_TEST(ExamplesTest)
#include "examples_test.moc"
