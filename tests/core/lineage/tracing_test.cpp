#include "core/lineage/graph/curves.h"
#include "core/lineage/shape/islands.h"
#include "core/lineage/shape/loops.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"

#include <numbers>

using namespace veloscope;
using namespace veloscope::test;

namespace {

using Figure = std::function<std::vector<double>(double along, int point)>;

/// Points about a figure in the first axes, with noise in all eight.
CellSpace spaceOf(int count, const Figure& figure, std::uint64_t seed) {
    Random random(seed);
    CellSpace space{Matrix<float>(count, 8), std::vector(count, 1.0F), allIndices(count)};
    for (int point = 0; point < count; ++point) {
        std::vector<double> place = figure(random.uniform(), point);
        place.resize(space.points.columns());
        std::ranges::transform(place, space.points.row(point).begin(),
                               [&](double value) { return value + 0.02 * random.normal(); });
    }
    return space;
}

std::vector<double> spoke(double along, double turn) {
    return {along * std::cos(2 * std::numbers::pi * turn), along * std::sin(2 * std::numbers::pi * turn)};
}

/// Each arm runs along an axis of its own, as fates with their own genes do.
std::vector<double> arm(double along, int axis) {
    std::vector<double> place(axis + 1);
    place[axis] = along;
    return place;
}

IslandShape shapeOf(const CellSample& island, const ShapeOptions& options = {}) {
    const int cells = static_cast<int>(island.cells.size());
    std::vector<Tracer> tracers;
    tracers.reserve(options.resamples);
    for (int index = 0; index < options.resamples; ++index) {
        tracers.emplace_back(island, Random(index).sample(cells, cells * 4 / 5), options);
    }
    return agreedShape(std::move(tracers), {});
}

using Outlines = std::vector<std::pair<int, int>>;

/// For each island, the numbers of its segments and tips.
Outlines outlinesOf(const CellSpace& space) {
    return mapped<std::pair<int, int>>(sampleIslands(space, 0, {}), [](const CellSample& island) {
        const Skeleton skeleton{fitCurves(shapeOf(island).polylines, island, {}).segments, {}};
        return std::pair(skeleton.segmentCount(), static_cast<int>(std::ranges::count(skeleton.degrees(), 1)));
    });
}

} // namespace

class TracingTest : public QObject {
    Q_OBJECT
private slots:
    void theStepFromACubeIsThatFromTheClampedPoint() {
        Matrix<float> corners(8, 3);
        for (unsigned corner = 0; corner < 8; ++corner) {
            for (unsigned axis = 0; axis < 3; ++axis) {
                corners(corner, axis) = static_cast<float>((corner >> axis) & 1U);
            }
        }
        const Matrix<float> points = normalPoints(100, 3, 1);
        for (int row = 0; row < points.rows(); ++row) {
            const auto nearest = mapped<float>(points.row(row), [](float x) { return std::clamp(x, 0.0F, 1.0F); });
            const Position step = stepFromHull(corners, points.row(row));
            VERIFY_NEAR(std::sqrt(dot(step, step)), distanceBetween(nearest, points.row(row)), 0.08);
        }
    }

    void aFootIsNoFartherThanAnyPlaceOnTheChords() {
        const Matrix<float> corners = normalPoints(5, 4, 2);
        const Matrix<float> points = normalPoints(50, 4, 3);
        const std::array chords{Chord{0, 1}, Chord{1, 2}, Chord{3, 4}};
        for (int row = 0; const Foot foot : feetOn(corners, chords, viewOf(points))) {
            double least = HUGE_VAL;
            for (const Chord chord : chords) {
                for (int step = 0; step <= 200; ++step) {
                    const auto place = tabulate<float>(4, [&](int axis) {
                        return std::lerp(corners(chord.from, axis), corners(chord.to, axis), step / 200.0);
                    });
                    least = std::min(least, distanceBetween(place, points.row(row)));
                }
            }
            VERIFY_NEAR(std::sqrt(foot.squared), least, 0.005);
            ++row;
        }
    }

    void aDrawingIsCutAtItsForksAndKnowsItsLoops() {
        Drawing drawing(normalPoints(6, 2, 1), 0);
        drawing.draw({0, 1, 2, 3});
        drawing.draw({1, 4, 5});
        QCOMPARE(drawing.tips(), (std::vector{0, 3, 5}));
        QCOMPARE(drawing.branchTo(5), (Path{1, 4, 5}));
        QVERIFY(drawing.segments().size() == 3 && drawing.loopCount() == 0);
        drawing.draw({5, 3});
        QVERIFY(drawing.segments().size() == 2 && drawing.loopCount() == 1);
        drawing.erase({1, 4, 5, 3});
        QCOMPARE(drawing.segments(), std::vector<Path>(1, {0, 1, 2, 3}));
    }

