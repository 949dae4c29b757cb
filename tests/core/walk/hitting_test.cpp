#include "core/markov/elimination.h"
#include "core/walk/hitting.h"
#include "tests/core/walk/toy_walks.h"
#include "tests/support/registry.h"

using namespace veloscope;
using namespace veloscope::test;

class HittingTest : public QObject {
    Q_OBJECT

    /// S, B, C, D of the paper's section 5.2.
    static Sparse<double> fourStates(double e, double p) {
        return walkOf({{0, 1, 0, 0}, {e, 0, p, 1 - e - p}, {0, e, 1 - e, 0}, {0, e, 0, 1 - e}});
    }

private slots:
    void fourStateChainMatchesItsClosedForms() {
        for (const double e : {0.1, 1e-3, 1e-15}) {
            const double p = 0.4;
            const double q = 1 - e - p;
            const HittingTimes free = hittingTimes(fourStates(e, p), {2}, {}, {}, {});
            const double fromB = (q + e + e * e) / (e * p);
            VERIFY_NEAR(free.exitTime[0] / (1 + fromB), 1, 1e-12);
            VERIFY_NEAR(free.exitTime[1] / fromB, 1, 1e-12);
            VERIFY_NEAR(free.exitTime[3] * e * p / (1 + e * e), 1, 1e-12);
            QCOMPARE(free.conditionalTime, free.exitTime);

            const HittingTimes barred = hittingTimes(fourStates(e, p), {2}, {3}, {}, {});
            VERIFY_NEAR(barred.exitTime[0], 2 / (1 - e), 1e-12);
            VERIFY_NEAR(barred.exitTime[1], (1 + e) / (1 - e), 1e-12);
            VERIFY_NEAR(barred.reachProbability[0], p / (p + q), 1e-12);
            QVERIFY(barred.reach == std::vector({Reach::Reaches, Reach::Reaches, Reach::Target, Reach::Taboo}));
        }
    }

    void simulatedWalksAgree() {
        const Sparse<double> walk = randomWalk(12, 5);
        Random random(9);
        constexpr int walks = 20000;
        constexpr int limit = 4;
        double arrivals = 0;
        std::array<double, 4> sums{}; // steps and limited steps of all walks, then of those that arrive
        for (int trial = 0; trial < walks; ++trial) {
            int cell = 6;
            int steps = 0;
            for (; cell != 0 && cell != 3; ++steps) {
                std::int64_t e = walk.offsets[cell];
                for (double rest = random.uniform() - walk.values[e]; rest > 0 && e + 1 < walk.offsets[cell + 1];) {
                    rest -= walk.values[++e];
                }
                cell = walk.indices[e];
            }
            arrivals += cell == 0 ? 1 : 0;
            for (int k = 0; k < (cell == 0 ? 4 : 2); ++k) {
                sums[k] += k % 2 == 0 ? steps : std::min(steps, limit);
            }
        }
        const HittingTimes exact = hittingTimes(walk, {0}, {3}, {}, {});
        const HittingTimes limited = hittingTimes(walk, {0}, {3}, {limit}, {});
        VERIFY_NEAR(exact.reachProbability[6], arrivals / walks, 0.015);
        VERIFY_NEAR(exact.exitTime[6] * walks / sums[0], 1, 0.03);
        VERIFY_NEAR(limited.exitTime[6] * walks / sums[1], 1, 0.02);
        VERIFY_NEAR(exact.conditionalTime[6] * arrivals / sums[2], 1, 0.04);
        VERIFY_NEAR(limited.conditionalTime[6] * arrivals / sums[3], 1, 0.02);
    }

    void aLongStepLimitGivesTheExactTimes() {
        for (int seed = 0; seed < 10; ++seed) {
            const Sparse<double> walk = randomWalk(30, seed);
            const HittingTimes exact = hittingTimes(walk, {0, 1}, {7}, {}, {});
            const HittingTimes counted = hittingTimes(walk, {0, 1}, {7}, {100000}, {});
            QVERIFY(exact.residual < 1e-14);
            for (int cell = 8; cell < 30; ++cell) {
                VERIFY_NEAR(counted.exitTime[cell] / exact.exitTime[cell], 1, 1e-9);
                VERIFY_NEAR(counted.conditionalTime[cell] / exact.conditionalTime[cell], 1, 1e-9);
            }
        }
    }

    void iterationMatchesEliminationEvenForTinyChances() {
        // Beyond the watershed the flow runs to the taboo set, and the chance of the target falls steeply.
        const Sparse<double> walk = walkOn(bandField(2400, 0.3F), 2).transitions;
        const CellSet target = cellRange(2350, 2400);
        const CellSet free = cellRange(50, 2350);
        const Chain chain = chainOn(walk, free, {});
        Elimination elimination(chain, {});
        elimination.factorise(chain, {});
        const std::vector<double> h = elimination.solve(stepsInto(walk, free, membership(target, 2400)));
        const std::vector<double> w = elimination.solve(h);
        const std::vector<double> k = elimination.solve(std::vector<double>(free.size(), 1));
        QVERIFY(h[100] < 1e-15);

        const HittingTimes times = hittingTimes(walk, target, cellRange(0, 50), {}, {});
        QVERIFY(times.warnings.empty() && times.residual < 1e-6);
        QVERIFY(times.reach[150] == Reach::Hardly);
        for (int state = 100; state < 2300; state += 7) {
            VERIFY_NEAR(times.reachProbability[free[state]] / h[state], 1, 1e-6);
            VERIFY_NEAR(times.conditionalTime[free[state]] * h[state] / w[state], 1, 1e-5);
            VERIFY_NEAR(times.exitTime[free[state]] / k[state], 1, 1e-5);
        }
    }

