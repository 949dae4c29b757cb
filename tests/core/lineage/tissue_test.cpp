#include "core/data/name_lists.h"
#include "core/data/statistics.h"
#include "core/lineage/direction/direction.h"
#include "core/lineage/direction/reasons.h"
#include "core/lineage/direction/routes.h"
#include "core/lineage/model.h"
#include "core/pipeline/end_support.h"
#include "tests/support/lineage_scores.h"
#include "tests/support/lineages.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"
#include "tests/support/walk_scores.h"

#include <set>

using namespace veloscope;
using namespace veloscope::test;

class TissueTest : public QObject {
    Q_OBJECT

    /// A trunk that parts into three, each of which parts into three fates.
    static Analysis nineFates() {
        TissuePlan plan{.populations = {{"Trunk", Population::Kind::Moving, 1, 12}}, .changingGenes = 0.2};
        for (int index = 0; index < 12; ++index) {
            plan.populations.push_back({std::to_string(index), Population::Kind::Moving, 1, 12, index / 3});
        }
        Dataset data = simulateTissue(plan, {3000, 600, 1}, {}).data;
        data.cellNames = tabulate<std::string>(3000, [](int cell) { return "cell" + std::to_string(cell); });
        data.geneNames = tabulate<std::string>(600, [](int gene) { return "gene" + std::to_string(gene); });
        return wholeAnalysis(std::move(data));
    }

private slots:
    void everyFateIsFoundAndOwnsItsSegment() {
        const Analysis analysis = nineFates();
        const Fates& fates = *analysis.fates;
        std::set<std::string> found;
        for (int end = 0; const EndRegion& region : fates.ends) {
            found.insert(commonestCluster(&trueColumn(analysis, "true_branch"), region.tip));
            VERIFY_BETWEEN(
                mean(mapped<double>(region.branch, [&](int cell) { return fates.probabilities(cell, end); })), 0.8, 1);
            ++end;
        }
        QCOMPARE(fates.ends.size(), 9U);
        QCOMPARE(found.size(), 9U);
        VERIFY_BETWEEN(std::ranges::min(endSupports(analysis)), firmSupport, 1);
        QVERIFY(analysisWarnings(analysis).empty());
    }

    void cellsFarFromEveryLineageAreUnplacedAndGetNoVerdict() {
        const Analysis analysis = wholeAnalysis(lineWithStrays());
        const CellSet unplaced = analysis.lineages->skeleton.unplacedCells();
        QCOMPARE(unplaced, cellsLabelled(analysis.data(), "clusters", {"Strays"}));
        for (const int cell : unplaced) {
            QVERIFY(analysis.field->trust.at(cell).level == TrustLevel::None);
            QVERIFY(std::isnan(analysis.clock->chosen.sharedTime[cell]));
            QCOMPARE(cellColumn(analysis, "segment").value_or(Column()).codes[cell], -1);
        }
        QVERIFY(mentions(describeUnplaced(*analysis.lineages, clustersOf(analysis)), "in Strays"));
        QVERIFY(analysis.lineages->overallTrust() == TrustLevel::Good);
    }

    void islandsThatAFewShallowCellsJoinEachHaveTheirStart() {
        const Analysis analysis = wholeAnalysis(simulateExample("two-libraries", {2400, 800, 3}, {}));
        QCOMPARE(analysis.lineages->skeleton.islandCount(), 2);
        VERIFY_BETWEEN(orderScore(analysis), 0.98, 1);
    }

    void noDirectionIsGoodOnADoubtfulShape() {
        const Analysis analysis = lineagesOf(simulateExample("smooth-line", {700, 300, 1}, {}));
        QVERIFY(analysis.lineages->overallTrust() == TrustLevel::Good);
        LineageGraph graph = *analysis.graph;
        graph.skeleton.segments.front().support = 0.75;
        const Lineages doubted = findDirections(*analysis.cells, graph, graph, {}, {}, 0, {});
        QVERIFY(doubted.overallTrust() == TrustLevel::Weak);
        QVERIFY(mentions(trustOf(doubted, true).at(0).reason, "only 75% of the resamples"));
    }

    void eachLimitWarnsWhenItIsReached() {
        Lineages lineages;
        QVERIFY(lineageWarnings(lineages, nullptr).empty());
        // Eight pairs of ways in a row make 256 routes.
        for (int segment = 0; segment < 16; ++segment) {
            lineages.skeleton.segments.push_back({segment / 2, segment / 2 + 1, 0, 1, 10});
            lineages.verdicts.push_back({TrustLevel::Good, Basis::Lead});
        }
        lineages.routes = findRoutes(lineages);
        lineages.limits = {true, true};
        const std::vector<std::string> warnings = lineageWarnings(lineages, nullptr);
        QCOMPARE(warnings.size(), 3U);
        QVERIFY(mentions(warnings[1], "64 tips") && mentions(warnings[2], "first 128 lineages"));
    }

    void unsplicedCountsTellTheBranchBeforeThePlaceDoes() {
        const Analysis analysis = nineFates();
        const Skeleton& skeleton = analysis.lineages->skeleton;
        const Column& truth = trueColumn(analysis, "true_branch");
        const auto trueNames = mapped<std::string>(
            skeleton.cellsBySegment(), [&](const CellSet& cells) { return commonestCluster(&truth, cells); });
        const std::vector<CellHeading> headings = headingsOf(*analysis.cells, *analysis.lineages, {});
        const CellSet moved = indicesWhere(headings.size(), [&](int cell) {
            const auto [segment, doubt] = headings[cell];
            return segment >= 0 && segment != skeleton.places[cell].segment && doubt < 1e-4;
        });
        VERIFY_BETWEEN(moved.size(), 50, 600);
        const auto isRight = [&](int cell) {
            return trueNames[headings[cell].segment] == commonestCluster(&truth, {cell});
        };
        VERIFY_BETWEEN(mean(mapped<double>(moved, isRight)), 0.8, 1);
    }

    void aWalkSeldomLeavesItsBranchUnlessThatIsInDoubt() {
        const Lineages fork{{{{0, 1, 0, 1, 10}, {1, 2, 0, 1, 10}, {1, 3, 0, 1, 10}}, {{0, 1}, {1, 0}, {2, 0}}},
                            std::vector(3, Verdict{TrustLevel::Good, Basis::Lead}),
                            {}};
        Sparse<double> walk{3, 3, {0, 3, 6, 9}, {0, 1, 2, 0, 1, 2, 0, 1, 2}, std::vector(9, 1.0 / 3)};
        keepToLineages(walk, fork, std::array<CellHeading, 3>{{{0}, {1}, {2, 0.5}}});
        VERIFY_NEAR(walk.values[1], 1.0 / 3, 1e-12);
        VERIFY_BETWEEN(walk.values[4], 0.9, 0.999);
        VERIFY_NEAR(walk.values[3] + walk.values[4] + walk.values[5], 1, 1e-12);
        VERIFY_NEAR(walk.values[8], 0.5, 1e-12);
    }
};

VELOSCOPE_TEST(TissueTest)
#include "tissue_test.moc"
