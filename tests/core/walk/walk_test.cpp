#include "core/data/statistics.h"
#include "core/walk/arrows.h"
#include "core/walk/bandwidth.h"
#include "core/walk/cluster_times.h"
#include "core/walk/ends.h"
#include "core/walk/hitting.h"
#include "core/walk/suggest.h"
#include "tests/core/walk/toy_walks.h"
#include "tests/support/bandwidth_scores.h"
#include "tests/support/registry.h"
#include "tests/support/walk_scores.h"

using namespace veloscope;
using namespace veloscope::test;

class WalkTest : public QObject {
    Q_OBJECT

    static bool isDefined(VelocityField field, const Walk& walk) {
        field.arrowRule = ArrowRule::Advance;
        const auto finite = [](double value) { return std::isfinite(value); };
        const Matrix<float> arrows = embeddingArrows(field, walk, field.positions, {});
        bool defined = std::ranges::all_of(arrows.values(), finite) &&
                       std::ranges::all_of(walk.latent->times, [](double time) { return time >= 0 && time <= 1; });
        for (int cell = 0; cell < walk.transitions.rows; ++cell) {
            const auto row = walk.transitions.rowValues(cell);
            defined = defined && std::abs(std::reduce(row.begin(), row.end()) - 1) < 1e-12;
        }
        const HittingTimes times =
            hittingTimes(walk.transitions, {0}, suggestTaboo(walk, endRegions(walk), {0}, {}, {}).cells, {}, {});
        return defined && std::ranges::all_of(times.reachProbability, finite);
    }

private slots:
    void stepsFollowTheGaussianCosineKernel() {
        const VelocityField field = bandField(200);
        const Walk walk = walkOn(field, 3, 0.002);
        std::vector<double> kernel;
        for (const int next : walk.transitions.rowIndices(90)) {
            const double x = field.positions(next, 0) - field.positions(90, 0);
            const double y = field.positions(next, 1) - field.positions(90, 1);
            kernel.push_back(std::exp(-(x * x + y * y) / 0.002) * std::exp(3 * x / std::hypot(x, y)));
        }
        QVERIFY(kernel.size() >= 15);
        for (std::size_t k = 0; k < kernel.size(); ++k) {
            VERIFY_NEAR(walk.transitions.rowValues(90)[k], kernel[k] / std::reduce(kernel.begin(), kernel.end()), 1e-6);
        }
    }

    void moreNeighboursThanThePreparedOnesAreSearchedFor() {
        const VelocityField field = bandField(200);
        QVERIFY(walkOn(field, 4, 1, {}, 5).transitions == walkOn(field).transitions);
    }

    void latentTimeStartsAtTheSourceOrAtTheChosenRoots() {
        const VelocityField field = bandField(600, 0.4F);
        std::vector<double> travelled = columnOf(field.positions, 0);
        std::ranges::transform(travelled, travelled.begin(), [](double x) { return std::abs(x - 0.4); });
        const Walk found = walkOn(field);
        QVERIFY(std::ranges::all_of(found.latent->roots, [&](int cell) { return travelled[cell] < 0.05; }));
        // Reversed walks linger across the width of the band until they meet a root, which blurs the early times.
        VERIFY_BETWEEN(spearman(found.latent->times, travelled), 0.9, 1);
        const Walk chosen = walkOn(field, 4, 1, {0, 1, 2});
        QCOMPARE(chosen.latent->roots, CellSet({0, 1, 2}));
        VERIFY_BETWEEN(spearman(chosen.latent->times, columnOf(field.positions, 0)), 0.95, 1);
    }

    void eachIslandHasItsOwnTime() {
        VelocityField field = bandField(400);
        for (int cell = 200; cell < 400; ++cell) {
            field.positions(cell, 1) += 5;
        }
        const Walk walk = walkOn(field, 4, 1, {0});
        QCOMPARE(walk.latent->warnings.size(), 1U);
        QVERIFY(walk.latent->roots.front() == 0 && walk.latent->roots[1] >= 200 && walk.latent->roots.back() < 230);
        QCOMPARE(std::ranges::max(std::span(walk.latent->times).first(200)), 1.0);
        QCOMPARE(std::ranges::max(std::span(walk.latent->times).last(200)), 1.0);
        QVERIFY(suggestTaboo(walk, endRegions(walk), cellRange(190, 200), {}, {}).cells.empty());
    }

