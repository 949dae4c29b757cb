#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/io/import/import.h"
#include "core/paper/genes/cell_estimates.h"
#include "core/paper/genes/fit.h"
#include "core/paper/genes/fit_gene.h"
#include "core/simulate/examples.h"
#include "tests/core/paper/drawn_gene.h"
#include "tests/support/kinetics_scores.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"

using namespace veloscope;
using namespace veloscope::test;

class FitTest : public QObject {
    Q_OBJECT
private slots:
    void findsEachStageAndItsRates() {
        for (const Stage stage : {Stage::On, Stage::Off, Stage::Switch}) {
            for (const double gamma : {0.4, 1.0, 2.5}) {
                const Curve curve{.stage = stage, .alpha = 20, .gamma = gamma, .switchTime = 2, .duration = 5};
                const DrawnGene gene(curve, 0.3, 500, 3);
                for (const Estimator estimator : {Estimator::Marginal, Estimator::Projection}) {
                    const GeneFit fit = fitValues(gene.unspliced, gene.spliced, {}, {.estimator = estimator});
                    QCOMPARE(fit.curve.stage, stage);
                    VERIFY_NEAR(fit.alphaOverBeta.value, 20, 1.0);
                    VERIFY_NEAR(fit.gammaOverBeta.value, gamma, 0.05 * gamma);
                    VERIFY_NEAR(fit.noise.spliced, 0.3, 0.04);
                    QCOMPARE(fit.switchTime.determined(), stage == Stage::Switch);
                    VERIFY_BETWEEN(spearman(toDoubles(cellTimes(fit, gene.unspliced, gene.spliced)), gene.times), 0.9,
                                   1);
                }
            }
        }
    }

    void binsMoveEstimatesByAFractionOfTheirError() {
        for (int seed = 0; seed < 6; ++seed) {
            const DrawnGene gene(
                {.stage = seed % 2 == 0 ? Stage::On : Stage::Off, .alpha = 20, .gamma = 1.5, .duration = 4}, 1.5, 2000,
                seed);
            const GeneFit binned = fitValues(gene.unspliced, gene.spliced, {}, {});
            const GeneFit exact = fitValues(gene.unspliced, gene.spliced, {}, {}, 1e-9);
            for (const auto quantity : {&GeneFit::alphaOverBeta, &GeneFit::gammaOverBeta}) {
                const double width = (exact.*quantity).high - (exact.*quantity).low;
                VERIFY_NEAR((binned.*quantity).low, (exact.*quantity).low, 0.1 * width);
                VERIFY_NEAR((binned.*quantity).high, (exact.*quantity).high, 0.1 * width);
            }
        }
    }

    void intervalsHoldTheTruth() {
        for (const Stage stage : {Stage::On, Stage::Off}) {
            const Coverage shares =
                coverage(stage, {.cells = 300, .genes = 160, .seed = 5, .noise = 1}, Estimator::Marginal);
            // Three standard errors of a share of 160.
            for (const double share : {shares.alpha, shares.gamma, shares.band, shares.velocity}) {
                VERIFY_BETWEEN(share, 0.895, 0.995);
            }
        }
    }

    void countsAveragedOverTrueNeighboursGiveTheirRates() {
        const BranchingAccuracy accuracy = branchingAccuracy({.genes = 400, .seed = 7}, 1, NeighboursBy::Truth);
        QVERIFY(accuracy.genes > 100);
        VERIFY_NEAR(accuracy.gamma, 1, 0.15);
        VERIFY_NEAR(accuracy.steadyRatio, 1, 0.05);
    }

    void velocitiesMatchTheTruth() {
        const VelocityMatch match = velocityMatch(fitted(simulateExample("velocity", {.cells = 300, .genes = 30}, {})));
        VERIFY_BETWEEN(match.cosine, 0.98, 1);
        VERIFY_NEAR(match.normRatio, 1, 0.05);
    }

    void aRateThatTheDataDoNotFixSaysSo() {
        // So early that hardly anything has been degraded yet.
        const DrawnGene gene({.alpha = 100, .gamma = 0.5, .duration = 0.15}, 1, 100, 1);
        QVERIFY(!fitValues(gene.unspliced, gene.spliced, {}, {.stage = Stage::On}).gammaOverBeta.determined());
    }

    void anyValuesGiveAStatusOrFiniteResults() {
        Random random(4);
        for (int round = 0; round < 60; ++round) {
            const double size = std::pow(10, random.uniform(-6, 6));
            const double zeros = random.uniform();
            std::vector<float> u(40);
            std::vector<float> s(40);
            for (int cell = 0; cell < 40; ++cell) {
                u[cell] = random.uniform() < zeros ? 0 : static_cast<float>(size * random.normal());
                s[cell] = static_cast<float>(round % 3 == 0 ? u[cell] : size * random.below(1 + round % 4));
            }
            const GeneFit fit = fitValues(u, s, {}, {.estimator = static_cast<Estimator>(round % 2)});
            if (!fit.hasCurve()) {
                QCOMPARE(fit.status, FitStatus::NoVariation);
                continue;
            }
            for (const auto& values :
                 {cellTimes(fit, u, s), cellVelocities(fit, u, s), cellVelocityErrors(fit, u, s)}) {
                QVERIFY(std::ranges::all_of(values, [](float value) { return std::isfinite(value); }));
            }
        }
    }

    void cellsThatAreAllNeighboursAreRefusedForThatReason() {
        const std::string message = refusal([] { fitted(branchingCells(31, 300)); });
        QVERIFY(mentions(message, "fewer neighbours"));
    }

    void threadsAndFittingOnDemandChangeNothing() {
        const Analysis analysis = fitted(simulateExample("branching", {.cells = 600, .genes = 120}, {}));
        const ThreadLimit limit(1);
        const GeneFits serial = fitGenes(*analysis.cells, {}, {});
        QVERIFY(std::ranges::count_if(serial, &GeneFit::ok) > 10);
        for (std::size_t k = 0; k < serial.size(); ++k) {
            QVERIFY(serial[k].curve.gamma == (*analysis.fits)[k].curve.gamma);
            QVERIFY(serial[k].curve.gamma == fitOneGene(*analysis.cells, serial[k].gene, {}).curve.gamma);
        }
    }
};

VELOSCOPE_TEST(FitTest)
#include "fit_test.moc"