    void simpleShapesAreRecognised() {
        for (const int seed : {1, 2, 3}) {
            const auto outlines = [seed](const Figure& figure) { return outlinesOf(spaceOf(900, figure, seed)); };
            QCOMPARE(outlines([](double t, int) { return spoke(1, 0.6 * t); }), (Outlines{{1, 2}}));
            QCOMPARE(outlines([](double t, int) { return spoke(1, t); }), (Outlines{{1, 0}}));
            QCOMPARE(outlines([](double t, int k) { return spoke(t, k % 3 / 3.0); }), (Outlines{{3, 3}}));
            QCOMPARE(outlines([](double t, int k) { return std::vector{t, 1.0 * (k % 2)}; }),
                     (Outlines{{1, 2}, {1, 2}}));
        }
    }

    void armsThatPartAtOnePlaceMakeOneFork() {
        for (const int seed : {1, 2, 3}) {
            QCOMPARE(
                outlinesOf(spaceOf(1800, [](double t, int k) { return arm(t, k % 6); }, seed)), (Outlines{{6, 6}}));
        }
    }

    void supportRisesWithABranchsLengthAndADoubtfulTipIsOnlyOffered() {
        std::vector<double> supports;
        bool offered = false;
        for (int step = 0; step <= 20; ++step) {
            const auto figure = [length = 0.08 + 0.01 * step](double t, int k) {
                return k % 12 == 0 ? arm(length * t, 2) : arm(t, k % 2);
            };
            const IslandShape shape = shapeOf(sampleIslands(spaceOf(900, figure, 1), 0, {}).front());
            if (shape.polylines.size() == 3) {
                supports.push_back(std::ranges::min(shape.polylines, {}, &Polyline::support).support);
                VERIFY_BETWEEN(supports.back(), keptSupport, 1);
            } else if (!shape.doubtfulTips.empty()) {
                offered = true;
                supports.push_back(shape.doubtfulTips.front().support);
                QVERIFY(supports.back() < keptSupport && shape.doubtfulTips.front().position[2] > 0.08);
            } else {
                supports.push_back(0);
            }
        }
        QVERIFY(offered && supports.front() == 0 && supports.back() == 1);
    }

    void aBlurredRingIsTracedOnceRoundAndAnArcOrAForkIsNot() {
        for (const int seed : {1, 2, 3}) {
            Random random(seed, 1);
            const auto traced = [&](const Figure& figure) {
                const CellSample island = sampleIslands(spaceOf(900, figure, seed), 0, {}).front();
                return blurredRing(island, allIndices(island.cells.size()));
            };
            // The cells crowd on one side, so their mean is off the hole.
            const Matrix<float> corners = traced([&](double t, int k) {
                return mapped<double>(spoke(1, k % 2 == 0 ? t : t / 4),
                                      [&](double value) { return value + 0.3 * random.normal(); });
            });
            double turned = 0;
            for (int k = 1; k < corners.rows(); ++k) {
                VERIFY_NEAR(std::hypot(corners(k, 0), corners(k, 1)), 1, 0.2);
                turned += std::remainder(std::atan2(corners(k, 1), corners(k, 0)) -
                                             std::atan2(corners(k - 1, 1), corners(k - 1, 0)),
                                         2 * std::numbers::pi);
            }
            VERIFY_NEAR(std::abs(turned), 2 * std::numbers::pi, 1e-4);
            QVERIFY(traced([](double t, int) { return spoke(1, 0.8 * t); }).empty());
            QVERIFY(traced([](double t, int k) { return spoke(t, k % 3 / 3.0); }).empty());
        }
    }

    void theTracingSaysWhenItsLimitStoppedIt() {
        const CellSample star =
            sampleIslands(spaceOf(1500, [](double t, int k) { return arm(t, k % 5); }, 1), 0, {}).front();
        QVERIFY(shapeOf(star, {.mostTips = 3}).limitReached && !shapeOf(star).limitReached);
    }
};

VELOSCOPE_TEST(TracingTest)
#include "tracing_test.moc"
