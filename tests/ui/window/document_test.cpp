#include "core/project/cell_sets.h"
#include "tests/ui/window/fixtures.h"
#include "ui/model/content/content.h"
#include "ui/model/content/text.h"
#include "ui/model/feeds/gene_table.h"
#include "ui/model/files/recent_files.h"

#include <QDir>
#include <QSignalSpy>

using namespace veloscope;
using namespace veloscope::test;

namespace {

void changeSettings(Document& document, const std::function<void(Settings&)>& change) {
    Settings settings = document.settings();
    change(settings);
    document.setSettings("a change", settings);
}

std::vector<std::string> targetNames(const Document& document) {
    return namesOf(document.analysis().data(), document.selections().target);
}

} // namespace

class DocumentTest : public QObject {
    Q_OBJECT
private slots:
    void setsAddSubtractAndNeverShareACell() {
        Selections sets = withCells({}, SetRole::Target, {1, 2, 3}, Combine::Replace);
        sets = withCells(sets, SetRole::Taboo, {3, 4}, Combine::Replace);
        QCOMPARE(sets.target, (CellSet{1, 2}));
        sets = withCells(sets, SetRole::Target, {4, 5}, Combine::Add);
        sets = withCells(sets, SetRole::Target, {1, 3}, Combine::Subtract);
        QCOMPARE(sets.target, (CellSet{2, 4, 5}));
        QCOMPARE(sets.taboo, CellSet{3});
    }

    void aSettingRerunsOnlyLaterStepsWhichAreMarkedUntilThen() {
        const Scratch scratch;
        Workbench bench;
        Document& document = bench.document;
        QVERIFY(analyse(bench, scratch.counts()));
        const Analysis before = document.analysis();
        changeSettings(document, [&](Settings& s) { s.walk.epsilon = 2 * before.walk->epsilon; });
        bench.cancel();
        QVERIFY(settle(bench));
        QCOMPARE(document.analysis().walk, before.walk);
        QCOMPARE(document.stateOf(Step::Fits, Step::Clock), StepState::Done);
        QCOMPARE(document.stateOf(Step::Field, Step::Walk), StepState::Outdated);

        document.recompute();
        QVERIFY(settle(bench));
        QVERIFY(!document.isOutdated());
        QCOMPARE(document.analysis().field, before.field);
        QCOMPARE(document.analysis().walk->epsilon, 2 * before.walk->epsilon);
        document.undo();
        QVERIFY(settle(bench));
        QVERIFY(document.analysis().walk->transitions == before.walk->transitions);
    }

    void setsFollowTheirCellsThroughThresholdsAndSubsets() {
        const Scratch scratch;
        Workbench bench;
        Document& document = bench.document;
        QVERIFY(analyse(bench, scratch.counts()));
        document.chooseCells(SetRole::Target, cluster(document.analysis(), "Fate A"));
        const std::vector<std::string> names = targetNames(document);

        std::vector<double> totals = rowSums(document.analysis().input->spliced);
        std::ranges::sort(totals);
        changeSettings(document, [&](Settings& s) { s.preprocess.minSplicedCounts = qRound(totals[smallCells / 3]); });
        QVERIFY(settle(bench));
        QVERIFY(document.analysis().data().cellCount() < smallCells);
        QCOMPARE(document.selections().target, cluster(document.analysis(), "Fate A"));
        document.undo();
        QVERIFY(settle(bench));
        QCOMPARE(targetNames(document), names);

        const CellSet kept = without(allIndices(smallCells), cluster(document.analysis(), "Fate B"));
        document.chooseCells(SetRole::Taboo, cluster(document.analysis(), "Transit"));
        bench.opener.analyseOnly(kept);
        QVERIFY(settle(bench));
        QCOMPARE(document.analysis().data().cellCount(), std::ssize(kept));
        QCOMPARE(document.selections().taboo, cluster(document.analysis(), "Transit"));
        document.setSelections("naming", {{}, {}, {{"A", cluster(document.analysis(), "Fate A")}}});
        document.returnToAllCells();
        QCOMPARE(targetNames(document), names);
        QCOMPARE(document.selections().saved.at(0).cells, document.selections().target);
    }

    void annotationsAttachWithoutRefitting() {
        const Scratch scratch;
        Workbench bench;
        QVERIFY(analyse(bench, scratch.counts()));
        const auto fits = bench.document.analysis().fits;
        bench.opener.attach({scratch.text("labels.csv", "cell,mouse\ncell2,Ada\ncell1,Bo\n")});
        QVERIFY(settle(bench));
        QCOMPARE(bench.opener.undecided()->report.annotations.at(0).samples.at(0).matched, 2);
        QVERIFY(!cellColumn(bench.document.analysis(), "mouse"));
        bench.opener.accept();
        QVERIFY(settle(bench));
        QCOMPARE(cellColumn(bench.document.analysis(), "mouse")->text(1), "Ada");
        QCOMPARE(bench.document.analysis().fits, fits);
    }

