#include "core/lineage/direction/lineages.h"
#include "tests/support/droplets.h"
#include "tests/support/lineage_scores.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"

using namespace veloscope;
using namespace veloscope::test;

class AmbientTest : public QObject {
    Q_OBJECT

private slots:
    void aSoupIsNamedAndGivesNoDirection() {
        int feigned = 0;
        for (const std::uint64_t seed : {1, 2, 3, 4}) {
            const Analysis analysis = wholeAnalysis(restingInSoup(0.3, seed));
            QVERIFY(analysis.lineages->overallTrust() == TrustLevel::None);
            QVERIFY(mentions(warningsOf(analysis), "mbient RNA"));
            feigned += std::ranges::any_of(analysis.lineages->verdicts, &Verdict::mixture) ? 1 : 0;
        }
        QVERIFY2(feigned > 0, "No soup feigned a lead, so the guard was not tried.");
    }

    void aFaintSoupIsSeenAndNoneIsNot() {
        for (const std::uint64_t seed : {5, 6}) {
            QCOMPARE(assessQuality(restingInSoup(0.08, seed), {}, {}).scores.ambientSamples.size(), 1U);
            QCOMPARE(assessQuality(restingInSoup(0, seed), {}, {}).scores.ambientSamples.size(), 0U);
        }
    }
};

VELOSCOPE_TEST(AmbientTest)
#include "ambient_test.moc"
