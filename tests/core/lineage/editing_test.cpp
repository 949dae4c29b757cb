#include "core/data/name_lists.h"
#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/lineage/direction/direction.h"
#include "core/lineage/direction/routes.h"
#include "core/project/cell_sets.h"
#include "core/project/lineage_edits.h"
#include "core/project/methods_text.h"
#include "core/project/project_file.h"
#include "core/project/subset.h"
#include "tests/core/io/scratch.h"
#include "tests/support/lineage_scores.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"
#include "tests/support/walk_scores.h"

#include <fmt/ranges.h>

using namespace veloscope;
using namespace veloscope::test;

class EditingTest : public QObject {
    Q_OBJECT

    using Names = std::vector<std::string>;

    Analysis fork_;

    static Analysis edited(const Analysis& analysis, std::vector<LineageEdit> edits) {
        Settings settings = analysis.settings;
        settings.lineageEdits = std::move(edits);
        return runAnalysis(withSettings(analysis, settings), {});
    }

    [[nodiscard]] Names part(std::string_view branch, double from, double to) const {
        return trueStretch(fork_.data(), branch, from, to);
    }

    /// A branch's segment in three groups, as the window gives it.
    [[nodiscard]] std::vector<Names> along(std::string_view branch) const {
        const Skeleton& skeleton = fork_.lineages->skeleton;
        const int segment = skeleton.places[cellsNamed(fork_.data(), part(branch, 0.9, 1)).cells.front()].segment;
        return tabulate<Names>(3, [&](int third) {
            return namesOf(fork_.data(), stretchOf(skeleton, segment, third / 3.0, (third + 1) / 3.0));
        });
    }

    template <class Holds> static double shareOf(const Analysis& analysis, const Names& names, Holds holds) {
        return mean(mapped<double>(cellsNamed(analysis.data(), names).cells,
                                   [&](int cell) { return holds(analysis.lineages->verdictAt(cell)) ? 1 : 0; }));
    }

    /// The true branch of each end, in the order of the alphabet.
    static Names trueEnds(const Analysis& analysis) {
        Names names = mapped<std::string>(analysis.fates->ends, [&](const EndRegion& end) {
            return commonestCluster(&trueColumn(analysis, "true_branch"), end.tip);
        });
        std::ranges::sort(names);
        return names;
    }

    static std::string warnings(const Analysis& analysis) {
        return fmt::format("{}", fmt::join(analysisWarnings(analysis), "\n"));
    }

    static std::ptrdiff_t countFrom(const Analysis& analysis, SegmentSource source) {
        return std::ranges::count(analysis.lineages->skeleton.segments, source, &Segment::source);
    }

private slots:
    void initTestCase() {
        fork_ = wholeAnalysis(simulateExample("smooth-fork", {1000, 400, 1}, {}));
        QCOMPARE(trueEnds(fork_), (Names{"A", "B"}));
    }

    void aTrueLineageIsBorneOutAndKeepsTheOtherFate() {
        const Analysis drawn =
            edited(fork_, {{EditKind::Lineage, {part("Trunk", 0, 1), part("A", 0, 1)}, {"Trunk", "A"}}});
        QVERIFY(drawn.graph == fork_.graph && countFrom(drawn, SegmentSource::Drawn) > 0);
        QCOMPARE(trueEnds(drawn), (Names{"A", "B"}));
        QCOMPARE(warnings(drawn), "");
        VERIFY_BETWEEN(trustedShare(drawn, "A"), 0.95, 1);
        VERIFY_BETWEEN(orderScore(drawn), orderScore(fork_) - 0.02, 1);
        QVERIFY(mentions(methodsText({drawn, {}, {}}), "drew the lineage Trunk → A"));
    }

    void aSegmentAgainstTheCountsIsDisputedAndLosesItsTrust() {
        std::vector<Names> backward = along("A");
        std::ranges::reverse(backward);
        for (const EditKind kind : {EditKind::Reverse, EditKind::Stroke}) {
            const Analysis drawn = edited(fork_, {{kind, backward}});
            const auto isRefuted = [](const Verdict& verdict) { return verdict.disputed && !verdict.hasEvidence(); };
            VERIFY_BETWEEN(shareOf(drawn, part("A", 0.4, 1), isRefuted), 0.95, 1);
            VERIFY_BETWEEN(shareOf(drawn, part("B", 0.4, 1), std::mem_fn(&Verdict::hasEvidence)), 0.95, 1);
            QVERIFY(mentions(warnings(drawn), "is disputed"));
            QCOMPARE(trueEnds(drawn), Names{"B"});
        }
    }