    void attachingKeepsWhatCanBeUndoneAndWhatWasDoneMeanwhile() {
        const Scratch scratch;
        Workbench bench;
        Document& document = bench.document;
        QVERIFY(analyse(bench, scratch.counts()));
        document.chooseCells(SetRole::Target, {1, 2});
        bench.opener.attach({scratch.text("labels.csv", "cell,mouse\ncell2,Ada\ncell1,Bo\n")});
        document.chooseCells(SetRole::Taboo, {5});
        QVERIFY(settle(bench));
        bench.opener.accept();
        QVERIFY(settle(bench));
        QVERIFY(document.selections() == (Selections{{1, 2}, {5}, {}}));
        document.undo();
        document.undo();
        QVERIFY(document.selections() == Selections());
        QVERIFY(cellColumn(document.analysis(), "mouse") && document.hasUnsavedEdits());
    }

    void aClosedProjectIsNotBroughtBackByWhatWasBeingMadeFromIt() {
        const Scratch scratch;
        Workbench bench;
        QVERIFY(analyse(bench, scratch.counts()));
        bench.opener.analyseOnly(allIndices(smallCells - 50));
        bench.document.close();
        QVERIFY(settle(bench));
        QVERIFY(!bench.document.isOpen());
    }

    void samplesAreAddedToAProjectWhoseCountFileIsGone() {
        const Scratch scratch;
        Workbench bench;
        Document& document = bench.document;
        QVERIFY(analyse(bench, scratch.counts()));
        document.chooseCells(SetRole::Target, cluster(document.analysis(), "Fate A"));
        const CellSet target = document.selections().target;
        bench.save(scratch.path("day1.h5ad"));
        QVERIFY(settle(bench) && std::filesystem::remove(scratch.path("counts.h5ad")));
        document.close();
        QVERIFY(analyse(bench, scratch.path("day1.h5ad")));

        bench.opener.addSamples({scratch.counts("day2.h5ad", 1)});
        QVERIFY(settle(bench));
        bench.opener.accept();
        QVERIFY(settle(bench));
        QVERIFY(document.analysis().complete() && document.hasUnsavedEdits());
        QCOMPARE(document.analysis().data().cellCount(), 2 * smallCells);
        QCOMPARE(cellColumn(document.analysis(), "sample")->categories, (std::vector<std::string>{"day1", "day2"}));
        QCOMPARE(document.selections().target, target);
    }

    void aTableThatReplacesAColumnWaitsForTheUser() {
        const Scratch scratch;
        Workbench bench;
        QVERIFY(analyse(bench, scratch.counts()));
        QByteArray table = "cell,clusters\n";
        for (int cell = 1; cell <= smallCells; ++cell) {
            table += "cell" + QByteArray::number(cell) + (cell % 2 == 0 ? ",even\n" : ",odd\n");
        }
        bench.opener.attach({scratch.text("labels.csv", table)});
        QVERIFY(settle(bench));
        QVERIFY(bench.opener.undecided() != nullptr);
        QVERIFY(!bench.opener.undecided()->report.annotations.at(0).notes.empty());
    }

    void settingsThatAreNotYetComputedOutlastAttachingAndSubsetting() {
        const Scratch scratch;
        Workbench bench;
        Document& document = bench.document;
        QVERIFY(analyse(bench, scratch.counts()));
        document.chooseCells(SetRole::Target, cluster(document.analysis(), "Fate A"));
        changeSettings(document, [](Settings& s) { s.preprocess.neighbours = 17; });
        bench.cancel();
        bench.opener.attach({scratch.text("labels.csv", "cell,mouse\ncell2,Ada\ncell1,Bo\n")});
        QVERIFY(settle(bench));
        bench.opener.accept();
        QVERIFY(settle(bench));
        QCOMPARE(document.analysis().cells->neighbours.indices.columns(), 17);
        QCOMPARE(document.selections().target, cluster(document.analysis(), "Fate A"));

        changeSettings(document, [](Settings& s) { s.walk.kappa = 2.5; });
        bench.cancel();
        bench.opener.analyseOnly(allIndices(smallCells - 50));
        QVERIFY(settle(bench));
        QCOMPARE(document.analysis().settings.walk.kappa, 2.5);
    }

