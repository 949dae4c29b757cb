#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/lineage/direction/reasons.h"
#include "core/lineage/direction/routes.h"
#include "core/lineage/direction/verdicts.h"
#include "tests/support/lineage_scores.h"
#include "tests/support/registry.h"
#include "tests/support/walk_scores.h"

using namespace veloscope;
using namespace veloscope::test;

class EvidenceTest : public QObject {
    Q_OBJECT

    static Dataset small(std::string_view example, std::uint64_t seed = 1) {
        return simulateExample(example, {700, 300, seed}, {});
    }

    /// Spearman of the cells' places on a single segment with the values.
    static double riseOf(const Lineages& lineages, const std::vector<double>& values) {
        std::vector<double> along(values.size());
        std::ranges::transform(lineages.skeleton.places, along.begin(), &Place::along);
        return spearman(along, values);
    }

    static Lineages directed(const Analysis& analysis, const Knowledge& knowledge) {
        return findDirections(*analysis.cells, *analysis.graph, *analysis.graph, knowledge, {}, 0, {});
    }

    static std::optional<int> turnOf(const Analysis& analysis) {
        const LineageGraph& graph = *analysis.graph;
        const std::vector<int>& genes = analysis.cells->genes;
        const Pools pools =
            poolCounts(analysis.data(), {}, graph.binning, graph.skeleton.firstBins().back(), genes, {});
        return turningPoint(graph.skeleton, LagTest(graph.skeleton, pools, genes, {}), {}, 0);
    }

private slots:
    void cellsAtRestGetNoTrust() {
        for (const std::uint64_t seed : {1, 2, 3}) {
            QVERIFY(lineagesOf(small("resting", seed)).lineages->overallTrust() == TrustLevel::None);
            QVERIFY(lineagesOf(small("continuum", seed)).lineages->overallTrust() == TrustLevel::None);
        }
    }

    void cellsAtRestAreAnalysedAllTheSame() {
        const Analysis analysis = wholeAnalysis(small("resting"));
        QVERIFY(analysis.fates->ends.empty() && !analysis.hasHalfLives());
        QVERIFY(std::ranges::all_of(analysis.clock->chosen.sharedTime, [](double time) { return std::isnan(time); }));
        QVERIFY(analysis.field->trust.overall.reason.find("Do not read a direction") != std::string::npos);
    }

    void inATissueOnlyTheLineagesGetTrust() {
        const Analysis analysis = lineagesOf(simulateExample("tissue", {2000, 500, 1}, {}));
        VERIFY_BETWEEN(std::min(trustedShare(analysis, "Large"), trustedShare(analysis, "Small")), 0.9, 1);
        VERIFY_BETWEEN(std::max(trustedShare(analysis, "Resting"), trustedShare(analysis, "Continuum")), 0, 0.05);
    }

    void swappingTheLayersTurnsTheLineageRound() {
        Dataset data = small("smooth-line");
        const Analysis forward = lineagesOf(data);
        std::swap(data.spliced, data.unspliced);
        const Analysis backward = lineagesOf(data);
        VERIFY_BETWEEN(riseOf(*forward.lineages, trueColumn(forward, "true_time").numbers), 0.97, 1);
        VERIFY_BETWEEN(riseOf(*backward.lineages, trueColumn(backward, "true_time").numbers), -1, -0.9);
        QVERIFY(forward.lineages->overallTrust() == TrustLevel::Good && cycleCount(*forward.lineages) == 0);
    }

    void twoFatesWithoutTheirTrunkAreALineThatTurnsAtTheirOrigin() {
        for (const std::uint64_t seed : {1, 2, 3}) {
            const Dataset fork = simulateExample("smooth-fork", {2400, 500, seed}, {});
            Analysis analysis = lineagesOf(selectCells(fork, cellsLabelled(fork, "true_branch", {"A", "B"})));
            // The fates' first cells still look like a trunk, which the tracer would draw. So the truth gives the line.
            const CellSet first = cellsLabelled(analysis.data(), "true_branch", {"A"});
            const std::vector<double>& times = trueColumn(analysis, "true_time").numbers;
            const auto [start, end] = std::ranges::minmax(times);
            LineageGraph line;
            line.skeleton.segments = {{0, 1, 0, 1, 48}};
            for (int cell = 0; const double time : times) {
                const double side = std::ranges::binary_search(first, cell++) ? -0.5 : 0.5;
                line.skeleton.places.push_back({0, static_cast<float>(0.5 + side * (time - start) / (end - start))});
            }
            line.binning = binCells(*analysis.cells, allIndices(times.size()), line.skeleton, 0, {});
            analysis.graph = std::make_shared<const LineageGraph>(std::move(line));
            VERIFY_NEAR(turnOf(analysis).value_or(-1000) / 48.0, 0.5, 0.15);
            const std::vector<Segment> parts = directed(analysis, {}).skeleton.segments;
            QVERIFY(parts.size() == 2 && parts[0].from == parts[1].from);
            QVERIFY(!turnOf(lineagesOf(small("smooth-line", seed))));
        }
    }

