#include "core/data/random.h"
#include "core/lineage/direction/lineages.h"
#include "core/project/cell_sets.h"
#include "core/project/cluster_edits.h"
#include "core/project/sample_sheet.h"
#include "tests/ui/window/fixtures.h"
#include "ui/model/content/text.h"
#include "ui/model/content/views.h"
#include "ui/model/document/cluster_editing.h"
#include "ui/model/document/end_edits.h"
#include "ui/model/document/lineage_edits.h"
#include "ui/model/document/quality_edits.h"

using namespace veloscope;
using namespace veloscope::test;

class RandomEditsTest : public QObject {
    Q_OBJECT

    static void editTheLineages(Document& document, Random& random) {
        const Analysis shown = document.analysis();
        if (!shown.lineages) {
            return;
        }
        const auto someCells = [&] { return random.sample(shown.data().cellCount(), 1 + random.below(30)); };
        const LinePlace place{random.below(shown.lineages->skeleton.segmentCount()),
                              static_cast<float>(random.uniform())};
        const std::vector<std::function<void()>> edits{
            [&] { drawStroke(document, shown, std::array{someCells(), someCells()}); },
            [&] { addBranchTo(document, someCells()); },
            [&] { cutSegment(document, shown, place); },
            [&] { joinSegments(document, shown, place, {0, 1}); },
            [&] { reverseSegment(document, shown, place.segment); },
            [&] { removeSegment(document, shown, place.segment); },
            [&] { discardLineageEdits(document); },
        };
        edits[random.below(static_cast<int>(edits.size()))]();
    }

private slots:
    void anyOrderWhileWorkIsRunningKeepsEveryPromise() {
        const Scratch scratch;
        const std::filesystem::path counts = scratch.study();
        const std::filesystem::path labels = scratch.text("labels.csv", "cell,mouse\ncell2,1\ncell1,2\n");
        Workbench bench;
        Document& document = bench.document;
        Random random(testSeed());
        const auto someCells = [&](int least, int most) {
            const int cells = document.analysis().data().cellCount();
            return random.sample(cells, std::min(cells, least + random.below(most - least)));
        };
        const auto someWay = [&] { return static_cast<Combine>(random.below(3)); };
        const auto setOption = [&](const char* key, int most) {
            document.setOption(key, QString::number(1 + random.below(most)));
        };
        const auto someEnd = [&]() -> std::string {
            const auto& fates = document.analysis().fates;
            return fates && !fates->ends.empty() ? fates->ends[random.below(static_cast<int>(fates->ends.size()))].name
                                                 : "none";
        };
        const auto oneOf = [&](const std::vector<std::string>& words) {
            return words[random.below(static_cast<int>(words.size()))];
        };
        const auto someColumn = [&] { return oneOf({"", "sample", "condition", "batch", "clusters", "mouse"}); };
        const auto someName = [&] { return oneOf({"Fate A", "Transit", "Odd", "0"}); };
        const std::vector<std::function<void()>> actions{
            [&] { document.chooseCells(SetRole::Selection, someCells(1, 200), static_cast<Combine>(random.below(4))); },
            [&] { bench.explorer.findMarkers({"some", someCells(1, 50), document.analysis()}); },
            [&] { bench.explorer.plotGenes({}); },
            [&] { document.setOption("damage-threshold", toQt(oneOf({"0.5", "0.05", "1"}))); },
            [&] { dropFlagged(document, random.below(2) == 0); },
            [&] { document.editView([](ViewState& view) { view.tab = viewInfo(ViewKind::Quality).name; }); },
            [&] { bench.explorer.recluster(someCells(1, 200), 1); },
            [&] {
                editClusters(document, "naming", [&](Column& c) { assignToCluster(c, someCells(1, 40), someName()); });
            },
            [&] { editClusters(document, "renaming", [&](Column& c) { renameCluster(c, someName(), someName()); }); },
            [&] {
                bench.opener.analyseOnly(someCells(200, smallCells), {.embedding = Reuse::New, .clusters = Reuse::New});
            },
            [&] { document.setOption("batch", toQt(oneOf({"", "sample", "batch"}))); },
            [&] {
                Settings settings = document.settings();
                settings.roots = namesOf(document.analysis().data(), someCells(0, 10));
                document.setSettings("roots", settings);
            },
            [&] {
                SampleSheet sheet = sampleSheetOf(*document.analysis().input);
                for (SampleSheet::Row& row : sheet.rows) {
                    row.values[random.below(3)] = oneOf({"", "x", "y", "z"});
                }
                bench.opener.describeSamples(sheet);
            },
            [&] {
                document.editView([&](ViewState& view) {
                    view.split = someColumn();
                    view.compareBy = someColumn();
                    view.compareReplicate = someColumn();
                    view.tab = viewInfo(ViewKind::Compare).name;
                    view.space.shown = random.below(3) == 0;
                });
            },
            [&] { document.chooseCells(SetRole::Target, someCells(1, 60), someWay()); },
            [&] { document.chooseCells(SetRole::Taboo, someCells(1, 60), someWay()); },
            [&] { document.undo(); },
            [&] { document.redo(); },
            [&] { setOption("kappa", 5); },
            [&] { setOption("min-unspliced", 20); },
            [&] { bench.cancel(); },
            [&] { document.recompute(); },
            [&] { bench.advisor.suggestTargets(); },
            [&] { bench.advisor.suggestTaboo({}); },
            [&] { bench.advisor.acceptSuggestion(); },
            [&] { bench.advisor.avoidOtherFates(); },
            [&] { bench.advisor.findDrivers("some", someCells(1, 50)); },
            [&] { bench.advisor.findFateGenes(someEnd()); },
            [&] { addEnd(document, "", someCells(1, 30)); },
            [&] { removeEnd(document, someEnd()); },
            [&] { mergeEnds(document, someEnd(), someEnd()); },
            [&] { renameEnd(document, someEnd(), someEnd()); },
            [&] { aimAtEnd(document, someEnd()); },
            [&] { findEndsAgain(document); },
            [&] { editTheLineages(document, random); },
            [&] { editTheLineages(document, random); },
            [&] { editTheLineages(document, random); },
            [&] { setOption("hours", 48); },
            [&] {
                document.editView([&](ViewState& view) {
                    view.overlay = static_cast<Overlay>(random.below(3));
                    view.colourBy = random.below(2) == 0 ? ColourBy::Fate : ColourBy::Fates;
                    view.tab = allViews[random.below(allViews.size())].name;
                });
            },
            [&] { bench.opener.analyseOnly(someCells(1, smallCells)); },
            [&] { bench.opener.attach({labels}); },
            [&] { bench.opener.treatAsCategories("mouse"); },
            [&] { bench.opener.accept(); },
            [&] { document.returnToAllCells(); },
            [&] { bench.save(scratch.path("project.h5ad")); },
            [&] { bench.opener.openFiles({scratch.path(random.below(2) == 0 ? "project.h5ad" : "missing.h5ad")}); },
            [&] { QVERIFY(settle(bench)); },
        };
        int stepsWithResults = 0;
        constexpr int steps = 280;
        for (int step = 0; step < steps; ++step) {
            QVERIFY(document.isOpen() || analyse(bench, counts));
            stepsWithResults += document.analysis().complete() ? 1 : 0;
            actions[random.below(static_cast<int>(actions.size()))]();
            QTest::qWait(random.below(4));
            QCOMPARE(brokenPromise(bench), "");
        }
        QVERIFY(stepsWithResults > 0);
    }
};

VELOSCOPE_TEST(RandomEditsTest)
#include "random_edits_test.moc"
