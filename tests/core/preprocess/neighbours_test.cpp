#include "core/data/vector_math.h"
#include "core/preprocess/graph.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"

#include <algorithm>

using namespace veloscope;
using namespace veloscope::test;

namespace {

/// The share of the true neighbours that were found, over the first queries.
double recallOf(const Neighbours& found, const Matrix<float>& points, const Matrix<float>& queries) {
    constexpr int checked = 200;
    const int own = &points == &queries ? 1 : 0;
    const int k = found.indices.columns();
    const Neighbours truth = nearestAmong(points, selectRows(queries, allIndices(checked)), k + own, 0, {});
    double hits = 0;
    for (int query = 0; query < checked; ++query) {
        for (const int neighbour : truth.indices.row(query).subspan(own)) {
            hits += static_cast<double>(std::ranges::count(found.indices.row(query), neighbour));
        }
    }
    return hits / (checked * k);
}

} // namespace

class NeighboursTest : public QObject {
    Q_OBJECT
private slots:
    void fewPointsMatchASortOfAllDistances() {
        Random random(1);
        for (int round = 0; round < 6; ++round) {
            // Whole coordinates give many ties and identical points. Far from 0, products round them away.
            Matrix<float> points(2 + random.below(150), 1 + random.below(5));
            std::ranges::generate(points.values(),
                                  [&] { return static_cast<float>(random.below(4) + round % 2 * 30'000); });
            const Neighbours found = nearestNeighbours(points, 30, 0, {});
            QCOMPARE(found.indices.columns(), std::min(30, points.rows() - 1));
            for (int point = 0; point < points.rows(); ++point) {
                std::vector<std::pair<float, int>> others;
                for (int other = 0; other < points.rows(); ++other) {
                    if (other != point) {
                        others.emplace_back(squaredDistance(points.row(point), points.row(other)), other);
                    }
                }
                std::ranges::sort(others);
                for (int k = 0; k < found.indices.columns(); ++k) {
                    QCOMPARE(found.indices(point, k), others[k].second);
                    QCOMPARE(found.distances(point, k), std::sqrt(others[k].first));
                }
            }
        }
    }

    void manyPointsFindMostTrueNeighboursOnAnyNumberOfThreads() {
        const Matrix<float> points = normalPoints(exactSearchLimit + 1000, 6, 1);
        VERIFY_BETWEEN(recallOf(nearestNeighbours(points, 10, 0, {}), points, points), 0.92, 1);
        QVERIFY(sameOnOneThread([&] { return nearestNeighbours(points, 10, 0, {}).indices; }));
        const Matrix<float> queries = normalPoints(exactSearchLimit, 6, 2);
        VERIFY_BETWEEN(recallOf(nearestAmong(points, queries, 10, 0, {}), points, queries), 0.92, 1);
    }

    void shapelessPointsAreRescuedByNeighboursOfNeighbours() {
        const Matrix<float> points = normalPoints(24000, 30, 1);
        VERIFY_BETWEEN(recallOf(nearestNeighbours(points, 20, 0, {}), points, points), 0.92, 1);
    }

    void manyIdenticalPointsGetDistinctNeighbours() {
        Matrix<float> points(exactSearchLimit + 1, 2);
        points(0, 0) = 1;
        const Neighbours found = nearestNeighbours(points, 2, 0, {});
        QCOMPARE(found.distances(0, 1), 1.0F);
        QCOMPARE(found.indices(1, 0), 2);
        QCOMPARE(found.indices(1, 1), 3);
    }

    void connectivitiesAreUmapsFuzzyUnion() {
        // A ring, where all distances are 1, 1, 2, 2: then 2 + 2w = log2(5) for the weight w of the second pair.
        constexpr int cells = 12;
        Neighbours ring{{cells, 4}, {cells, 4}};
        for (int cell = 0; cell < cells; ++cell) {
            for (int k = 0; k < 4; ++k) {
                const int steps = k / 2 + 1;
                ring.indices(cell, k) = (cell + cells + (k % 2 == 0 ? steps : -steps)) % cells;
                ring.distances(cell, k) = static_cast<float>(steps);
            }
        }
        const Matrix<float> weights = denseOf(connectivities(ring));
        const double far = (std::log2(5.0) - 2) / 2;
        VERIFY_NEAR(weights(3, 4), 1, 1e-6);
        VERIFY_NEAR(weights(3, 5), 2 * far - far * far, 2e-3);
        QCOMPARE(weights(3, 6), 0.0F);
    }

    void connectivitiesAreSymmetricAndPositiveAmongIdenticalCells() {
        Matrix<float> points = normalPoints(2500, 3, 1);
        std::fill_n(points.values().begin(), 3 * 20, 0.0F);
        const Sparse<float> graph = connectivities(nearestNeighbours(points, 10, 0, {}));
        QVERIFY(graph == transposed(graph));
        QVERIFY(std::ranges::all_of(graph.values, [](float weight) { return weight > 0 && weight <= 1.000001F; }));
    }
};

VELOSCOPE_TEST(NeighboursTest)
#include "neighbours_test.moc"
