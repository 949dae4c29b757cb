#include "tests/ui/window/driver.h"
#include "ui/model/content/colouring.h"
#include "ui/model/content/gene_content.h"
#include "ui/model/content/text.h"

#include <QDir>
#include <QFileOpenEvent>
#include <QLabel>

using namespace veloscope;
using namespace veloscope::test;

class OpeningTest : public QObject {
    Q_OBJECT
private slots:
    void anExampleIsAnalysedByItselfAndAChosenGeneIsDrawn() {
        const Scratch scratch;
        Driver user;
        user.click("on-stage");
        user.wait();
        QVERIFY(user.document.analysis().complete());
        QVERIFY(user.drawn()->embedding != nullptr);
        QVERIFY(user.window.minimumSizeHint().width() <= 1366 && user.window.minimumSizeHint().height() <= 700);

        const Dataset& data = user.document.analysis().data();
        const int gene = user.document.view().genes.at(0) == data.geneNames[3] ? 4 : 3;
        SceneWidget* portrait = user.scene(ViewKind::Phase);
        const QImage before = portrait->grab().toImage();
        user.type("gene-search", toQt(data.geneNames[gene]).toLower());
        user.wait();
        const GeneContent& drawn = *portrait->content()->genes.at(0);
        QCOMPARE(drawn.name, data.geneNames[gene]);
        QCOMPARE(std::ssize(drawn.spliced), data.cellCount());
        QVERIFY(!drawn.band.empty());
        QVERIFY(user.find<QLabel>("fit-text")->text().contains("γ/β"));
        const QImage after = portrait->grab().toImage();
        QVERIFY(after != before);
        int painted = 0;
        for (int cell = 0; cell < data.cellCount(); ++cell) {
            const QPoint pixel = (portrait->positionOf(cell) * after.devicePixelRatio()).toPoint();
            painted += after.valid(pixel) && after.pixel(pixel) != after.pixel(1, 1) ? 1 : 0;
        }
        VERIFY_BETWEEN(painted, 0.95 * data.cellCount(), data.cellCount());

        user.type("gene-search", "Gene7, Gene8");
        user.wait();
        QCOMPARE(portrait->content()->genes.size(), 2U);
    }

    void cancelStopsTheAnalysisAndResumeEndsIt() {
        const Scratch scratch;
        Driver user;
        // At the moment when the embedding exists, which polling could miss.
        bool cancelled = false;
        connect(&user.bench, &Workbench::changed, &user.window, [&] {
            if (user.document.analysis().layout && !std::exchange(cancelled, true)) {
                user.choose({"Analysis", "Cancel"});
            }
        });
        user.drop({scratch.counts()});
        user.wait();
        QVERIFY(cancelled && !user.document.analysis().fits);
        QVERIFY(user.drawn()->embedding != nullptr);
        QVERIFY(user.message("guide").contains("stopped"));
        user.press("Resume");
        user.wait();
        QVERIFY(user.document.analysis().complete());
    }

    void theWindowClosesInMidAnalysis() {
        const Scratch scratch;
        Driver user;
        user.click("branching");
        QVERIFY(waitUntil([&] { return user.document.isOpen(); }));
        QVERIFY(user.document.runner().busy());
        QVERIFY(user.window.close());
        QVERIFY(!user.document.runner().busy());
    }

    void badInputLeavesTheOpenProjectAsItWas() {
        const Scratch scratch;
        Driver user;
        const std::filesystem::path counts = scratch.counts();
        user.open(counts);
        user.choose({"Cells", "Target set", "From a cluster", "Fate A"});
        const Project before = user.document.project();
        const std::vector<std::pair<std::filesystem::path, QString>> cases{
            {scratch.text("text.h5ad", "<b>no HDF5</b>"), "text.h5ad"},
            {scratch.text("cut.h5ad", contentOf(counts).left(5000)), "cut.h5ad"},
            {scratch.unfittableCounts(), "Too few usable genes"}};
        for (const auto& [file, cause] : cases) {
            user.choose({"File", "Open…"});
            user.answerFileDialog(file);
            user.press("Discard");
            user.wait();
            QVERIFY2(user.message().contains(cause), qPrintable(user.message()));
            QCOMPARE(user.drawn()->project.analysis.walk, before.analysis.walk);
            QVERIFY(user.document.selections() == before.selections);
            QVERIFY(user.document.history().canUndo() && user.window.isWindowModified());
        }
        user.press("Try other settings");
        QCOMPARE(user.document.analysis().data().geneCount(), 20);
    }

    void fourDroppedFilesLabelEachSamplesOwnCells() {
        SKIP_WITHOUT_REAL_DATA();
        const Scratch scratch;
        Driver user;
        const std::filesystem::path folder = realData("two_samples");
        user.drop({folder / "umap.csv", folder / "E15_A.loom", folder / "metadata.csv", folder / "E15_B.loom"});
        user.wait();
        if (user.bench.opener.undecided() != nullptr) {
            user.press("Continue");
            user.wait();
        }
        const Analysis& analysis = user.document.analysis();
        QVERIFY(analysis.complete());
        QCOMPARE(analysis.data().cellCount(), 1500);
        const Column samples = *cellColumn(analysis, "sample");
        std::array<int, 2> labelled{};
        for (int cell = 0; cell < 1500; ++cell) {
            labelled.at(samples.codes[cell]) += clustersOf(analysis)->codes[cell] >= 0 ? 1 : 0;
        }
        QCOMPARE(labelled, (std::array{735, 665}));
    }

