#include "tests/ui/window/driver.h"
#include "ui/model/content/text.h"
#include "ui/model/files/recent_files.h"

#include <QComboBox>

using namespace veloscope;
using namespace veloscope::test;

class ImportPageTest : public QObject {
    Q_OBJECT
private slots:
    void aTableOfSomeCellsOffersToKeepOnlyThose() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts("counts.h5ad", 0, fewGenes));
        QByteArray table = "cell,kind\n";
        for (int cell = 0; cell < 300; ++cell) {
            table += "day1_" + QByteArray::fromStdString(user.document.analysis().data().cellNames[cell]) + ",\xE1\n";
        }
        user.drop({scratch.text("kinds.csv", table)});
        user.wait();
        user.click("keep-listed");
        user.wait();
        auto* encoding = user.find<QComboBox>("encoding");
        emit encoding->activated(encoding->findText("Greek", Qt::MatchStartsWith));
        user.wait();
        user.press("Continue");
        user.wait();
        QVERIFY(user.document.analysis().complete());
        QCOMPARE(user.document.analysis().input->cellCount(), 300);
        QCOMPARE(cellColumn(user.document.analysis(), "kind")->text(0), "α");
    }

    void aDroppedRFileIsAttachedUnlessItHasCounts() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts("counts.h5ad", 0, fewGenes));
        const std::filesystem::path folder = sourceFolder() / "tests/fixtures/counts/r";
        user.drop({folder / "labels_only.rds"});
        user.wait();
        QVERIFY2(user.message().contains("No cell of labels_only.rds matches"), qPrintable(user.message()));
        user.drop({folder / "seurat4.rds"});
        user.wait();
        int cellsRead = 0;
        connect(&user.document, &Document::replaced, &user.window,
                [&] { cellsRead = cellsRead > 0 ? cellsRead : user.document.analysis().input->cellCount(); });
        user.press("Discard");
        user.wait();
        QCOMPARE(cellsRead, 36);
    }

    void opensAFileWithALatin1Name() {
        const Scratch scratch;
        const std::filesystem::path file = scratch.path("") / "r\xE9tine/M\xFCller.h5ad";
        std::filesystem::create_directory(file.parent_path());
        std::filesystem::rename(scratch.counts("counts.h5ad", 0, fewGenes), file);
        Driver user;
        user.open(file);
        QVERIFY(user.document.analysis().complete());
        QVERIFY(toPath(recentFiles().value(0).value(0)) == file);
    }
};

VELOSCOPE_TEST(ImportPageTest)
#include "import_page_test.moc"