    void aLesserHollowOfTheFlowGetsNoRoot() {
        // The flow runs back for as long as it ran forward, so cell 0 and cell 400 are about as far upstream.
        VelocityField field = bandField(3000);
        std::ranges::for_each(cellRange(200, 400), [&](int cell) { field.velocities(cell, 0) *= -1; });
        const auto graph =
            std::make_shared<const Graph>(stepGraph(cellsAt(field.positions, 15), 15, field.positions, {}));
        const CellSet sources = findSources(graph, field.positions, field.velocities, {}).sources;
        QCOMPARE(sources.size(), 30U);
        VERIFY_BETWEEN(sources.back() - sources.front(), 0, 100);
    }

    void anIslandStartsAtTheUsersRootsOrItsCycleOrItsFlow() {
        // Three islands on one band: without a direction, though the flow starts there; with one; and with a cycle.
        Dynamics dynamics;
        const VelocityField& field = *(dynamics.field = std::make_shared<const VelocityField>(bandField(600)));
        const auto graph =
            std::make_shared<const Graph>(stepGraph(cellsAt(field.positions, 15), 15, field.positions, {}));
        dynamics.flow = std::make_shared<const FlowGraph>(findSources(graph, field.positions, field.velocities, {}));
        std::vector<double> backward(200);
        std::iota(backward.rbegin(), backward.rend(), 10);
        const std::vector<Island> islands{
            {cellRange(0, 200), {}, false}, {cellRange(200, 400)}, {cellRange(400, 600), backward}};
        const LatentTime found = findLatentTime(dynamics, islands, {}, {1, 4}, {});
        QVERIFY(found.roots.size() == 4 && found.roots[0] >= 200 && found.roots[1] < 215 && found.roots[2] == 598);
        QVERIFY(std::ranges::max(std::span(found.times).first(200)) == 0 && found.times[390] > 0.8);
        VERIFY_NEAR(found.times[500], 99.0 / 199, 1e-12);
        QCOMPARE(found.warnings.size(), 1U);

        std::vector<double> days(600);
        std::ranges::transform(allIndices(600), days.begin(), [](int cell) { return cell / 100; });
        const LatentTime given = findLatentTime(dynamics, islands, {{0, 400}, days}, {1, 4}, {});
        QVERIFY(given.roots == CellSet({0, 400}) && given.warnings.empty());
        VERIFY_NEAR(given.times[400], 0.8, 1e-12);
        VERIFY_NEAR(std::ranges::max(std::span(given.times).first(200)), 0.2, 1e-12);
    }

    void arrowsFollowTheVelocityAndRespondToTheSettings() {
        VelocityField field = bandField(400);
        Matrix<float> mirrored = field.positions;
        for (int cell = 0; cell < 400; ++cell) {
            mirrored(cell, 0) = cell == 7 ? NAN : -mirrored(cell, 0);
        }
        const auto along = [&](double kappa, double epsilon, ArrowRule rule = ArrowRule::Steps) {
            field.arrowRule = rule;
            return mean(columnOf(embeddingArrows(field, walkOn(field, kappa, epsilon), mirrored, {}), 0));
        };
        VERIFY_BETWEEN(along(4, 1, ArrowRule::Advance), -1, -0.6);
        VERIFY_BETWEEN(along(4, 1), -1, -0.6);
        VERIFY_BETWEEN(along(0.5, 1), -0.35, -0.1);
        VERIFY_BETWEEN(along(4, 1e-5), -0.4, 0);
    }

    void degenerateFieldsGiveDefinedWalks() {
        VelocityField field = bandField(40);
        QVERIFY(isDefined(field, walkOn(field, 50, 1e-12)));
        QVERIFY(isDefined(field, walkOn(field, 4, 1, allIndices(40))));
        field.velocities = Matrix<float>(40, 2);
        const Walk still = walkOn(field);
        QVERIFY(isDefined(field, still) && !still.latent->warnings.empty());
        for (const int copies : {20, 40}) {
            std::fill_n(field.positions.values().begin(), 2 * copies, 1.0F);
            const BandwidthCurve curve = bandwidthCurve(field, {}, 0, {});
            QVERIFY(curve.best > 0 && curve.rule > 0 && isDefined(field, walkOn(field, 4, curve.best)));
        }
    }

