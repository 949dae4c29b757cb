#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/paper/rescale.h"
#include "core/simulate/examples.h"
#include "tests/support/kinetics_scores.h"
#include "tests/support/registry.h"

using namespace veloscope;
using namespace veloscope::test;

class ClockTest : public QObject {
    Q_OBJECT
private slots:
    void bothProposalsRecoverConsistentClocks() {
        const std::vector<double> rates{0.5, 1, 2};
        std::vector<double> time(1500);
        Random random(1);
        std::ranges::generate(time, [&] { return random.uniform(0, 3); });
        GeneTimes times(4, 1500); // the last gene stays all zero
        for (int gene = 0; gene < 3; ++gene) {
            std::vector<float> own(time.size());
            std::ranges::transform(time, own.begin(), [&](double t) { return t * rates[gene]; });
            times.set(gene, own);
        }
        QVERIFY(times.connected());
        for (const Proposal proposal : {Proposal::Multiplicative, Proposal::Additive}) {
            const auto [scale, agreement] = rescale(times, proposal, {});
            for (int gene = 0; gene < 3; ++gene) {
                VERIFY_NEAR(scale.splicingRates[gene], rates[gene], 1e-3);
                VERIFY_NEAR(agreement[gene], 1, 1e-4);
            }
            QVERIFY(std::isnan(scale.splicingRates[3]) && std::isnan(agreement[3]));
            for (std::size_t cell = 0; cell < time.size(); ++cell) {
                VERIFY_NEAR(scale.sharedTime[cell], time[cell], 3.0 / 255);
            }
        }
    }

    void twoGenesGiveTheClosedForms() {
        GeneTimes times(2, 2);
        times.set(0, std::vector{3.0F, 1.0F});
        times.set(1, std::vector{0.0F, 2.0F});
        // TᵀT = [10 2; 2 4]; and two unit columns have the top eigenvector (1, 1).
        const std::vector<double> additive = rescale(times, Proposal::Additive, {}).scale.splicingRates;
        VERIFY_NEAR(additive[0] / additive[1], (3 + std::sqrt(13.0)) / 2, 1e-3);
        const std::vector<double> multiplicative = rescale(times, Proposal::Multiplicative, {}).scale.splicingRates;
        VERIFY_NEAR(multiplicative[0] / multiplicative[1], std::sqrt(10.0) / 2, 1e-3);
        // The shared time then bisects the angle between the two.
        VERIFY_NEAR(rescale(times, Proposal::Multiplicative, {}).agreement[0], std::cos(std::atan(3.0) / 2), 1e-3);
    }

    void genesThatShareNoCellAreReported() {
        GeneTimes times(3, 3);
        times.set(0, std::vector{1.0F, 0.0F, 0.0F});
        times.set(1, std::vector{0.0F, 0.0F, 1.0F});
        QVERIFY(!times.connected());
        times.set(2, std::vector{1.0F, 0.0F, 1.0F});
        QVERIFY(times.connected());
    }

    void sharedTimeFollowsThePapersExperiment() {
        const Dataset data = simulateExample("shared-time", {.genes = 150, .seed = 3}, {});
        const auto clockOf = [](const Analysis& analysis) {
            return rescaleGenes(*analysis.cells, *analysis.fits, Proposal::Multiplicative, true, {});
        };
        const Clock projected = clockOf(fitted(data, {.estimator = Estimator::Projection}));
        VERIFY_BETWEEN(cosine(projected.chosen.sharedTime, truth(data.cellColumns, "true_time")), 0.989, 1);
        const Analysis marginal = fitted(data);
        const Clock clock = clockOf(marginal);
        VERIFY_BETWEEN(logRateCorrelation(marginal, clock.chosen), 0.93, 1);
        VERIFY_BETWEEN(cosine(clock.chosen.sharedTime, clock.other.sharedTime), 0.999, 1);
        QVERIFY(mean(clock.geneAgreement) > mean(clock.pairAgreement));
    }
};

VELOSCOPE_TEST(ClockTest)
#include "clock_test.moc"
