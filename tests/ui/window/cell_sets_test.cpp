#include "core/pipeline/target_times.h"
#include "core/project/cell_sets.h"
#include "tests/ui/window/driver.h"
#include "ui/model/content/colouring.h"

#include <QLabel>
#include <QTableWidget>

using namespace veloscope;
using namespace veloscope::test;

namespace {

CellSet cellsDrawnIn(const Driver& user, const QRectF& box) {
    CellSet cells = allIndices(user.document.analysis().data().cellCount());
    std::erase_if(cells, [&](int cell) { return !box.contains(user.scene(ViewKind::Embedding)->positionOf(cell)); });
    return cells;
}

CellSet cellsInLasso(const Driver& user, const QRect& box) {
    return cellsDrawnIn(user, QRectF(QPointF(box.topLeft()), QPointF(box.bottomRight())));
}

CellSet cellsColouredAs(const Colouring& colouring, Swatch::Role role) {
    const auto found = std::ranges::find(colouring.swatches, role, &Swatch::role);
    return found == colouring.swatches.end() ? CellSet()
                                             : colouring.cellsOf(static_cast<int>(found - colouring.swatches.begin()));
}

} // namespace

class CellSetsTest : public QObject {
    Q_OBJECT
private slots:
    void coloursFollowALassoThatIsBeingDrawnAndAreNotKept() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts());
        user.choose({"Cells", "Target lasso"});
        user.wait();
        SceneWidget* embedding = user.scene(ViewKind::Embedding);
        const QRect box = user.boxAround(cluster(user.document.analysis(), "Fate A"));
        const QPointF place = embedding->positionOf(0);
        QTest::mousePress(embedding, Qt::LeftButton, {}, box.topLeft());
        for (const QPoint& corner : {box.topRight(), box.bottomRight(), box.bottomLeft()}) {
            QTest::qWait(100);
            QMouseEvent move(QEvent::MouseMove, corner, embedding->mapToGlobal(corner), Qt::NoButton, Qt::LeftButton,
                             {});
            QCoreApplication::sendEvent(embedding, &move);
        }
        user.wait();
        QVERIFY(user.drawn()->colouring->title.starts_with("Preliminary"));
        QCOMPARE(embedding->positionOf(0), place);
        QVERIFY(user.document.selections().target.empty());

        Project finished = user.document.project();
        finished.selections = user.drawn()->project.selections;
        const auto exported = prepareContent(finished, nullptr, user.drawn(), {});
        QVERIFY(!exported->settled && exported->hitting != user.drawn()->hitting);

        QTest::keyClick(embedding, Qt::Key_Escape);
        user.wait();
        QVERIFY(user.drawn()->colouring->isCategorical());
    }

    void bothLassosChooseCellsRecolourAndUndo() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts());
        const Selections& sets = user.document.selections();
        const auto drawAround = [&](const char* name, Qt::KeyboardModifiers keys = {}) {
            const QRect box = user.boxAround(cluster(user.document.analysis(), name));
            CellSet inside = cellsInLasso(user, box);
            user.lasso(box, keys);
            user.wait();
            return inside;
        };

        user.choose({"Cells", "Target lasso"});
        const CellSet target = drawAround("Fate A");
        QVERIFY(!target.empty());
        QCOMPARE(sets.target, target);
        QCOMPARE(cellsColouredAs(*user.drawn()->colouring, Swatch::Role::Target), target);
        QCOMPARE(user.find<QLabel>("target-count")->text(), QString("Target: %1 cells").arg(target.size()));

        user.choose({"Cells", "Taboo lasso"});
        const CellSet taboo = drawAround("Fate B");
        QCOMPARE(sets.taboo, taboo);
        QCOMPARE(cellsColouredAs(*user.drawn()->colouring, Swatch::Role::Taboo), taboo);
        const HittingTimes expected = shownTimes(user.document.analysis(), sets.target, taboo, nullptr, {}).times;
        const int far = cluster(user.document.analysis(), "Progenitor").at(0);
        VERIFY_NEAR(user.drawn()->colouring->values.at(far) / expected.conditionalTime[far], 1, 1e-4);

        const CellSet added = drawAround("Early B", Qt::ShiftModifier);
        QCOMPARE(sets.taboo, unionOf(taboo, added));
        const CellSet removed = drawAround("Fate B", Qt::ControlModifier);
        QCOMPARE(sets.taboo, without(unionOf(taboo, added), removed));

        user.choose({"Edit", "Undo"});
        user.choose({"Edit", "Undo"});
        QCOMPARE(sets.taboo, taboo);
        user.choose({"Edit", "Undo"});
        user.choose({"Edit", "Undo"});
        user.wait();
        QVERIFY(sets == Selections() && user.drawn()->colouring->isCategorical());
        user.choose({"Edit", "Redo"});
        user.wait();
        QCOMPARE(cellsColouredAs(*user.drawn()->colouring, Swatch::Role::Target), target);
    }

    void theFirstLassoOnAForkGivesStepsThatATabooSetThenKeeps() {
        const Scratch scratch;
        Driver user;
        user.click("branching");
        user.wait();
        const Analysis& analysis = user.document.analysis();
        const int early = cluster(analysis, "Progenitor").at(0);
        user.press("Lasso a target");
        user.lasso(user.boxAround(cluster(analysis, "Fate A")));
        user.wait();
        const double steps = user.drawn()->colouring->values.at(early);
        VERIFY_BETWEEN(steps, 5, 500);
        QVERIFY(user.document.selections().taboo.empty());
        user.press("Make other fates taboo");
        user.wait();
        QVERIFY(without(cluster(analysis, "Fate B"), user.document.selections().taboo).empty());
        VERIFY_NEAR(user.drawn()->colouring->values.at(early) / steps, 1, 0.1);
    }

    void namedSetsAreSavedRenamedExportedReadMadeRootsAndDeleted() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts());
        const Selections& sets = user.document.selections();
        const CellSet fate = cluster(user.document.analysis(), "Fate B");
        user.choose({"Cells", "Clusters", "Fate B", "Save as"});
        user.type({}, "<b>late</b>");
        QVERIFY(sets.saved == (std::vector<NamedSet>{{"<b>late</b>", fate}}));
        user.choose({"Cells", "Named sets", "<b>late</b>", "Rename"});
        user.type({}, "B");
        user.choose({"Cells", "Named sets", "B", "Export"});
        user.answerFileDialog(scratch.path("b.txt"));
        user.wait();
        user.choose({"Cells", "Taboo set", "From a file"});
        user.answerFileDialog(scratch.path("b.txt"));
        user.wait();
        QCOMPARE(sets.taboo, fate);

        user.choose({"Cells", "Named sets", "B", "Start the lineages here"});
        user.wait();
        QCOMPARE(user.document.analysis().latent->roots, fate);
        user.choose({"Cells", "Named sets", "B", "Delete"});
        QVERIFY(sets.saved.empty());
        user.choose({"Edit", "Undo"});
        QCOMPARE(sets.saved.at(0).name, "B");
    }

    void aRangeOfValuesBecomesTheTargetAndAllCellsGiveNoBlankPicture() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts());
        user.choose({"Cells", "Target set", "From a range"});
        user.type("low", "0,8");
        QCOMPARE(user.document.selections().target,
                 cellsInRange(*cellColumn(user.document.analysis(), "latent_time"), 0.8, 1));
        user.document.chooseCells(SetRole::Target, allIndices(smallCells));
        user.wait();
        QCOMPARE(std::ssize(cellsColouredAs(*user.drawn()->colouring, Swatch::Role::Target)), smallCells);
    }

    void theTableOfTimesBetweenClustersIsShownAndExported() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts());
        user.click("hitting-step");
        user.press("Times between clusters…");
        const auto* table = user.front()->findChild<QTableWidget*>();
        QVERIFY(waitUntil([&] { return table->item(0, 1) != nullptr; }));
        QCOMPARE(table->verticalHeaderItem(0)->text(), "Progenitor");
        const auto steps = [&](int to) { return table->item(0, to)->text().section(' ', 0, 0).toDouble(); };
        QVERIFY(0 < steps(1) && steps(1) < steps(3));
        QVERIFY(table->item(0, 1)->text().endsWith("\n100% arrive"));
        user.press("Export the steps…");
        user.answerFileDialog(scratch.path("times"));
        user.wait();
        QCOMPARE(contentOf(scratch.path("times.csv")).count('\n'), table->rowCount() + 1);
    }
};

VELOSCOPE_TEST(CellSetsTest)
#include "cell_sets_test.moc"
