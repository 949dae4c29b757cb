#include "core/io/anndata/h5ad_writer.h"
#include "core/lineage/direction/routes.h"
#include "core/pipeline/end_support.h"
#include "core/pipeline/stages.h"
#include "core/project/project_file.h"
#include "core/simulate/examples.h"
#include "tests/support/lineages.h"
#include "tests/ui/window/driver.h"
#include "ui/model/content/embedding.h"
#include "ui/panels/parts/widgets.h"

#include <QLabel>

using namespace veloscope;
using namespace veloscope::test;

class TissueWindowTest : public QObject {
    Q_OBJECT

    /// The entries at the ends of all submenus. Fails if a menu on the way is too long.
    static QStringList entriesUnder(const QMenu& menu) {
        QStringList entries;
        if (menu.actions().size() > mostMenuEntries) {
            throw Error("A menu is too long.");
        }
        for (const QAction* action : menu.actions()) {
            entries << (action->menu() != nullptr ? entriesUnder(*action->menu()) : QStringList(action->text()));
        }
        return entries;
    }

private slots:
    void unplacedCellsAreCountedRingedAndSelectedByOneClick() {
        const Scratch scratch;
        writeDataset(lineWithStrays(), scratch.path("strays.h5ad"), {});
        Driver driver;
        driver.open(scratch.path("strays.h5ad"));
        QVERIFY(driver.find<QLabel>("unplaced")->text().startsWith("3 cells are unplaced"));
        driver.click("select-unplaced");
        QCOMPARE(driver.document.selections().selected, cluster(driver.document.analysis(), "Strays"));
        driver.document.editView([](ViewState& view) { view.overlay = Overlay::Lineages; });
        driver.wait();
        QCOMPARE(driver.drawn()->embedding->lineages.unplaced.size(), 3U);
    }

    void aPossibleEndIsOfferedUntilItIsAdded() {
        const Scratch scratch;
        Analysis analysis = runAnalysis(startAnalysis(simulateExample("smooth-line", {700, 300, 1}, {})), {});
        Lineages lineages = *analysis.lineages;
        const CellSet tip = stretchOf(lineages.skeleton, 0, 0.4, 0.45);
        lineages.possibleEnds = {{tip, 0.45}};
        analysis.lineages = std::make_shared<const Lineages>(std::move(lineages));
        saveProject({analysis, {}, {}}, scratch.path("offered.h5ad"), {}, {});
        Driver driver;
        driver.open(scratch.path("offered.h5ad"));
        QCOMPARE(driver.document.analysis().fates->ends.size(), 1U);
        driver.choose({"Cells", "Fates", "Add a possible end", "Lineage, early (support 45%)"});
        driver.wait();
        QCOMPARE(std::ranges::count(driver.document.analysis().fates->ends, tip, &EndRegion::tip), 1);
        QVERIFY(offeredEnds(driver.document.analysis()).empty());
    }

    void manyNamesAreSortedIntoShortMenus() {
        for (const int count : {12, 13, 30, 200}) {
            const auto names =
                mapped<QString, QList>(allIndices(count), [&](int k) { return QString("Fate %1").arg(count - k); });
            QMenu menu;
            addByName(&menu, names, mostMenuEntries, [&](QMenu* group, int index) { group->addAction(names[index]); });
            QCOMPARE(entriesUnder(menu), count > mostMenuEntries ? QStringList(names.rbegin(), names.rend()) : names);
        }
    }
};

VELOSCOPE_TEST(TissueWindowTest)
#include "tissue_window_test.moc"
