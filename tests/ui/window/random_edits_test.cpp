#include "core/data/random.h"
#include "tests/ui/window/fixtures.h"
#include "ui/model/content/view_kind.h"
#include "ui/model/document/end_edits.h"

using namespace veloscope;
using namespace veloscope::test;

class RandomEditsTest : public QObject {
    Q_OBJECT
private slots:
    void anyOrderWhileWorkIsRunningKeepsEveryPromise() {
        const Scratch scratch;
        const std::filesystem::path counts = scratch.counts("counts.h5ad", 0, fewGenes);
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
        const std::vector<std::function<void()>> actions{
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
        constexpr int steps = 200;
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