    void aCutPartsTheGraphAndAJoinMendsIt() {
        const LineageEdit cut{EditKind::Cut, {part("A", 0.35, 0.5), part("A", 0.5, 0.65)}};
        const Analysis parted = edited(fork_, {cut});
        QCOMPARE(parted.lineages->skeleton.islandCount(), 2);
        VERIFY_BETWEEN(trustedShare(parted, "A"), 0.95, 1); // the short part that is cut off keeps its direction
        const Analysis mended = edited(fork_, {cut, {EditKind::Join, cut.groups}});
        QCOMPARE(mended.lineages->skeleton.islandCount(), 1);
        QCOMPARE(trueEnds(mended), (Names{"A", "B"}));
        QCOMPARE(warnings(mended), "");
    }

    void aRemovedFateIsGoneUntilItGetsABranch() {
        const LineageEdit removal{EditKind::Remove, along("B")};
        QCOMPARE(trueEnds(edited(fork_, {removal})), Names{"A"});
        const Analysis branched = edited(fork_, {removal, {EditKind::Branch, {part("B", 0.5, 1)}}});
        QCOMPARE(trueEnds(branched), (Names{"A", "B"}));
        VERIFY_BETWEEN(shareOf(branched, part("B", 0.5, 1), std::mem_fn(&Verdict::isDirected)), 0.95, 1);
    }

    void anEndOffTheGraphGetsALine() {
        // With two tips at most, the graph misses a fate.
        Analysis analysis = fork_;
        const Progress progress;
        analysis.graph = std::make_shared<const LineageGraph>(traceGraph(
            *fork_.cells, {.shape = {.mostTips = 2}}, circulationTest(*fork_.cells, {}, 0, progress), 0, {}));
        QCOMPARE(analysis.graph->skeleton.segmentCount(), 1);
        Settings settings = analysis.settings;
        settings.ends = {{{"Mine A", part("A", 0.8, 1)}, {"Mine B", part("B", 0.8, 1)}}};
        analysis = runAnalysis(withSettings(analysis, settings), {});
        QVERIFY(countFrom(analysis, SegmentSource::Drawn) > 0);
        QCOMPARE(analysis.lineages->routes.size(), 2U);
        for (const char* fate : {"A", "B"}) {
            VERIFY_BETWEEN(shareOf(analysis, part(fate, 0.8, 1), std::mem_fn(&Verdict::isDirected)), 0.95, 1);
        }
    }

    void aCycleCanBeOpenedAndMade() {
        const Analysis ring = wholeAnalysis(simulateExample("cycle", {700, 300, 1}, {}));
        const auto arc = [&](double from, double to) { return trueStretch(ring.data(), "Cycle", from, to); };
        const LineageEdit cut{EditKind::Cut, {arc(0.4, 0.5), arc(0.5, 0.6)}};
        const Analysis open = edited(ring, {cut});
        QVERIFY(cycleCount(*open.lineages) == 0 && open.fates->ends.size() == 1);
        // It now ends before the cut, which is at 12 of the 24 hours.
        VERIFY_BETWEEN(median(pick(trueColumn(open, "true_time").numbers, open.fates->ends.front().tip)), 7, 12);
        for (const LineageEdit& closing :
             {LineageEdit{EditKind::Join, cut.groups},
              LineageEdit{EditKind::Lineage,
                          {arc(0, 0.25), arc(0.25, 0.5), arc(0.5, 0.75), arc(0.75, 1), arc(0, 0.25)}}}) {
            const Analysis closed = edited(ring, {cut, closing});
            QVERIFY(cycleCount(*closed.lineages) == 1 && closed.fates->ends.empty());
            VERIFY_BETWEEN(phaseAgreement(closed), 0.9, 1);
        }
    }

    void aGapIsNamedAndCrossed() {
        const Analysis apart = wholeAnalysis(simulateExample("two-lineages", {900, 300, 1}, {}));
        const Analysis drawn =
            edited(apart, {{EditKind::Lineage,
                            {trueStretch(apart.data(), "Slow", 0.7, 1), trueStretch(apart.data(), "Fast", 0, 0.3)},
                            {"Late", "Early"}}});
        QVERIFY(mentions(warnings(drawn), "jumps a gap with no cells between Late and Early"));
        QCOMPARE(drawn.lineages->skeleton.islandCount(), 1);
        QCOMPARE(trueEnds(drawn), Names{"Fast"});
        VERIFY_BETWEEN(std::ranges::min(columnOf(drawn.fates->probabilities, 0)), 0.99, 1.01);
    }

