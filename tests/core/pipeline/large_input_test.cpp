#include "core/data/statistics.h"
#include "core/lineage/direction/direction.h"
#include "core/simulate/examples.h"
#include "tests/support/lineage_scores.h"
#include "tests/support/registry.h"
#include "tests/support/walk_scores.h"

using namespace veloscope;
using namespace veloscope::test;

class LargeInputTest : public QObject {
    Q_OBJECT

private slots:
    /// Past every size at which a stage takes a sample. The cells come sorted, so the first ones would be no fair one.
    void samplesStandForAllTheCells() {
        const Dataset data = simulateExample("smooth-fork", {33'000, 100, 1}, {});
        const std::vector<int> byTime = lowestFirst(findNamed(data.cellColumns, "true_time")->numbers);
        const Analysis analysis = wholeAnalysis(selectCells(data, byTime));
        const int cells = analysis.data().cellCount();
        for (const CellSet& sample : {analysis.lineages->binning.cells, analysis.cells->moments->sampledCells()}) {
            QVERIFY(std::ssize(sample) < cells &&
                    std::ranges::adjacent_find(sample, std::greater_equal()) == sample.end());
            VERIFY_NEAR(mean(std::vector<double>(sample.begin(), sample.end())) / cells, 0.5, 0.015);
        }
        QCOMPARE(analysis.lineages->skeleton.segmentCount(), 3);
        QCOMPARE(analysis.fates->ends.size(), 2U);
        const std::vector<double>& truth = trueColumn(analysis, "true_time").numbers;
        VERIFY_BETWEEN(analysis.cells->flagged.size(), 0, cells / 1000.0);
        QVERIFY(std::ranges::all_of(pick(analysis.clock->chosen.sharedTime, analysis.cells->soundCells()),
                                    [](double time) { return std::isfinite(time); }));
        VERIFY_BETWEEN(spearman(analysis.clock->chosen.sharedTime, truth), 0.95, 1);
        VERIFY_BETWEEN(orderScore(analysis), 0.95, 1);
        VERIFY_BETWEEN(fateScores(analysis).worstShare, 0, 0.06);
    }
};

VELOSCOPE_TEST(LargeInputTest)
#include "large_input_test.moc"
