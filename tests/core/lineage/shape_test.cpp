#include "core/data/random.h"
#include "core/lineage/direction/routes.h"
#include "core/lineage/graph/spline.h"
#include "core/lineage/rates/timetable.h"
#include "tests/support/registry.h"

#include <numbers>

using namespace veloscope;

namespace {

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
