#include "core/io/anndata/h5ad_writer.h"
#include "tests/support/droplets.h"
#include "tests/ui/window/driver.h"
#include "ui/model/content/embedding.h"
#include "ui/model/document/view_rules.h"

#include <QLabel>

using namespace veloscope;
using namespace veloscope::test;

class QualityWindowTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

    static std::ptrdiff_t countedInView(const Driver& driver) {
        const QualityContent::Measure& damage = driver.drawn()->of<QualityContent>()->measures.back();
        return damage.beyond(damage.limits);
    }

private slots:
    void initTestCase() {
        writeDataset(withHarm(soundFork(600, 1), Harm::Leak, 0.1, 1), scratch_.path("leaky.h5ad"), {});
    }

    void flaggedCellsAreShownRemovedAndBroughtBack() {
        Driver driver;
        driver.open(scratch_.path("leaky.h5ad"));
        const auto flagged = std::ssize(driver.document.analysis().cells->flagged);
        QCOMPARE(driver.find<QLabel>("flagged")->text(), QString("Flagged: %1 damaged cells").arg(flagged));
        driver.click("show-flagged");
        driver.wait();
        QCOMPARE(driver.drawn()->colouring->swatches.at(2).cells, flagged);
        QVERIFY(driver.drawn()->embedding->labels.empty());
        QCOMPARE(countedInView(driver), flagged);

        driver.click("drop-flagged");
        driver.wait();
        QCOMPARE(driver.document.analysis().data().cellCount(), 600 - flagged);
        QCOMPARE(countedInView(driver), flagged);
        driver.click("restore-flagged");
        driver.wait();
        QCOMPARE(std::ssize(driver.document.analysis().cells->flagged), flagged);
    }

    void aFlaggedGroupIsKeptAsSound() {
        Driver driver;
        driver.open(scratch_.path("leaky.h5ad"));
        const CellSet flagged = driver.document.analysis().cells->flagged;
        driver.document.chooseCells(SetRole::Selection, allIndices(300));
        driver.choose({"Cells", "Selection", "Keep the flagged ones as sound"});
        driver.wait();
        QCOMPARE(driver.document.analysis().cells->flagged, keptIf(flagged, [](int cell) { return cell >= 300; }));
        driver.click("flag-again");
        driver.wait();
        QCOMPARE(driver.document.analysis().cells->flagged, flagged);
    }

    void everyMeasureColoursTheCellsAndSelectsARange() {
        Driver driver;
        driver.open(scratch_.path("leaky.h5ad"));
        for (const char* name : {"total_counts", "n_genes_by_counts", "pct_counts_mt", "unspliced_fraction",
                                 "doublet_score", "damage_score"}) {
            driver.choose({"View", "Colour", "Quality", toQt(cellResultNamed(name)->title)});
            QCOMPARE(driver.document.view().column, name);
            QCOMPARE(std::ranges::count(numericColumnNames(driver.document.analysis()), name), 1);
        }
    }
};

VELOSCOPE_TEST(QualityWindowTest)
#include "quality_window_test.moc"
