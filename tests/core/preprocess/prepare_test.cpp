#include "core/preprocess/genes.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"

#include <algorithm>

using namespace veloscope;
using namespace veloscope::test;

namespace {

void editCounts(Counts& layer, const std::function<void(Matrix<float>&)>& edit) {
    Matrix<float> dense = denseOf(layer);
    edit(dense);
    layer = toSparse(dense);
}

PreprocessOptions withoutPreprocessing() {
    PreprocessOptions options;
    options.mode = Preprocessing::None;
    return options;
}

} // namespace

class PrepareTest : public QObject {
    Q_OBJECT
private slots:
    void sharedCountsNeedBothLayersInOneCell() {
        Dataset data = branchingCells(2, 3);
        Matrix<float> spliced(2, 3);
        Matrix<float> unspliced(2, 3);
        spliced(0, 0) = unspliced(1, 0) = 100;
        spliced(0, 1) = spliced(0, 2) = 15;
        unspliced(0, 1) = 5;
        unspliced(0, 2) = 4;
        data.spliced = toSparse(spliced);
        data.unspliced = toSparse(unspliced);
        QCOMPARE(genesWithSharedCounts(data, allIndices(2), 20, {}), std::vector{1});
    }

    void dispersionIsJudgedAmongGenesOfLikeMean() {
        // Two levels of expression; at each, one gene swings twice as far as the others.
        Matrix<float> counts(10, 20);
        for (int cell = 0; cell < 10; ++cell) {
            for (int gene = 0; gene < 20; ++gene) {
                const float swing = (gene == 3 || gene == 14 ? 0.4F : 0.2F) * (cell % 2 == 0 ? 1.0F : -1.0F);
                counts(cell, gene) = (gene < 10 ? 5.0F : 500.0F) * (1 + swing);
            }
        }
        QCOMPARE(mostDispersedGenes(toSparse(counts), std::vector<float>(10, 1), allIndices(20), 2, {}),
                 (std::vector{3, 14}));
    }

    void neighboursAreCloseInTrueTime() {
        const Dataset data = branchingCells(1500, 400);
        const PreparedCells cells = prepared(data, {.genes = 200, .representation = {}, .excludedGenes = {}});
        QCOMPARE(cells.genes.size(), 200U);
        const std::vector<double>& times = findNamed(cells.data->cellColumns, "true_time")->numbers;
        double gap = 0;
        for (int cell = 0; cell < 1500; ++cell) {
            gap += std::abs(times[cell] - times[cells.neighbours.indices(cell, 0)]) / 1500;
        }
        VERIFY_BETWEEN(gap / std::ranges::max(times), 0, 0.04); // two random cells are 1/3 apart
        QVERIFY(sameOnOneThread([&] { return prepared(data).neighbours.distances; }));
    }

    void emptyCellsAreSetAsideBeforeAndAfterGeneFiltering() {
        Dataset data = branchingCells(60, 20);
        editCounts(data.spliced, [](Matrix<float>& counts) {
            std::ranges::fill(counts.row(3), 0.0F);
            for (int cell = 0; cell < 60; ++cell) {
                counts(cell, 0) = 0;
            }
        });
        editCounts(data.unspliced, [](Matrix<float>& counts) {
            std::ranges::fill(counts.row(5), 0.0F);
            std::ranges::fill(counts.row(8), 0.0F);
            counts(8, 0) = 4;
        });
        const PreparedCells cells = prepared(data);
        std::vector<int> kept = allIndices(60);
        std::erase_if(kept, [](int cell) { return cell == 3 || cell == 5 || cell == 8; });
        QCOMPARE(cells.inputRows, kept);
        QCOMPARE(cells.data->cellNames[3], data.cellNames[4]);
        QCOMPARE(cells.warnings.size(), 2U);
        QVERIFY(mentions(cells.warnings[0], "2 cells") && mentions(cells.warnings[1], "1 cell "));
        QCOMPARE(prepared(data, withoutPreprocessing()).inputRows, allIndices(60));
    }

    void identicalCellsAreKeptWithAWarning() {
        std::vector<int> rows = allIndices(50);
        rows.push_back(7);
        const PreparedCells cells = prepared(selectCells(branchingCells(50, 40), rows));
        QCOMPARE(cells.neighbours.indices(7, 0), 50);
        QCOMPARE(cells.neighbours.indices(50, 0), 7);
        QVERIFY(mentions(cells.warnings.at(0), "2 cells are identical"));
    }

