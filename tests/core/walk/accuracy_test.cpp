#include "tests/support/registry.h"
#include "tests/support/walk_scores.h"

using namespace veloscope;
using namespace veloscope::test;

class AccuracyTest : public QObject {
    Q_OBJECT
private slots:
    void hittingTimeIsLinearInTrueTimeOnASinglePath() {
        const Analysis analysis = walkAnalysis("unbranched", 0, 300);
        VERIFY_BETWEEN(unbranchedFit(analysis), 0.968, 1);
        QVERIFY(analysis.field->trust.overall.level == TrustLevel::Good);
    }

    void forksAreOrderedAndTheirOtherBranchIsSuggested() {
        for (const Analysis& analysis : {walkAnalysis("fork", 0, 300), walkAnalysis("branching", 0, 300)}) {
            VERIFY_BETWEEN(orderScore(analysis), 0.99, 1);
            for (const char* branch : {"A", "B"}) {
                const BranchScores scores = forkScores(analysis, branch);
                VERIFY_BETWEEN(std::min(scores.order, scores.suggestedOrder), 0.98, 1);
                VERIFY_BETWEEN(scores.overlap, 0.8, 1);
            }
        }
    }

    void thePancreasRunsFromDuctalCellsToItsFates() {
        SKIP_WITHOUT_REAL_DATA();
        const Analysis analysis = walkAnalysis(readCounts(realData("pancreas.h5ad")));
        VERIFY_BETWEEN(pancreasDirection(analysis), 0.47, 1);
        VERIFY_BETWEEN(orderScore(analysis), 0.93, 1);
        QVERIFY(analysis.field->trust.overall.level == TrustLevel::Good);
        const BranchScores scores = pancreasBranchScores(analysis);
        VERIFY_BETWEEN(std::min(scores.order, scores.suggestedOrder), 0.93, 1);
        VERIFY_BETWEEN(scores.overlap, 0.5, 1);
        VERIFY_BETWEEN(scores.mistaken, 0, 0.1);
    }

    void thePancreasWithoutKineticsIsNotTrusted() {
        SKIP_WITHOUT_REAL_DATA();
        const Dataset data = readCounts(realData("pancreas.h5ad"));
        QVERIFY(walkAnalysis(withDealtCounts(data, 0)).field->trust.overall.level != TrustLevel::Good);
        QVERIFY(walkAnalysis(withShuffledUnspliced(data, 0)).field->trust.overall.level != TrustLevel::Good);
    }
};

VELOSCOPE_TEST(AccuracyTest)
#include "accuracy_test.moc"
