#include "core/data/random.h"
#include "tests/support/registry.h"
#include "tests/ui/views/fixtures.h"
#include "ui/model/content/embedding.h"

#include <QPolygonF>

#include <numbers>

using namespace veloscope;
using namespace veloscope::test;

namespace {

/// A dense ring about the origin that turns anticlockwise, and a thin island at (9, 0) that drifts upward.
struct RingAndIsland {
    static constexpr int ringCells = 2500;
    static constexpr int cells = ringCells + 40;
    Embedding embedding{"X_umap", Matrix<float>(cells, 2)};
    Matrix<float> arrows{cells, 2};
    std::vector<float> certainty;
    Places places;

    RingAndIsland() {
        Random random(3);
        for (int cell = 0; cell < cells; ++cell) {
            const bool ring = cell < ringCells;
            const double angle = random.uniform(0, 2 * std::numbers::pi);
            const double radius = ring ? random.uniform(2.5, 4) : 0.6 * std::sqrt(random.uniform());
            embedding.coordinates(cell, 0) = radius * std::cos(angle) + (ring ? 0 : 9);
            embedding.coordinates(cell, 1) = radius * std::sin(angle);
            arrows(cell, 0) = ring ? -std::sin(angle) : 0;
            arrows(cell, 1) = ring ? std::cos(angle) : 1;
            certainty.push_back(ring ? 0.9F : 0.1F);
        }
        embedding.coordinates(7, 0) = NAN;
        places = placeCells(embedding, allIndices(cells));
    }

    [[nodiscard]] Point original(Point place) const {
        return (place - places.ofCell[0]) * (1 / places.scale.x) +
               Point{embedding.coordinates(0, 0), embedding.coordinates(0, 1)};
    }
};

bool encloses(const Outline& outline, Point point) {
    bool inside = false;
    for (const std::vector<Point>& loop : outline.loops) {
        QPolygonF polygon;
        for (const Point corner : loop) {
            polygon << QPointF(corner.x, corner.y);
        }
        inside = inside != polygon.containsPoint({point.x, point.y}, Qt::OddEvenFill);
    }
    return inside;
}

} // namespace

class FlowTest : public QObject {
    Q_OBJECT
private slots:
    void linesFollowTheArrowsOnEveryIslandAndNowhereElse() {
        const RingAndIsland data;
        for (const FlowLevel& level : traceFlow(data.places, data.arrows, data.certainty, {}).levels) {
            int onIsland = 0;
            for (const Streamline& line : level.streamlines) {
                for (std::size_t i = 1; i < line.points.size(); ++i) {
                    const Point place = data.original(line.points[i]);
                    const Point step = line.points[i] - line.points[i - 1];
                    const bool island = place.x > 6;
                    onIsland += island ? 1 : 0;
                    const Point truth = island ? Point{0, 1} : Point{-place.y, place.x};
                    QVERIFY(dot(step, truth) > 0.98 * step.length() * truth.length());
                    QVERIFY(island ? (place - Point{9, 0}).length() < 1 : std::abs(place.length() - 3.25) < 1.15);
                    VERIFY_NEAR(line.certainty[i], island ? 0.1 : 0.9, 0.01);
                }
            }
            QVERIFY(onIsland > 0);
            QVERIFY(
                std::ranges::any_of(level.arrows, [&](const GridArrow& a) { return data.original(a.place).x > 6; }));
        }
    }

    void linesAreEvenlySpaced() {
        const RingAndIsland data;
        const FlowLevel level = traceFlow(data.places, data.arrows, {}, {}).nearest(0.04);
        const auto distanceToLines = [&](Point place, const Streamline* except) {
            float nearest = 1;
            for (const Streamline& line : level.streamlines) {
                for (std::size_t i = 0; i < line.points.size() && &line != except; ++i) {
                    nearest = std::min(nearest, (line.points[i] - place).length());
                }
            }
            return nearest / level.spacing;
        };
        for (const Streamline& line : level.streamlines) {
            for (std::size_t i = 0; i < line.points.size(); i += 5) {
                QVERIFY(distanceToLines(line.points[i], &line) > 0.49);
            }
        }
        for (int cell = 10; cell < RingAndIsland::cells; cell += 10) {
            VERIFY_BETWEEN(distanceToLines(data.places.ofCell[cell], nullptr), 0, 1.2);
        }
    }

    void noLineRunsAlongsideAThinPath() {
        constexpr int cells = 800;
        constexpr double halfWidth = 0.006;
        Random random(5);
        Embedding path{"X_umap", Matrix<float>(cells, 2)};
        const Matrix<float> arrows(cells, 2, 1);
        for (int cell = 0; cell < cells; ++cell) {
            const double along = random.uniform();
            const double across = random.uniform(-halfWidth, halfWidth);
            path.coordinates(cell, 0) = along + across;
            path.coordinates(cell, 1) = along - across;
        }
        for (const FlowLevel& level : traceFlow(placeCells(path, allIndices(cells)), arrows, {}, {}).levels) {
            QVERIFY(!level.streamlines.empty());
            for (const Streamline& line : level.streamlines) {
                VERIFY_BETWEEN(std::abs(line.points[0].x - line.points[0].y) / 2, 0, 1.5 * halfWidth);
            }
        }
    }

    void zeroArrowsAndIdenticalPlacesGiveNoLines() {
        const RingAndIsland data;
        const Embedding heap{"X_umap", Matrix<float>(RingAndIsland::cells, 2, 5)};
        const Places heaped = placeCells(heap, allIndices(RingAndIsland::cells));
        QVERIFY(heaped.ofCell[0].finite());
        for (const Places* places : {&data.places, &heaped}) {
            for (const FlowLevel& level : traceFlow(*places, Matrix<float>(RingAndIsland::cells, 2), {}, {}).levels) {
                QVERIFY(level.streamlines.empty() && level.arrows.empty());
            }
        }
    }

    void anOutlineRunsBetweenASetAndTheRest() {
        const auto content = contentOf(latticeProject());
        const Places& places = *content->embedding->places;
        const auto inFrame = [](int cell) {
            const int reach = std::max(std::abs(cell % 40 - 8), std::abs(cell / 40 - 9));
            return reach > 2 && reach < 9;
        };
        CellSet frame = allIndices(800);
        std::erase_if(frame, std::not_fn(inFrame));
        const Outline outline = outlineOf(places, frame);
        QCOMPARE(outline.loops.size(), 2U);
        int wrong = 0;
        for (int cell = 0; cell < 800; ++cell) {
            wrong += encloses(outline, places.ofCell[cell]) != inFrame(cell) ? 1 : 0;
        }
        VERIFY_BETWEEN(wrong, 0, 4); // corners are rounded
    }

    void scatteredCellsAreOutlinedToo() {
        const auto content = contentOf(latticeProject());
        const Places& places = *content->embedding->places;
        const Outline outline = outlineOf(places, {latticeCell(5, 5), latticeCell(30, 12)});
        QCOMPARE(outline.loops.size(), 2U);
        QVERIFY(encloses(outline, places.ofCell[latticeCell(30, 12)]));
    }
};

VELOSCOPE_TEST(FlowTest)
#include "flow_test.moc"
