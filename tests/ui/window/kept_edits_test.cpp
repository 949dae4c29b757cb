// Edits that are in no file yet outlast a crash, added samples and the way back from a subset.

#include "core/data/name_lists.h"
#include "core/pipeline/own_clusters.h"
#include "core/project/cell_sets.h"
#include "core/project/cluster_edits.h"
#include "core/project/sample_sheet.h"
#include "tests/ui/window/fixtures.h"
#include "ui/model/document/cluster_editing.h"
#include "ui/model/document/end_edits.h"
#include "ui/model/document/lineage_edits.h"

#include <QDir>

using namespace veloscope;
using namespace veloscope::test;

class KeptEditsTest : public QObject {
    Q_OBJECT

    /// Two files, so two samples, with a condition and a batch each.
    static bool openDescribed(Workbench& bench, const Scratch& scratch) {
        bench.opener.openFiles({scratch.counts("a.h5ad", 0, fewGenes), scratch.counts("b.h5ad", 0, fewGenes)});
        if (!settle(bench)) {
            return false;
        }
        bench.opener.accept();
        if (!settle(bench)) {
            return false;
        }
        SampleSheet sheet = sampleSheetOf(*bench.document.analysis().input);
        fillByName(sheet, "sample,condition,batch\na,wild type,May\nb,mutant,June\n");
        bench.opener.describeSamples(sheet);
        if (!settle(bench)) {
            return false;
        }
        bench.document.setOption("batch", "batch");
        return settle(bench);
    }

    static void nameCells(Document& document, const CellSet& rows, const std::string& name) {
        editClusters(document, "naming", [&](Column& clusters) { assignToCluster(clusters, rows, name); });
    }

private slots:
    void endsThatTheUserDidNotNameFollowTheirClusters() {
        const Scratch scratch;
        Workbench bench;
        Document& document = bench.document;
        QVERIFY(analyse(bench, scratch.counts()));
        const auto names = [&] { return namesIn(document.analysis().fates->ends); };
        const std::vector<std::string> found = names();
        QCOMPARE(found.size(), 2U);
        // The second edit comes before the results of the first.
        renameEnd(document, found[0], "Mine");
        addEnd(document, "", cluster(document.analysis(), "Transit"));
        removeEnd(document, "Nothing");
        QVERIFY(settle(bench));
        QCOMPARE(names(), (std::vector<std::string>{"Mine", found[1], "Transit"}));

        editClusters(document, "renaming", [&](Column& clusters) {
            renameCluster(clusters, found[0], "First");
            renameCluster(clusters, found[1], "Second");
        });
        QVERIFY(settle(bench));
        QCOMPARE(names(), (std::vector<std::string>{"Mine", "Second", "Transit"}));
    }

    void aSubsetDropsTheHoursAndSaysSo() {
        const Scratch scratch;
        Workbench bench;
        Document& document = bench.document;
        QVERIFY(analyse(bench, scratch.counts()));
        document.setOption("hours", "48");
        QVERIFY(settle(bench));
        bench.opener.analyseOnly(allIndices(smallCells - 50));
        QVERIFY(settle(bench));
        QVERIFY(!document.analysis().clock->inHours && document.warnings().join(' ').contains("The 48 hours"));
        document.returnToAllCells();
        QVERIFY(settle(bench));
        QVERIFY(document.analysis().clock->inHours && !document.warnings().join(' ').contains("The 48 hours"));
    }

