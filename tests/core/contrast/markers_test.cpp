#include "core/contrast/markers.h"
#include "core/data/random.h"
#include "tests/core/io/scratch.h"
#include "tests/support/registry.h"

#include <cmath>

using namespace veloscope;
using namespace veloscope::test;

namespace {

Analysis analysisOf(const Matrix<float>& values, bool modelValues) {
    Dataset data;
    data.cellNames.resize(values.rows());
    data.geneNames.resize(values.columns());
    data.spliced = toSparse(values);
    data.modelValues = modelValues;
    return startAnalysis(std::move(data));
}

/// Gene 0 is in the first two cells only, gene 1 fills each cell up to ten counts, and gene 2 is nowhere.
Analysis fourCells() {
    Matrix<float> counts(4, 3);
    std::ranges::copy(std::array{2, 8, 0, 6, 4, 0, 0, 10, 0, 0, 10, 0}, counts.values().begin());
    return analysisOf(counts, false);
}

} // namespace

class MarkersTest : public QObject {
    Q_OBJECT
private slots:
    void theAucCountsPairsEvenAmongNegativeValues() {
        Matrix<float> values(60, 20);
        Random random(3);
        std::ranges::generate(values.values(), [&] { return random.below(7) - 3; });
        const std::vector<Marker> markers = findMarkers(analysisOf(values, true), allIndices(25), {}, {});
        QCOMPARE(markers.size(), 20);
        for (const Marker& marker : markers) {
            double wins = 0;
            for (int a = 0; a < 25; ++a) {
                for (int b = 25; b < 60; ++b) {
                    const float gap = values(a, marker.gene) - values(b, marker.gene);
                    wins += gap > 0 ? 1 : gap == 0 ? 0.5 : 0;
                }
            }
            QCOMPARE(marker.auc, wins / (25 * 35));
        }
    }

    void aGeneWithoutCountsIsNoMarker() {
        const std::vector<Marker> markers = findMarkers(fourCells(), {0}, {}, {});
        const Marker& absent = *std::ranges::find(markers, 2, &Marker::gene);
        QCOMPARE(absent.auc, 0.5);
        QCOMPARE(absent.log2FoldChange, 0.0);
        QCOMPARE(absent.pValue, 1.0);
    }

    void thereMustBeCellsOnBothSides() {
        QVERIFY(errorOf([] { findMarkers(fourCells(), {0, 1, 2, 3}, {}, {}); }).contains("compare with"));
        QVERIFY(errorOf([] { findMarkers(fourCells(), {0, 1}, {1}, {}); }).contains("compare with"));
        QVERIFY(errorOf([] { findMarkers(fourCells(), {}, {}, {}); }).contains("No cells are chosen"));
    }

    void clustersAreDescribedByMeansAndShares() {
        const Column clusters = categoricalColumn("type", {"b", "a"}, {1, 1, 1, 0});
        const ClusterExpression dots = expressionByCluster(fourCells(), clusters, std::array{1, 0}, {});
        QVERIFY(std::abs(dots.mean(1, 1) - 8.0 / 3) < 1e-6);
        QCOMPARE(dots.share(1, 1), 2.0 / 3);
        QCOMPARE(dots.mean(0, 0), 10.0);
        QCOMPARE(dots.share(0, 1), 0.0);
        QCOMPARE(markersOfClusters(fourCells(), clusters, 3, {}), (std::vector{1, 0}));
    }
};

VELOSCOPE_TEST(MarkersTest)
#include "markers_test.moc"