    /// As among noisy cells, neighbours share no neighbours. Only a cell's layer decides its time.
    void manyCellsInWellMixedLayersTakeTheTimesOfALadder() {
        constexpr int layers = 24;
        constexpr int width = 1500;
        constexpr int fan = 12;
        constexpr double forward = 0.7;
        Sparse<double> walk;
        walk.columns = (layers + 1) * width;
        Random random(1);
        for (int cell = 0; cell < walk.columns; ++cell) {
            const int layer = std::min(cell / width, layers - 1);
            for (const int next : {std::max(layer - 1, 0), layer + 1}) {
                for (int k = 0; k < fan; ++k) {
                    walk.append(next * width + k * width / fan + random.below(width / fan),
                                (next > layer ? forward : 1 - forward) / fan);
                }
            }
            walk.endRow();
        }
        const HittingTimes times = hittingTimes(walk, cellRange(layers * width, walk.rows), {}, {}, {});
        double rung = 0;
        double total = 0;
        for (int layer = 0; layer < layers; ++layer) {
            total += rung = (1 + (1 - forward) * rung) / forward;
        }
        for (int cell = 0; cell < width; ++cell) {
            VERIFY_NEAR(times.conditionalTime[cell] / total, 1, 1e-5);
        }
    }

    void skippingTinyChancesChangesNoOtherCell() {
        const Sparse<double> walk = walkOn(bandField(2400, 0.3F), 2).transitions;
        const HittingTimes exact = hittingTimes(walk, cellRange(2350, 2400), cellRange(0, 50), {}, {});
        const HittingTimes quick =
            hittingTimes(walk, cellRange(2350, 2400), cellRange(0, 50), {.exactWhereHardly = false}, {});
        QVERIFY(quick.reach == exact.reach && quick.reach[150] == Reach::Hardly && quick.warnings.empty());
        for (int cell = 50; cell < 2350; ++cell) {
            VERIFY_NEAR(quick.reachProbability[cell], exact.reachProbability[cell], 1e-8);
            if (quick.reach[cell] == Reach::Hardly) {
                QVERIFY(std::isnan(quick.conditionalTime[cell]));
            } else {
                VERIFY_NEAR(quick.conditionalTime[cell] / exact.conditionalTime[cell], 1, 1e-5);
            }
        }
    }

    void aTargetInMidPathGivesFiniteTimes() {
        const HittingTimes times = hittingTimes(walkOn(bandField(2400)).transitions, cellRange(900, 1300), {}, {}, {});
        VERIFY_BETWEEN(times.conditionalTime[0], 10, 100);
        VERIFY_BETWEEN(times.conditionalTime[2399], 1e9, 1e300);
    }

    void cellsWithoutAPathAreMarked() {
        // 0 is the target; 1 may fall into the pair 2, 3; 5 lies behind the taboo cell 4.
        const Sparse<double> walk = walkOf({{0, 1, 0, 0, 0, 0},
                                            {0.25, 0.5, 0.25, 0, 0, 0},
                                            {0, 0, 0, 1, 0, 0},
                                            {0, 0, 1, 0, 0, 0},
                                            {1, 0, 0, 0, 0, 0},
                                            {0, 0, 0, 0, 1, 0}});
        const HittingTimes times = hittingTimes(walk, {0}, {4}, {}, {});
        QCOMPARE(times.reachProbability, std::vector<double>({1, 0.5, 0, 0, 0, 0}));
        QCOMPARE(times.conditionalTime[1], 2.0);
        QVERIFY(std::isnan(times.exitTime[1]) && std::isnan(times.exitTime[2]) && std::isnan(times.conditionalTime[5]));
        QCOMPARE(times.exitTime[5], 1.0);
        QVERIFY(times.reach[2] == Reach::Never && times.reach[5] == Reach::Never);
        QCOMPARE(hittingTimes(walk, {0}, {4}, {50}, {}).exitTime[2], 50.0);
    }

    void oddSetsGiveAMessage() {
        const Sparse<double> walk = fourStates(0.1, 0.4);
        QVERIFY_THROWS_EXCEPTION(Error, hittingTimes(walk, {}, {1}, {}, {}));
        QVERIFY_THROWS_EXCEPTION(Error, hittingTimes(walk, {1, 2}, {2}, {}, {}));
        QVERIFY_THROWS_EXCEPTION(Error, hittingTimes(walk, {4}, {}, {}, {}));
        const HittingTimes everything = hittingTimes(walk, {0, 1, 2, 3}, {}, {}, {});
        QCOMPARE(everything.conditionalTime, std::vector<double>(4, 0));
        QCOMPARE(everything.warnings.size(), 1U);
        QCOMPARE(hittingTimes(walk, {2}, {1}, {}, {}).warnings.size(), 1U);
    }

    void cancellingStopsTheWork() {
        const std::atomic<bool> cancelled = true;
        QVERIFY_THROWS_EXCEPTION(Cancelled, hittingTimes(randomWalk(30, 0), {0}, {}, {}, Progress({}, &cancelled)));
    }
};

VELOSCOPE_TEST(HittingTest)
#include "hitting_test.moc"