    void normalisedLayersGiveWhatTheirCountsGive() {
        Dataset data = branchingCells(101, 40);
        const PreprocessOptions options{.minSharedCounts = 1, .representation = {}, .excludedGenes = {}};
        const MomentBlock fromCounts = prepared(data, options).moments->smoothed(allIndices(40));
        for (Counts* layer : {&data.spliced, &data.unspliced}) {
            const std::vector<float> factors = sizeFactors(*layer);
            for (int cell = 0; cell < layer->rows; ++cell) {
                for (auto k = layer->offsets[cell]; k < layer->offsets[cell + 1]; ++k) {
                    layer->values[k] *= factors[cell];
                }
            }
        }
        const MomentBlock again = prepared(data, options).moments->smoothed(allIndices(40));
        for (std::size_t i = 0; i < again.spliced.values().size(); ++i) {
            VERIFY_NEAR(again.spliced.values()[i], fromCounts.spliced.values()[i], 1e-3);
        }
    }

    void modelValuesStandAsTheyAre() {
        const Dataset data = simulateExample("bandwidth", {.cells = 40}, {});
        QVERIFY(std::ranges::min(data.spliced.values) < 0);
        const PreparedCells cells = prepared(data, withoutPreprocessing());
        QVERIFY(!cells.moments->isSmoothed());
        QCOMPARE(cells.genes, allIndices(3));
        QCOMPARE(cells.components.columns(), 3);
        QVERIFY(cells.moments->smoothed(cells.genes).spliced == denseOf(transposed(data.spliced)));
        QVERIFY(mentions(refusal([&] { prepared(data); }), "cannot be negative"));
    }

    void neighboursCanComeFromAStoredRepresentation() {
        Dataset data = branchingCells(60, 30);
        data.embeddings.push_back({"X_harmony", normalPoints(60, 5, 1)});
        QVERIFY(prepared(data, {.representation = "X_harmony", .excludedGenes = {}}).neighbours.indices ==
                nearestNeighbours(data.embeddings[0].coordinates, 30, 0, {}).indices);
        QVERIFY(
            mentions(refusal([&] { prepared(data, {.representation = "X_scvi", .excludedGenes = {}}); }), "X_harmony"));
        data.embeddings[0].coordinates(4, 2) = NAN;
        QVERIFY(mentions(refusal([&] { prepared(data, {.representation = "X_harmony", .excludedGenes = {}}); }),
                         "for 1 cell,"));
    }

    void selectingCellsAndRestoringMomentsCanBeCancelled() {
        const PreparedCells cells = prepared(branchingCells(60, 30));
        const std::atomic<bool> cancelled = true;
        const Progress progress({}, &cancelled);
        QVERIFY_THROWS_EXCEPTION(Cancelled, selectCells(*cells.data, allIndices(40), progress));
        PreparedCells copy = cells;
        QVERIFY_THROWS_EXCEPTION(Cancelled, restoreMoments(copy, {}, progress));
        QVERIFY_THROWS_EXCEPTION(Cancelled, static_cast<void>(cells.moments->dependence(progress)));
        QCOMPARE(cells.moments->dependence().blockOfCell.size(), 60U);
    }

    void unusableDataAreRefusedWithTheirCause() {
        QVERIFY(mentions(refusal([] { prepared(branchingCells(29, 30)); }), "Too few cells"));
        Dataset data = branchingCells(30, 30);
        QCOMPARE(prepared(data).neighbours.indices.columns(), 29);
        QVERIFY(mentions(
            refusal([&] { prepared(data, {.minSplicedCounts = 450, .representation = {}, .excludedGenes = {}}); }),
            "450"));
        QVERIFY(mentions(
            refusal([&] { prepared(data, {.minSharedCounts = 99999, .representation = {}, .excludedGenes = {}}); }),
            "Too few usable genes"));
        data.unspliced.values[data.unspliced.offsets[11]] = NAN;
        QVERIFY(mentions(refusal([&] { prepared(data); }), data.cellNames[11]));
    }
};

VELOSCOPE_TEST(PrepareTest)
#include "prepare_test.moc"