    void aSecondSetNamesTheCompetingFate() {
        const Walk walk = walkOn(bandField(600, 0.4F));
        QCOMPARE(endRegions(walk).size(), 2U);
        const TabooSuggestion suggestion =
            suggestTaboo(walk, endRegions(walk), cellRange(580, 600), cellRange(0, 5), {});
        VERIFY_BETWEEN(jaccard(suggestion.cells, cellRange(0, 240)), 0.9, 1);
        QVERIFY(suggestion.gap[50] > 50 && suggestion.gap[500] < -50);
        QVERIFY(suggestTaboo(walk, endRegions(walk), cellRange(580, 600), {590}, {}).cells.empty());
        QVERIFY_THROWS_EXCEPTION(Error, suggestTaboo(walk, endRegions(walk), {}, {}, {}));
    }

    void clusterTimesRunDownstreamOnly() {
        const Walk walk = walkOn(bandField(600));
        std::vector<std::string> labels(600);
        for (int cell = 0; cell < 600; ++cell) {
            labels[cell] = std::to_string(cell / 200);
        }
        const auto [table, chance] = clusterTimes(walk, endRegions(walk), categoricalColumn("thirds", labels), {});
        const std::vector<double> toLast = hittingTimes(walk.transitions, cellRange(400, 600), {}, {}, {}).exitTime;
        VERIFY_NEAR(table(0, 2), mean(std::span(toLast).first(200)), 1e-6);
        QVERIFY(table(0, 0) == 0 && table(0, 1) < table(0, 2) && std::isnan(table(2, 0)));
        VERIFY_NEAR(chance(0, 2), 1, 1e-6);

        // With a weaker drift border cells cross back at once, and only the chance shows that it is no way.
        const Walk weak = walkOn(bandField(600), 1);
        const ClusterTimes loose = clusterTimes(weak, endRegions(weak), categoricalColumn("thirds", labels), {});
        QVERIFY(loose.steps(1, 0) < loose.steps(0, 1));
        VERIFY_BETWEEN(loose.chance(1, 0), hardlyReached, 0.1);
    }

    void clusterTimesLeaveOutWalksThatPassAndTurnBackFromTheEnd() {
        // Most walks miss one cell of the end's own branch. The rest take about as long as to any cell that far.
        const Walk walk = walkOn(bandField(600));
        const int rare = endRegions(walk).front().branch.front();
        std::vector<std::string> labels(600);
        std::fill_n(labels.begin(), 100, "early");
        labels[rare] = "rare";
        const Matrix<double> table = clusterTimes(walk, endRegions(walk), categoricalColumn("kinds", labels), {}).steps;
        const std::vector<double> toPass = hittingTimes(walk.transitions, cellRange(rare, 600), {}, {}, {}).exitTime;
        VERIFY_NEAR(table(0, 1) / mean(std::span(toPass).first(100)), 1, 0.1);
    }

    void driftConstantMatchesItsClosedForms() {
        VERIFY_NEAR(driftConstant(3, 1), 0.353222, 1e-6);
        VERIFY_NEAR(driftConstant(1, 50), std::tanh(50) / std::tgamma(0.5), 1e-12);
        VERIFY_NEAR(driftConstant(3, 4), (1 / std::tanh(4) - 0.25) / std::tgamma(1.5), 1e-12);
    }

    void errorCurveMatchesTheReference() {
        SKIP_WITHOUT_REAL_DATA();
        VERIFY_BETWEEN(referenceCurveError(realData("reference")), 0, 1e-6);
    }

    void bestBandwidthFallsWithTheCellsAsTheoryHasIt() {
        VERIFY_NEAR(std::log(bestTorusEpsilon(32000, 0) / bestTorusEpsilon(1000, 0)) / std::log(32), -0.4, 0.12);
    }

    void errorCurveHasAMinimumInTheUnitsOfTheData() {
        VelocityField field = bandField(1500);
        const BandwidthCurve curve = bandwidthCurve(field, {}, 0, {});
        QVERIFY(curve.interiorMinimum);
        VERIFY_NEAR(curve.dimension, 2, 0.3);
        std::ranges::for_each(field.positions.values(), [](float& value) { value *= 8; });
        const BandwidthCurve larger = bandwidthCurve(field, {}, 0, {});
        VERIFY_NEAR(larger.best / curve.best, 64, 1e-6);
        VERIFY_NEAR(larger.rule / curve.rule, 64, 1e-6);
    }
};

VELOSCOPE_TEST(WalkTest)
#include "walk_test.moc"
