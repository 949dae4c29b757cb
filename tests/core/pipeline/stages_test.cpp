#include "core/pipeline/stages.h"
#include "core/simulate/examples.h"
#include "tests/support/lineage_scores.h"
#include "tests/support/registry.h"

using namespace veloscope;
using namespace veloscope::test;

class StagesTest : public QObject {
    Q_OBJECT

    Analysis fork_;

private slots:
    void initTestCase() { fork_ = wholeAnalysis(simulateExample("smooth-fork", {700, 250, 1}, {})); }

    void arrowsWithEvidenceNeitherWaitForThePerGeneFitsNorUseThem() {
        bool walkedWithoutFits = false;
        runAnalysis(withoutResults(fork_, {Step::Fits, Step::Graph}), {}, [&](const Analysis& soFar, std::string_view) {
            walkedWithoutFits = walkedWithoutFits || (soFar.fates && !soFar.fits);
        });
        QVERIFY(walkedWithoutFits);

        Settings settings = fork_.settings;
        settings.fit.stage = Stage::Off;
        const Analysis refitted = runAnalysis(withoutResults(withSettings(fork_, settings), {Step::Field}), {});
        QVERIFY(refitted.fits != fork_.fits && refitted.field->velocities == fork_.field->velocities);
    }

    void aSettingOutdatesOnlyWhatStandsOnIt() {
        const auto pendingAfter = [&](const std::function<void(Settings&)>& change) {
            Settings settings = fork_.settings;
            change(settings);
            return pendingSteps(withSettings(fork_, settings));
        };
        using enum Step;
        QVERIFY(pendingAfter([](Settings& s) { s.hours = 5; }) == std::vector{Clock});
        QVERIFY(pendingAfter([](Settings& s) { s.layout.embedding = Reuse::New; }) == std::vector({Layout, Fates}));
        QVERIFY(pendingAfter([](Settings& s) { s.walk.epsilon = 2; }) == std::vector({LatentTime, Ends, Walk, Fates}));
        const std::vector<Step> rooted = pendingAfter([&](Settings& s) { s.roots = {fork_.data().cellNames[0]}; });
        QVERIFY(rooted.front() == Direction && std::ranges::count(rooted, Fits) == 0);
    }

    void eachStageOfTheLineageModelSumsUpItsWork() {
        const std::vector<std::string> summaries = stageSummaries(fork_);
        QCOMPARE(summaries.size(), 4U);
        QVERIFY(summaries[0].starts_with("Graph: segments 3, branch points 1, islands 1, unplaced cells 0."));
        QVERIFY(summaries[1].starts_with("Direction of the segments: 3 from the counts"));
    }
};

VELOSCOPE_TEST(StagesTest)
#include "stages_test.moc"
