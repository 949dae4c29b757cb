#include "core/data/name_lists.h"
#include "core/data/statistics.h"
#include "core/lineage/direction/lineages.h"
#include "core/project/cell_sets.h"
#include "core/project/methods_text.h"
#include "core/project/project_file.h"
#include "tests/core/io/scratch.h"
#include "tests/support/lineage_scores.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"
#include "tests/support/walk_scores.h"

using namespace veloscope;
using namespace veloscope::test;

/// Where the order of the cells comes from the user: counts with one layer, roots and time points.
class GivenOrderTest : public QObject {
    Q_OBJECT

    static Dataset oneLayerFork(std::uint64_t seed) {
        return withOneLayer(simulateExample("smooth-fork", {1000, 400, seed}, {}));
    }

    static Analysis fromTheTrunk(const Dataset& data) {
        return wholeAnalysis(data, [&](Settings& settings) { settings.roots = trueStretch(data, "Trunk", 0, 0.1); });
    }

private slots:
    void oneLayerHasAGraphButNoDirection() {
        const Analysis analysis = wholeAnalysis(oneLayerFork(1));
        QVERIFY(analysis.awaitsDirection() && !analysis.lineages->anyDirected());
        QCOMPARE(analysis.lineages->skeleton.segmentCount(), 3);
        QVERIFY(analysis.fates->ends.empty() && !cellColumn(analysis, "latent_time"));
    }

    void aRootThatOrdersNothingIsNamed() {
        Dataset data = withOneLayer(simulateTissue({{{"Still", Population::Kind::Resting}}}, {300, 200, 1}, {}).data);

        data.cellNames = tabulate<std::string>(300, [](int cell) { return "cell" + std::to_string(cell); });
        data.geneNames = tabulate<std::string>(200, [](int gene) { return "gene" + std::to_string(gene); });
        const Analysis analysis = wholeAnalysis(data, [](Settings& settings) { settings.roots = {"cell1", "cell2"}; });
        QCOMPARE(analysisWarnings(analysis), std::vector{std::string(idleStartWarning)});
    }

    void aRootGivesOrderAndFatesButNoTrust() {
        for (const std::uint64_t seed : {1, 2, 3}) {
            const Analysis analysis = fromTheTrunk(oneLayerFork(seed));
            VERIFY_BETWEEN(orderScore(analysis), 0.95, 1);
            QCOMPARE(analysis.fates->ends.size(), 2U);
            VERIFY_BETWEEN(fateScores(analysis).ownFate, 0.95, 1);
            QVERIFY(analysis.lineages->overallTrust() == TrustLevel::None && !analysis.hasHalfLives());
        }
    }

    void aProjectOfOneLayerOpensAsOneAndClaimsNoVelocity() {
        const Scratch scratch;
        Project project{startAnalysis(oneLayerFork(1)), {}, {}};
        project.analysis.settings.roots = trueStretch(project.analysis.data(), "Trunk", 0, 0.1);
        project.analysis = runAnalysis(project.analysis, {});
        saveProject(project, scratch.path("one.h5ad"), {}, {});
        const Project opened = loadProject(scratch.path("one.h5ad"), {});
        QVERIFY(opened.analysis.lacksVelocity() && opened.analysis.complete());
        QCOMPARE(opened.analysis.latent->times, project.analysis.latent->times);
        QVERIFY(mentions(methodsText(opened), "no RNA velocity"));
    }

    void theBandsOfOneLayerHoldTheTruth() {
        for (const char* example : {"smooth-line", "smooth-fork", "accelerating"}) {
            VERIFY_BETWEEN(oneLayerBandCoverage(example, {1000, 300, 1}), 0.9, 0.99);
        }
    }

    void timePointsJoinIslandsInTheirOrder() {
        // Three days of one lineage, with none of the cells between them.
        const Dataset whole = withOneLayer(simulateExample("smooth-line", {3000, 400, 1}, {}));
        std::vector<double> days(whole.cellCount(), NAN);
        for (const int day : {0, 1, 2}) {
            for (const int cell :
                 cellsNamed(whole, trueStretch(whole, "Lineage", 0.45 * day, 0.45 * day + 0.1)).cells) {
                days[cell] = day;
            }
        }
        Dataset data = whole;
        data.cellColumns.push_back(realColumn("day", days));
        data = selectCells(data, indicesWhere(days.size(), [&](int cell) { return std::isfinite(days[cell]); }));
        QCOMPARE(wholeAnalysis(data).lineages->skeleton.islandCount(), 3);

        const Analysis timed = wholeAnalysis(data, [](Settings& settings) { settings.timeColumn = "day"; });
        QCOMPARE(timed.lineages->skeleton.islandCount(), 1);
        QCOMPARE(timed.fates->ends.size(), 1U);
        QCOMPARE(median(pick(trueColumn(timed, "day").numbers, timed.fates->ends.front().tip)), 2);
        VERIFY_BETWEEN(orderScore(timed), 0.88, 1); // days alone, with no order within them, give 0.89
    }

    void aRootThatTheFlowRunsIntoIsDisputed() {
        const Dataset data = simulateExample("smooth-fork", {1000, 400, 1}, {});
        const Analysis analysis =
            wholeAnalysis(data, [&](Settings& settings) { settings.roots = trueStretch(data, "Trunk", 0.6, 0.8); });
        QVERIFY(std::ranges::any_of(analysisWarnings(analysis),
                                    [](const std::string& text) { return mentions(text, "against your roots"); }));
        QVERIFY(analysisWarnings(fromTheTrunk(data)).empty());
    }
};

VELOSCOPE_TEST(GivenOrderTest)
#include "given_order_test.moc"
