#include "tests/support/registry.h"
#include "tests/support/samples.h"

#include <algorithm>
#include <set>

using namespace veloscope;
using namespace veloscope::test;

namespace {

/// Counts with a large one and a fractional one here and there, which are stored differently from the rest.
Dataset mixedCounts(int cells, int genes) {
    Dataset data = branchingCells(cells, genes);
    for (std::size_t k = 0; k + 1 < data.spliced.values.size(); k += 211) {
        data.spliced.values[k] += k % 2 == 0 ? 255.0F : 0.5F;
    }
    return data;
}

std::shared_ptr<const Moments> freshMoments(PreparedCells cells) {
    restoreMoments(cells, {}, {});
    return cells.moments;
}

} // namespace

class MomentsTest : public QObject {
    Q_OBJECT
private slots:
    void areMeansOverTheSymmetricNeighbourhood() {
        const PreparedCells cells =
            prepared(mixedCounts(120, 90), {.neighbours = 6, .representation = {}, .excludedGenes = {}});
        const int count = cells.data->cellCount();
        std::vector<std::set<int>> around(count);
        for (int cell = 0; cell < count; ++cell) {
            around[cell].insert(cell);
            for (const int other : cells.neighbours.indices.row(cell)) {
                around[cell].insert(other);
                around[other].insert(cell);
            }
        }
        const MomentBlock plain = cells.moments->normalised(allIndices(90));
        const MomentBlock means = cells.moments->smoothed(allIndices(90));
        for (int gene = 0; gene < 90; ++gene) {
            for (int cell = 0; cell < count; ++cell) {
                double unspliced = 0;
                double spliced = 0;
                for (const int other : around[cell]) {
                    unspliced += plain.unspliced(gene, other) / static_cast<double>(around[cell].size());
                    spliced += plain.spliced(gene, other) / static_cast<double>(around[cell].size());
                }
                VERIFY_NEAR(means.unspliced(gene, cell), unspliced, 1e-5 * unspliced);
                VERIFY_NEAR(means.spliced(gene, cell), spliced, 1e-5 * spliced);
            }
        }
    }

    void aSampleOfManyCellsHasTheSameMeans() {
        const PreparedCells cells =
            prepared(mixedCounts(10'500, 70), {.neighbours = 4, .representation = {}, .excludedGenes = {}});
        const CellSet& sampled = cells.moments->sampledCells();
        QVERIFY(std::ssize(sampled) < cells.data->cellCount());
        const MomentBlock all = cells.moments->smoothed(cells.genes);
        int genes = 0;
        cells.moments->forEachSampledBlock({}, {}, [&](const MomentBlock& block, int first) {
            for (int row = 0; row < block.spliced.rows(); ++row, ++genes) {
                for (int k = 0; k < std::ssize(sampled); k += 37) {
                    VERIFY_NEAR(block.spliced(row, k), all.spliced(first + row, sampled[k]),
                                1e-4 * block.spliced(row, k));
                    VERIFY_NEAR(block.unspliced(row, k), all.unspliced(first + row, sampled[k]),
                                1e-4 * block.unspliced(row, k));
                }
            }
        });
        QCOMPARE(genes, std::ssize(cells.genes));
    }

    void normalisedCountsAreScaledToTheMedianTotal() {
        const PreparedCells cells = prepared(branchingCells(51, 70));
        const std::vector<double> totals = rowSums(cells.data->unspliced);
        std::vector<double> sorted = totals;
        std::ranges::sort(sorted);
        const Matrix<float> counts = denseOf(cells.data->unspliced);
        const MomentBlock plain = cells.moments->normalised(allIndices(70));
        for (int cell = 0; cell < 51; ++cell) {
            for (int gene = 0; gene < 70; ++gene) {
                VERIFY_NEAR(plain.unspliced(gene, cell), counts(cell, gene) * sorted[25] / totals[cell], 1e-4);
            }
        }
    }

    void aGeneIsTheSameHoweverItIsAskedFor() {
        const PreparedCells cells = prepared(mixedCounts(700, 200));
        const auto fresh = freshMoments(cells);
        std::vector<int> visited;
        cells.moments->forEachBlock({}, "", [&](const MomentBlock& block, int first) {
            QCOMPARE(first, static_cast<int>(visited.size()));
            visited.insert(visited.end(), block.genes.begin(), block.genes.end());
            const MomentBlock alone = fresh->smoothed(std::span(block.genes).last(1));
            QVERIFY(std::ranges::equal(alone.spliced.row(0), block.spliced.row(block.spliced.rows() - 1)));
        });
        QCOMPARE(visited, cells.genes);
        QVERIFY(visited.size() > 128 && visited.size() < 200);
        // Out of order, repeated, analysed and not; from the kept blocks and made afresh.
        std::vector<int> genes = allIndices(200);
        std::ranges::reverse(genes);
        genes.push_back(7);
        QVERIFY(cells.moments->smoothed(genes).spliced == fresh->smoothed(genes).spliced);
        genes.resize(9);
        QVERIFY(cells.moments->smoothed(genes).unspliced == fresh->smoothed(genes).unspliced);
        QVERIFY(sameOnOneThread([&] { return fresh->smoothed(cells.genes).spliced; }));
    }

    void aCancelledVisitLeavesThemUsable() {
        const PreparedCells cells = prepared(branchingCells(300, 200));
        std::atomic<bool> cancelled = false;
        const auto cancel = [&](const MomentBlock&, int) { cancelled = true; };
        QVERIFY_THROWS_EXCEPTION(Cancelled, cells.moments->forEachBlock({{}, &cancelled}, "", cancel));
        QVERIFY(cells.moments->smoothed(cells.genes).spliced == freshMoments(cells)->smoothed(cells.genes).spliced);
    }
};

VELOSCOPE_TEST(MomentsTest)
#include "moments_test.moc"
