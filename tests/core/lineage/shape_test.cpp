#include "core/data/random.h"
#include "core/lineage/direction/routes.h"
#include "core/lineage/graph/curves.h"
#include "core/lineage/graph/spline.h"
#include "core/lineage/rates/timetable.h"
#include "tests/support/registry.h"

#include <numbers>

using namespace veloscope;

namespace {

/// Points about a shape in the plane, with noise in two more dimensions.
Matrix<float> pointsOn(int count, const std::function<std::array<double, 2>(double, int)>& shape, std::uint64_t seed) {
    Random random(seed);
    Matrix<float> points(count, 4);
    for (int point = 0; point < count; ++point) {
        const std::array<double, 2> place = shape(random.uniform(), point);
        for (int axis = 0; axis < 4; ++axis) {
            points(point, axis) = static_cast<float>((axis < 2 ? place[axis] : 0) + 0.02 * random.normal());
        }
    }
    return points;
}

/// For each island, the numbers of its segments and tips.
std::vector<std::pair<int, int>> outlineOf(const Matrix<float>& points) {
    std::vector<std::pair<int, int>> outlines;
    for (const Landmarks& island : findIslands(points, 0, {})) {
        const Skeleton skeleton{
            fitCurves(traceBranches(island, 12, 3, 9).polylines, island, selectRows(points, island.cells), {}).segments,
            {}};
        outlines.emplace_back(skeleton.segmentCount(), static_cast<int>(std::ranges::count(skeleton.degrees(), 1)));
    }
    return outlines;
}

/// Directed segments of ten bins, each as (from, to, length).
Lineages lineagesFrom(std::initializer_list<std::array<int, 3>> segments) {
    Lineages lineages;
    for (const auto& [from, to, length] : segments) {
        lineages.skeleton.segments.push_back({from, to, 0, static_cast<double>(length), 10});
        lineages.verdicts.push_back({TrustLevel::Good, Basis::Lead});
    }
    lineages.routes = findRoutes(lineages);
    return lineages;
}

} // namespace

class ShapeTest : public QObject {
    Q_OBJECT
private slots:
    void simpleShapesAreRecognised() {
        using Outlines = std::vector<std::pair<int, int>>;
        const auto spoke = [](double along, double turn) {
            return std::array{along * std::cos(2 * std::numbers::pi * turn),
                              along * std::sin(2 * std::numbers::pi * turn)};
        };
        for (const int seed : {1, 2, 3}) {
            QCOMPARE(
                outlineOf(pointsOn(900, [&](double t, int) { return spoke(1, 0.6 * t); }, seed)), (Outlines{{1, 2}}));
            QCOMPARE(outlineOf(pointsOn(900, [&](double t, int) { return spoke(1, t); }, seed)), (Outlines{{1, 0}}));
            QCOMPARE(outlineOf(pointsOn(
                         900, [&](double t, int k) { return spoke(t, k % 3 / 3.0); }, seed)),
                     (Outlines{{3, 3}}));
            QCOMPARE(outlineOf(pointsOn(
                         900, [](double t, int k) { return std::array{t, 1.0 * (k % 2)}; }, seed)),
                     (Outlines{{1, 2}, {1, 2}}));
        }
    }

    void aBlurredRingIsTracedOnceRoundAndAnArcOrAForkIsNot() {
        for (const int seed : {1, 2, 3}) {
            Random random(seed, 1);
            const auto traced = [&](const std::function<std::array<double, 2>(double, int)>& shape) {
                return traceRing(findIslands(pointsOn(900, shape, seed), 0, {}).front());
            };
            const auto about = [&](double radius, double turn, double blur) {
                return std::array{radius * std::cos(2 * std::numbers::pi * turn) + blur * random.normal(),
                                  radius * std::sin(2 * std::numbers::pi * turn) + blur * random.normal()};
            };
            // The cells crowd on one side, so their mean is off the hole.
            const std::vector<Polyline> rings =
                traced([&](double t, int k) { return about(1, k % 2 == 0 ? t : t / 4, 0.3); });
            QVERIFY(rings.size() == 1 && rings[0].from == rings[0].to);
            const Matrix<float>& corners = rings[0].corners;
            double turned = 0;
            for (int k = 1; k < corners.rows(); ++k) {
                VERIFY_NEAR(std::hypot(corners(k, 0), corners(k, 1)), 1, 0.2);
                turned += std::remainder(std::atan2(corners(k, 1), corners(k, 0)) -
                                             std::atan2(corners(k - 1, 1), corners(k - 1, 0)),
                                         2 * std::numbers::pi);
            }
            VERIFY_NEAR(std::abs(turned), 2 * std::numbers::pi, 1e-4);
            QVERIFY(traced([&](double t, int) { return about(1, 0.8 * t, 0.05); }).empty());
            QVERIFY(traced([&](double t, int k) { return about(t, k % 3 / 3.0, 0); }).empty());
        }
    }