    void aCrashLosesNoKindOfEdit() {
        const Scratch scratch;
        const QDir folder(Recovery::folder());
        SampleSheet sheet;
        Settings settings;
        {
            Workbench bench;
            Document& document = bench.document;
            QVERIFY(openDescribed(bench, scratch));
            nameCells(document, {1, 2, 3}, "Odd");
            bench.opener.analyseOnly(allIndices(2 * smallCells - 50));
            QVERIFY(settle(bench));
            nameCells(document, {8, 9}, "Odder");
            QVERIFY(settle(bench));
            addEnd(document, "Mine", {20, 21, 22});
            addBranchTo(document, {40, 41, 42});
            settings = document.settings();
            settings.roots = namesOf(document.analysis().data(), {30, 31});
            settings.soundCells = namesOf(document.analysis().data(), {7, 8});
            document.setSettings("roots", settings);
            document.chooseCells(SetRole::Selection, {4, 5});
            QVERIFY(settle(bench));
            sheet = sampleSheetOf(*document.analysis().input);
            QVERIFY(QFile::copy(folder.filePath(folder.entryList({"*.json"}).at(0)), folder.filePath("crashed.json")));
        }
        Workbench bench;
        Document& document = bench.document;
        bench.recovery.recoverLeftover();
        QVERIFY(settle(bench) && document.analysis().complete());
        QCOMPARE(document.analysis().data().cellCount(), 2 * smallCells - 50);
        QVERIFY(sampleSheetOf(*document.analysis().input) == sheet);
        QCOMPARE(sheet.rows[1].values[0], "mutant");
        QVERIFY(!document.analysis().cells->batches.spliced.empty());
        QVERIFY(settings.ends && document.settings().ends == settings.ends);
        QCOMPARE(document.settings().roots, settings.roots);
        QVERIFY(settings.lineageEdits.size() == 1 && document.settings().lineageEdits == settings.lineageEdits);
        QCOMPARE(document.settings().soundCells, settings.soundCells);
        QCOMPARE(document.selections().selected, (CellSet{4, 5}));
        QCOMPARE(cluster(document.analysis(), "Odder"), (CellSet{8, 9}));

        document.returnToAllCells();
        QVERIFY(settle(bench) && document.analysis().complete());
        QCOMPARE(sampleSheetOf(*document.analysis().input).rows[1].values[0], "mutant");
        QCOMPARE(cluster(document.analysis(), "Odd"), (CellSet{1, 2, 3}));
        QCOMPARE(cluster(document.analysis(), "Odder"), (CellSet{8, 9}));
        QCOMPARE(std::ranges::count(clustersOf(document.analysis())->codes, -1), 0);
    }

    void addedSamplesLeaveTheOthersDescribed() {
        const Scratch scratch;
        Workbench bench;
        const Document& document = bench.document;
        QVERIFY(openDescribed(bench, scratch));
        bench.opener.addSamples({scratch.counts("c.h5ad", 0, fewGenes)});
        QVERIFY(settle(bench));
        bench.opener.accept();
        QVERIFY(settle(bench) && document.analysis().complete());
        const SampleSheet sheet = sampleSheetOf(*document.analysis().input);
        QCOMPARE(sheet.rows.size(), 3U);
        QVERIFY((sheet.rows[1].values == std::array<std::string, 3>{"mutant", "", "June"}));
        QCOMPARE(sheet.rows[2].values[0], "");
        QVERIFY(document.warnings().join(' ').contains("no longer corrected"));
    }

    void clustersEditedInASubsetComeBackAndCanBeUndone() {
        const Scratch scratch;
        Workbench bench;
        Document& document = bench.document;
        QVERIFY(analyse(bench, scratch.counts("a.h5ad", 0, fewGenes)));
        const Column before = *clustersOf(document.analysis());
        bench.opener.analyseOnly(without(allIndices(smallCells), allIndices(50)));
        QVERIFY(settle(bench));
        nameCells(document, {0, 1}, "Odd");
        nameCells(document, {2}, "7");
        document.returnToAllCells();
        QVERIFY(settle(bench));
        QCOMPARE(cluster(document.analysis(), "Odd"), (CellSet{50, 51}));
        QCOMPARE(cluster(document.analysis(), "Subset 7"), CellSet{52});
        for (const int cell : without(allIndices(smallCells), {50, 51, 52})) {
            QCOMPARE(clustersOf(document.analysis())->text(cell), before.text(cell));
        }
        document.undo();
        QVERIFY(settle(bench));
        QCOMPARE(clustersOf(document.analysis())->codes, before.codes);
    }
};

VELOSCOPE_TEST(KeptEditsTest)
#include "kept_edits_test.moc"