    void workLeftByACrashIsRecoveredButNotThatOfARunningWindow() {
        const Scratch scratch;
        const QDir folder(Recovery::folder());
        Selections sets;
        {
            Workbench bench;
            QVERIFY(analyse(bench, scratch.counts()));
            sets = {{1, 2, 3}, {7}, {{"Größe \"1\"", {5, 6}}}};
            bench.document.setSelections("sets", sets);
            changeSettings(bench.document, [](Settings& s) { s.walk.kappa = 2.5; });
            QVERIFY(settle(bench));
            QVERIFY(!Workbench().recovery.hasLeftover());
            // A crash leaves the record behind, with no process that holds its lock.
            QVERIFY(QFile::copy(folder.filePath(folder.entryList({"*.json"}).at(0)), folder.filePath("crashed.json")));
        }
        QCOMPARE(folder.entryList(QDir::Files), QStringList("crashed.json"));
        Workbench bench;
        QVERIFY(bench.recovery.hasLeftover());
        bench.recovery.recoverLeftover();
        QVERIFY(settle(bench));
        QVERIFY(bench.document.selections() == sets);
        QCOMPARE(bench.document.analysis().settings.walk.kappa, 2.5);
        QVERIFY(bench.document.hasUnsavedEdits());
        QVERIFY(!folder.exists("crashed.json"));

        bench.save(scratch.path("project.h5ad"));
        QVERIFY(settle(bench));
        QVERIFY(folder.entryList({"*.json"}).isEmpty());
        QCOMPARE(recentFiles().at(0), QStringList(fromPath(scratch.path("project.h5ad"))));
    }

    void aCrashAmongChosenCellsLosesNeitherTheirSetsNorThoseOfAllCells() {
        const Scratch scratch;
        const QDir folder(Recovery::folder());
        {
            Workbench bench;
            QVERIFY(analyse(bench, scratch.counts()));
            bench.document.chooseCells(SetRole::Target, {0, smallCells - 1});
            bench.opener.analyseOnly(allIndices(smallCells - 50));
            QVERIFY(settle(bench));
            bench.document.chooseCells(SetRole::Target, {7});
            QVERIFY(settle(bench));
            QVERIFY(QFile::copy(folder.filePath(folder.entryList({"*.json"}).at(0)), folder.filePath("crashed.json")));
        }
        Workbench bench;
        Document& document = bench.document;
        bench.recovery.recoverLeftover();
        QVERIFY(settle(bench));
        QCOMPARE(document.analysis().data().cellCount(), smallCells - 50);
        QCOMPARE(document.selections().target, CellSet{7});
        document.returnToAllCells();
        QVERIFY(settle(bench));
        QVERIFY(document.analysis().complete());
        QCOMPARE(document.selections().target, (CellSet{0, smallCells - 1}));
    }

    void aDamagedRecordIsReportedAndDropped() {
        const Scratch scratch;
        QDir().mkpath(Recovery::folder());
        QVERIFY(QFile::copy(fromPath(scratch.text("cut.json", "{\"version\":")), Recovery::folder() + "/cut.json"));
        Workbench bench;
        const QSignalSpy failures(&bench, &Workbench::failed);
        bench.recovery.recoverLeftover();
        QCOMPARE(failures.size(), 1);
        QVERIFY(!bench.recovery.hasLeftover());
    }

    void theGeneTableListsSearchesAndSortsEveryGene() {
        Dataset data;
        data.geneNames = {"Ins2", "Gcg", "Ins", "Sst"};
        Analysis analysis = startAnalysis(data);
        GeneFits fits(2);
        for (int gene = 0; gene < 2; ++gene) {
            fits[gene].gene = gene;
            fits[gene].status = FitStatus::Ok;
            fits[gene].explained = 0.5 + 0.1 * gene;
        }
        fits[0].gammaOverBeta = {0.5, 0.25, 1};
        fits[1].ambiguous = true;
        analysis.fits = std::make_shared<const GeneFits>(fits);
        GeneTable table;
        table.show(analysis, nullptr);
        const auto column = [&](int field) {
            QStringList texts;
            for (int row = 0; row < table.rowCount({}); ++row) {
                texts << table.data(table.index(row, field), Qt::DisplayRole).toString();
            }
            return texts.join('|');
        };
        QCOMPARE(column(GeneTable::Name), "Gcg|Ins2|Ins|Sst");
        QCOMPARE(column(GeneTable::Rate), "not determined|0.50 (0.25–1.00)||");
        QVERIFY(column(GeneTable::Status).startsWith("ambiguous|"));
        table.sort(GeneTable::Fit, Qt::AscendingOrder);
        QCOMPARE(column(GeneTable::Name), "Ins2|Gcg|Ins|Sst");
        table.search("ins, ss");
        QCOMPARE(column(GeneTable::Name), "Ins|Ins2|Sst");
    }
};

VELOSCOPE_TEST(DocumentTest)
#include "document_test.moc"