    void theTracingSaysWhenItsLimitStoppedIt() {
        const auto star = [](double t, int k) {
            return std::array{t * std::cos(0.4 * std::numbers::pi * k), t * std::sin(0.4 * std::numbers::pi * k)};
        };
        const Landmarks island = findIslands(pointsOn(1500, star, 1), 0, {}).front();
        QVERIFY(traceBranches(island, 1, 3, 9).limitReached && !traceBranches(island, 12, 3, 9).limitReached);
    }

    void aSplineGivesBackAnyCubicAndItsSlope() {
        Random random(5);
        for (int trial = 0; trial < 20; ++trial) {
            const double length = random.uniform(0.5, 4);
            const Skeleton skeleton{{{0, 1, 0, length, 12 + random.below(40)}}, {}};
            const std::array c{random.normal(), random.normal(), random.normal(), random.normal()};
            const std::vector<Place> centres = skeleton.binCentres();
            Matrix<float> values(static_cast<int>(centres.size()), 1);
            std::ranges::transform(centres, values.values().begin(), [&](Place p) {
                return c[0] + p.along * (c[1] + p.along * (c[2] + p.along * c[3]));
            });
            const Spline spline(skeleton.segments, 5);
            const Matrix<float> coefficients = spline.fit(centres, values, 0);
            const std::array place{Place{0, static_cast<float>(random.uniform())}};
            const double x = place[0].along;
            VERIFY_NEAR(spline.values(coefficients, place)(0, 0), c[0] + x * (c[1] + x * (c[2] + x * c[3])), 1e-4);
            VERIFY_NEAR(spline.slopes(coefficients, place)(0, 0), (c[1] + x * (2 * c[2] + 3 * x * c[3])) / length,
                        1e-2);
        }
    }

    void splittingASegmentMovesNoCellToAnotherBin() {
        Random random(2);
        Skeleton skeleton{{{0, 1, 0, 2, 16}, {1, 2, 0, 1, 8}}, {}};
        for (int cell = 0; cell < 500; ++cell) {
            skeleton.places.push_back({random.below(2), (static_cast<float>(random.below(64)) + 0.5F) / 64});
        }
        const std::vector<int> before = skeleton.binsOf(skeleton.places);
        skeleton.split(0, 5);
        QCOMPARE(skeleton.segmentCount(), 3);
        QCOMPARE(skeleton.binsOf(skeleton.places), before);
    }

    void originsOfAJoinArriveTogether() {
        const Lineages join = lineagesFrom({{0, 2, 6}, {1, 2, 2}, {2, 3, 4}});
        const Timetable timetable(join, std::vector(30, 2.0));
        VERIFY_NEAR(timetable.at({0, 0}), 0, 1e-9);
        VERIFY_NEAR(timetable.at({1, 0}), 2, 1e-9);
        VERIFY_NEAR(timetable.at({2, 0.5}), 4, 1e-9);
        VERIFY_NEAR(timetable.reference(), 5, 1e-9);
        QCOMPARE(join.routes.size(), 2U);
        QVERIFY(std::isnan(timetable.phaseAt({0, 0.5})));
    }

    void cellsLeaveACycleAfterOneTurn() {
        const Lineages lineages = lineagesFrom({{0, 1, 1}, {1, 0, 3}, {0, 2, 9}});
        const Timetable timetable(lineages, std::vector(30, 1.0));
        VERIFY_NEAR(timetable.phaseAt({1, 0}), std::numbers::pi / 2, 1e-6);
        VERIFY_NEAR(timetable.at({2, 0}), 4, 1e-6);
        VERIFY_NEAR(timetable.reference(), 4, 1e-6);
        const std::vector<Route>& routes = lineages.routes;
        QVERIFY(routes.size() == 2 && routes[0].closed && routes[1].segments == std::vector{2});
    }
};

VELOSCOPE_TEST(ShapeTest)
#include "shape_test.moc"