    void drawingNeverRaisesTrust() {
        for (const char* example : {"continuum", "resting", "tissue"}) {
            const Analysis found = wholeAnalysis(simulateExample(example, {700, 300, 2}, {}));
            const Dataset& data = found.data();
            Random random(3);
            for (int attempt = 0; attempt < 4; ++attempt) {
                // The most flattering line: from the cells poorest in one gene's spliced RNA to the richest.
                const std::vector<double> counts = columnOf(denseOf(data.spliced), random.below(data.geneCount()));
                const Names ranked = pick(data.cellNames, lowestFirst(counts));
                const Analysis drawn = edited(
                    found,
                    {{EditKind::Stroke, {{ranked.begin(), ranked.begin() + 100}, {ranked.end() - 100, ranked.end()}}}});
                QVERIFY(drawn.lineages->overallTrust() <= found.lineages->overallTrust());
                const CellSet raised = indicesWhere(data.cellCount(), [&](int cell) {
                    return drawn.lineages->verdictAt(cell).trust > found.lineages->verdictAt(cell).trust;
                });
                QCOMPARE(raised.size(), 0U);
                QVERIFY(countFrom(drawn, SegmentSource::Drawn) > 0 || !drawn.lineages->editNotes.empty());
            }
        }
    }

    void editsSurviveASaveANewAnalysisAndASubset() {
        const Scratch scratch;
        Project project{
            edited(startAnalysis(*fork_.input), {{EditKind::Remove, along("B")}, {EditKind::Stroke, along("A")}}),
            {},
            {}};

        saveProject(project, scratch.path("edited.h5ad"), {.denseLayers = false}, {});
        const Project opened = loadProject(scratch.path("edited.h5ad"), {});
        QVERIFY(opened.analysis.settings.lineageEdits == project.analysis.settings.lineageEdits);
        QCOMPARE(countFrom(opened.analysis, SegmentSource::Drawn), countFrom(project.analysis, SegmentSource::Drawn));

        Settings settings = opened.analysis.settings;
        settings.seed = 5;
        settings.preprocess.genes = 250;
        for (const Analysis& again :
             {runAnalysis(withSettings(opened.analysis, settings), {}),
              runAnalysis(subsetOf(opened, Random(1).sample(fork_.data().cellCount(), 700), {}).analysis, {})}) {
            QCOMPARE(trueEnds(again), Names{"A"});
            QVERIFY(countFrom(again, SegmentSource::Drawn) > 0);
        }
    }

    void anEditThatCannotBeAppliedSaysSo() {
        const Analysis same = edited(fork_, {{EditKind::Lineage, {{"nobody"}, part("A", 0, 1)}}});
        QVERIFY(mentions(warnings(same), "Your lineage was not applied"));
        QCOMPARE(trueEnds(same), (Names{"A", "B"}));
    }

    void aLineageIsReadFromItsClustersNames() {
        Dataset data;
        data.cellNames = {"a", "b", "c", "d"};
        const Column clusters = categoricalColumn("type", Names{"Stem", "CD4>CD8", "CD4", "β cell"});
        const auto read = [&](std::string_view text) { return parseLineage(data, clusters, text).groups; };
        QCOMPARE(read(" Stem > CD4>CD8>β cell"), (std::vector<Names>{{"a"}, {"b"}, {"d"}}));
        QCOMPARE(read("Stem>CD4>β cell>Stem").size(), 4U);
        QVERIFY(mentions(refusal([&] { read("Stem>Beta"); }), "unknown cluster, \"Beta\""));
        QVERIFY(mentions(refusal([&] { read("Stem>CD4>Stem"); }), "twice"));
        QVERIFY(mentions(refusal([&] { read("Stem"); }), "at least two"));

        Random random(1);
        const Names pieces{"Stem", "CD4", "CD8", "β cell", ">", ">", ">", " ", "{}"};
        for (int attempt = 0; attempt < 2000; ++attempt) {
            std::string text;
            for (int count = random.below(8); count > 0; --count) {
                text += pieces[random.below(static_cast<int>(pieces.size()))];
            }
            std::size_t groups = 0;
            QVERIFY2(!refusal([&] { groups = read(text).size(); }).empty() || groups >= 2, text.c_str());
        }
    }
};

VELOSCOPE_TEST(EditingTest)
#include "editing_test.moc"
