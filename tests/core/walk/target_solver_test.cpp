#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/dynamics/gathering.h"
#include "core/project/cell_sets.h"
#include "core/walk/target_solver.h"
#include "tests/core/walk/toy_walks.h"
#include "tests/support/registry.h"

using namespace veloscope;
using namespace veloscope::test;

class TargetSolverTest : public QObject {
    Q_OBJECT

    static void compareWithPlainSolver(const Walk& walk, const CellSet& target, const CellSet& taboo) {
        const HittingTimes plain = hittingTimes(walk.transitions, target, taboo, {}, {});
        const HittingTimes times = TargetSolver(std::make_shared<const Walk>(walk)).exact(target, taboo, {});
        QVERIFY(times.reach == plain.reach);
        for (std::size_t cell = 0; cell < plain.reach.size(); ++cell) {
            VERIFY_NEAR(times.reachProbability[cell], plain.reachProbability[cell], 1e-5);
            if (plain.reach[cell] == Reach::Reaches) {
                VERIFY_NEAR(times.conditionalTime[cell] / plain.conditionalTime[cell], 1, 1e-4);
                VERIFY_NEAR(times.exitTime[cell] / plain.exitTime[cell], 1, 1e-4);
            }
        }
    }

private slots:
    void itAgreesWithThePlainSolverWithAndAgainstTheFlow() {
        for (const double kappa : {0.0, 1.0, 4.0}) {
            const Walk walk = walkOn(bandField(2400, 0.3F), kappa);
            compareWithPlainSolver(walk, cellRange(2350, 2400), cellRange(0, 50));
            compareWithPlainSolver(walk, cellRange(1500, 1510), without(cellRange(0, 2400), cellRange(50, 2350)));
        }
        compareWithPlainSolver(walkOn(bandField(2400)), cellRange(900, 1300), {});
    }

    /// These fall back to the plain solver, so the reference is the definition: all walks, followed step by step.
    void onWalksWithOneWayStepsItGivesWhatFollowingThemDoes() {
        for (const std::uint64_t seed : {1, 2, 3}) {
            const auto walk = std::make_shared<const Walk>(walkWith(randomWalk(100, seed)));
            const HittingTimes times = TargetSolver(walk).exact({3, 4}, {50}, {});
            for (const int start : {0, 20, 49, 99}) {
                std::vector<double> walks(100);
                walks[start] = 1;
                double arrived = 0;
                double stepsToArrive = 0;
                double stepsToStop = 0;
                for (int step = 1; std::reduce(walks.begin(), walks.end()) > 1e-9; ++step) {
                    walks = walksAfter(walk->transitions, 1, walks, {});
                    const double now = std::exchange(walks[3], 0) + std::exchange(walks[4], 0);
                    arrived += now;
                    stepsToArrive += step * now;
                    stepsToStop += step * (now + std::exchange(walks[50], 0));
                }
                VERIFY_NEAR(times.reachProbability[start], arrived, 1e-6);
                VERIFY_NEAR(times.conditionalTime[start], stepsToArrive / arrived, 1e-3);
                VERIFY_NEAR(times.exitTime[start], stepsToStop, 1e-3);
            }
        }
    }

    void preliminaryTimesHaveTheOrderOfTheExactOnesAndThreadsChangeNeither() {
        const TargetSolver solver(std::make_shared<const Walk>(walkOn(bandField(17'000, 0.3F))));
        const CellSet target = cellRange(16'700, 17'000);
        const CellSet taboo = cellRange(0, 300);
        const HittingTimes exact = solver.exact(target, taboo, {});
        const HittingTimes first = solver.preliminary(target, taboo, {});
        VERIFY_BETWEEN(spearman(first.conditionalTime, exact.conditionalTime), 0.99, 1);
        VERIFY_NEAR(first.exitTime[10'000] / exact.exitTime[10'000], 1, 0.2);
        const ThreadLimit one(1);
        QVERIFY(solver.exact(target, taboo, {}).exitTime == exact.exitTime);
    }

    void badSetsAreRefused() {
        const TargetSolver solver(std::make_shared<const Walk>(walkOn(bandField(200))));
        QVERIFY_THROWS_EXCEPTION(Error, (void)solver.exact({}, {}, {}));
        QVERIFY_THROWS_EXCEPTION(Error, (void)solver.preliminary({200}, {}, {}));
    }
};

VELOSCOPE_TEST(TargetSolverTest)
#include "target_solver_test.moc"