    void samplesAreAddedAndATableWithoutNamesWaitsForConsent() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts("first.h5ad"));
        user.drop({scratch.text("ages.csv", "age,weight\n" + QByteArray("3,1.5\n").repeated(smallCells))});
        user.wait();
        QVERIFY(!user.scene(ViewKind::Embedding)->isVisible());
        user.click("join-by-order");
        user.wait();
        user.press("Continue");
        user.wait();
        QCOMPARE(cellColumn(user.document.analysis(), "age")->text(0), "3");

        user.choose({"File", "Close"});
        user.press("Discard");
        user.open(scratch.path("first.h5ad"));
        user.choose({"Cells", "Target set", "From a cluster", "Fate A"});
        const CellSet target = user.document.selections().target;
        user.choose({"File", "Add samples"});
        user.answerFileDialog(scratch.counts("second.h5ad", 1));
        user.wait();
        user.bench.opener.accept();
        user.wait();
        QCOMPARE(user.document.analysis().data().cellCount(), 2 * smallCells);
        QCOMPARE(user.document.selections().target, target);
    }

    void filesFromFinderAreOpenedTogether() {
        const Scratch scratch;
        Driver user;
        for (const auto& file : {scratch.counts(), scratch.text("labels.csv", "cell,mouse\ncell2,Ada\ncell1,Bo\n")}) {
            QCoreApplication::postEvent(qApp, new QFileOpenEvent(QString::fromStdString(file.string())));
        }
        QTRY_VERIFY_WITH_TIMEOUT(user.document.isOpen() || user.bench.opener.undecided() != nullptr, 60000);
        user.wait();
        if (user.bench.opener.undecided() != nullptr) {
            user.press("Continue");
            user.wait();
        }
        QVERIFY(cellColumn(user.document.analysis(), "mouse").has_value());
    }

    void nothingCanBeEditedWhileItsSuccessorIsRead() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts());
        user.drop({scratch.text("labels.csv", "cell,mouse\ncell2,Ada\ncell1,Bo\n")});
        QVERIFY(user.scene(ViewKind::Embedding)->isVisible() && !user.scene(ViewKind::Embedding)->isEnabled());
        QVERIFY_THROWS_EXCEPTION(Error, user.choose({"Cells", "Suggest targets"}));
        user.choose({"Analysis", "Cancel"});
        QVERIFY(user.scene(ViewKind::Embedding)->isEnabled());
    }

    void numbersBecomeLabelsAndValuesCanBeOpenedAsStored() {
        const Scratch scratch;
        Driver user;
        user.choose({"File", "Open without preprocessing"});
        user.answerFileDialog(scratch.counts("counts.h5ad", 0, fewGenes));
        user.wait();
        QVERIFY2(user.document.analysis().complete(), qPrintable(user.message()));
        QCOMPARE(user.document.settings().preprocess.mode, Preprocessing::None);

        QByteArray table = "cell,plate\n";
        for (int cell = 1; cell <= smallCells; ++cell) {
            table += "cell" + QByteArray::number(cell) + ',' + QByteArray::number(cell % 3) + '\n';
        }
        user.open(scratch.text("plates.csv", table));
        user.choose({"Analysis", "Treat a numeric column as labels", "plate"});
        user.wait();
        QVERIFY(user.drawn()->colouring->isCategorical());
        QCOMPARE(user.drawn()->colouring->swatches.size(), 3U);
    }

    void unsavedWorkIsAskedAboutAndTheInputIsNotReplacedUnasked() {
        const Scratch scratch;
        Driver user;
        const std::filesystem::path counts = scratch.counts();
        const QByteArray input = contentOf(counts);
        user.open(counts);
        QVERIFY(!user.window.close());
        user.press("Cancel");
        QVERIFY(user.window.isVisible());

        user.choose({"File", "Save"});
        user.answerFileDialog(counts);
        user.press("Cancel");
        user.wait();
        QCOMPARE(contentOf(counts), input);

        user.bench.save(scratch.path("no/such/folder.h5ad"));
        user.wait();
        QVERIFY(!user.message().isEmpty() && user.window.isWindowModified());

        user.bench.save(scratch.path("project.h5ad"));
        QVERIFY(!user.window.close());
        QVERIFY(waitUntil([&] { return !user.window.isVisible(); }));
        QVERIFY(std::filesystem::exists(scratch.path("project.h5ad")));
    }

    void discardingChosenCellsStillAsksAboutTheWholeProject() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts());
        user.choose({"Cells", "Target set", "From a cluster", "Fate A"});
        const CellSet target = user.document.selections().target;
        user.bench.opener.analyseOnly(allIndices(smallCells - 50));
        user.wait();
        QVERIFY(user.document.isSubset());
        user.choose({"File", "Close"});
        user.press("Discard");
        user.press("Cancel");
        QCOMPARE(user.document.selections().target, target);
    }

    void theNextWindowOffersWorkThatACrashLeft() {
        const Scratch scratch;
        const QDir folder(Recovery::folder());
        CellSet target;
        {
            Driver user;
            user.open(scratch.counts());
            user.choose({"Cells", "Target set", "From a cluster", "Fate B"});
            user.wait();
            target = user.document.selections().target;
            QVERIFY(QFile::copy(folder.filePath(folder.entryList({"*.json"}).at(0)), folder.filePath("crashed.json")));
        }
        Driver user;
        user.press("Recover");
        user.wait();
        QCOMPARE(user.drawn()->project.selections.target, target);
        QVERIFY(user.drawn()->hitting != nullptr);
        QCOMPARE(user.message(), "");
    }
};

VELOSCOPE_TEST(OpeningTest)
#include "opening_test.moc"
