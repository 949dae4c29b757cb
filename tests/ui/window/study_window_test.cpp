#include "core/io/anndata/h5ad_writer.h"
#include "core/simulate/examples.h"
#include "tests/ui/window/driver.h"
#include "ui/model/content/gene_content.h"
#include "ui/model/content/split.h"
#include "ui/model/content/views/compare_recipe.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QTabBar>

using namespace veloscope;
using namespace veloscope::test;

class StudyWindowTest : public QObject {
    Q_OBJECT

    static std::filesystem::path written(const Scratch& scratch, const char* example) {
        writeDataset(simulateExample(example, {800, 200}, {}), scratch.path("study.h5ad"), {});
        return scratch.path("study.h5ad");
    }

private slots:
    void oneClickCorrectsSamplesThatDoNotMix() {
        const Scratch scratch;
        Driver driver;
        driver.open(written(scratch, "two-libraries"));
        QVERIFY(driver.message("guide").contains("do not mix"));
        driver.press("Correct for batches");
        driver.wait();
        QCOMPARE(driver.document.analysis().settings.preprocess.batch, "sample");
        QVERIFY(!driver.message("guide").contains("do not mix"));
    }

    void pastedReplicatesReachTheComparison() {
        const Scratch scratch;
        Driver driver;
        driver.open(written(scratch, "knock-out"));
        const auto* tabs = driver.window.findChild<QTabBar*>("topics");
        QTRY_VERIFY(tabs->isTabVisible(3) && tabs->tabRect(4).right() < tabs->width());
        driver.choose({"View", "Compare by", "Groups", "condition"});
        driver.wait();
        const auto design = [&] {
            return driver.scene(ViewKind::Compare)->content()->of<CompareContent>()->comparison->design;
        };
        QVERIFY(driver.scene(ViewKind::Compare)->isVisible() && design().units.size() == 8 &&
                !design().contrasts[0].paired);
        const auto fates = driver.document.analysis().fates;
        driver.choose({"Analysis", "Samples"});
        QGuiApplication::clipboard()->setText("a\nb\nc\nd\na\nb\nc\nd\n");
        QWidget* table = driver.find("samples-table");
        table->activateWindow();
        QVERIFY(QTest::qWaitForWindowActive(driver.front()));
        QTest::keyClick(table, Qt::Key_Right);
        QTest::keyClick(table, Qt::Key_V, Qt::ControlModifier);
        driver.press("Apply");
        driver.wait();
        QVERIFY(driver.document.analysis().fates == fates);
        QVERIFY(design().contrasts[0].paired);

        driver.choose({"View", "Split by", "condition"});
        driver.wait();
        const Split split = *driver.drawn()->split;
        QCOMPARE(split.panels.size(), 2U);
        QCOMPARE(split.panels[0].cells + split.panels[1].cells, 800);
        // The first gene's half-life is doubled, and with it its spliced RNA.
        driver.document.editView(
            [&](ViewState& view) { view.genes = {driver.document.analysis().data().geneNames[0]}; });
        driver.wait();
        const std::vector<GroupTrend> groups = driver.drawn()->genes.at(0)->groups;
        QCOMPARE(groups.size(), 2U);
        const auto ratioOf = [](const GroupTrend& group) {
            Abundance sum;
            for (const std::vector<GroupTrend::Step>& line : group.lines) {
                for (const GroupTrend::Step& step : line) {
                    sum = {sum.unspliced + step.mean.unspliced, sum.spliced + step.mean.spliced};
                }
            }
            return sum.spliced / sum.unspliced;
        };
        QCOMPARE(groups[1].name, "knock-out");
        QVERIFY(ratioOf(groups[1]) > 1.4 * ratioOf(groups[0]));
        // A lasso in one panel takes only that panel's cells.
        CellSet knockOuts = allIndices(800);
        std::erase_if(knockOuts, [&](int cell) { return split.panelOfCell[cell] != 1; });
        driver.keys("T");
        driver.lasso(driver.boxAround(knockOuts));
        driver.wait();
        const CellSet& target = driver.document.selections().target;
        QVERIFY(target.size() > 20 && std::ranges::includes(knockOuts, target));
    }
};

VELOSCOPE_TEST(StudyWindowTest)
#include "study_window_test.moc"