    void aCycleIsKeptAndTimedAlsoWithAnExit() {
        for (const char* example : {"cycle", "cycle-exit"}) {
            const Analysis analysis = lineagesOf(simulateExample(example, {1000, 500, 1}, {}), true);
            QCOMPARE(cycleCount(*analysis.lineages), 1);
            VERIFY_BETWEEN(phaseAgreement(analysis), 0.9, 1);
        }
    }

    void knowledgeOrientsWhatIsOpenAndRaisesNoTrust() {
        const Analysis open = lineagesOf(small("continuum"));
        QCOMPARE(open.lineages->skeleton.segmentCount(), 1);
        std::vector<double> days;
        for (const Place place : open.lineages->skeleton.places) {
            days.push_back(std::floor(3 - 3 * place.along));
        }
        const CellSet last = stretchOf(open.lineages->skeleton, 0, 0.95, 1);
        for (const Knowledge& knowledge : {Knowledge{{}, days}, Knowledge{last, {}}}) {
            const Lineages given = directed(open, knowledge);
            QVERIFY(given.verdicts[0].basis == Basis::Given && given.overallTrust() == TrustLevel::None);
            VERIFY_BETWEEN(riseOf(given, days), 0.9, 1);
        }
        QCOMPARE(directed(open, {last, days}).conflictingCells, 0);
        const Lineages against = directed(open, {stretchOf(open.lineages->skeleton, 0, 0, 0.05), days});
        QVERIFY(against.conflictingCells == open.data().cellCount() && !trustOf(against, true).dispute.empty());
        VERIFY_BETWEEN(riseOf(against, days), 0.9, 1);

        const Lineages fromTheMiddle = directed(open, {stretchOf(open.lineages->skeleton, 0, 0.48, 0.52), {}});
        QCOMPARE(fromTheMiddle.skeleton.segmentCount(), 2);
        QCOMPARE(fromTheMiddle.skeleton.segments[0].from, fromTheMiddle.skeleton.segments[1].from);
    }

    void knowledgeAgainstTheCountsIsDisputedAndTurnsNothing() {
        const Analysis analysis = lineagesOf(small("smooth-line"));
        std::vector<double> backward = trueColumn(analysis, "true_time").numbers;
        QVERIFY(trustOf(directed(analysis, {{}, backward}), true).dispute.empty());
        std::ranges::transform(backward, backward.begin(), std::negate());
        for (const Knowledge& knowledge :
             {Knowledge{{}, backward}, Knowledge{stretchOf(analysis.lineages->skeleton, 0, 0.95, 1), {}}}) {
            const Lineages lineages = directed(analysis, knowledge);
            QVERIFY(!trustOf(lineages, true).dispute.empty());
            QVERIFY(lineages.skeleton.places == analysis.lineages->skeleton.places);
        }
    }

    void threadsChangeNothing() {
        const Analysis many = lineagesOf(small("smooth-fork"), true);
        const ThreadLimit one(1);
        const Analysis single = lineagesOf(*many.input, true);
        QVERIFY(many.lineages->skeleton.places == single.lineages->skeleton.places);
        QVERIFY(many.rates->shared.speeds == single.rates->shared.speeds);
        QVERIFY(std::ranges::equal(many.rates->genes, single.rates->genes, {}, &LagFit::trend, &LagFit::trend));
    }

    void realCellsThatCycleOrRestAreToldApart() {
        SKIP_WITHOUT_REAL_DATA();
        QCOMPARE(cycleCount(*lineagesOf(readCounts(realData("truth/u2os_merfish.h5ad"))).lineages), 1);
        QVERIFY(lineagesOf(readCounts(realData("truth/kidney_mature.h5ad"))).lineages->overallTrust() ==
                TrustLevel::None);
    }
};

VELOSCOPE_TEST(EvidenceTest)
#include "evidence_test.moc"
