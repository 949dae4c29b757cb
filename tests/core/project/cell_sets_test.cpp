#include "core/project/cell_sets.h"
#include "core/project/tables.h"
#include "tests/core/project/small_project.h"
#include "tests/support/registry.h"

using namespace veloscope;
using namespace veloscope::test;

class CellSetsTest : public QObject {
    Q_OBJECT
private slots:
    void setsCombine() {
        QCOMPARE(unionOf({1, 4}, {0, 4, 6}), (CellSet{0, 1, 4, 6}));
        QCOMPARE(without({1, 4, 5}, {0, 4}), (CellSet{1, 5}));
    }

    void labelsMayHoldCommas() {
        const Project project = fiveCells();
        QCOMPARE(parseCellSet(project, "type=T"), (CellSet{2}));
        QCOMPARE(parseCellSet(project, "type=T, B"), (CellSet{1, 2}));
        QCOMPARE(parseCellSet(project, "type=B,T, CD4,-1"), (CellSet{0, 1, 4}));
    }

    void numbersTakeValuesAndRanges() {
        const Project project = fiveCells();
        QCOMPARE(parseCellSet(project, "+age=0.5"), (CellSet{0, 4}));
        QCOMPARE(parseCellSet(project, "+age=-2..0.4"), (CellSet{1, 3}));
    }

    void savedSetsComeFirst() {
        Project project = fiveCells();
        project.selections = {{3}, {}, {{"type=T", {0}}}};
        QCOMPARE(parseCellSet(project, "type=T"), (CellSet{0}));
        QCOMPARE(parseCellSet(project, "target"), (CellSet{3}));
    }

    void exportedNamesAreReadBack() {
        const Scratch scratch;
        const Project project = fiveCells();
        const std::string file = scratch.path("names.txt").string();
        exportCellNames(project.analysis.data(), {0, 1, 2, 3, 4}, file);
        QCOMPARE(parseCellSet(project, "@" + file), (CellSet{0, 1, 2, 3, 4}));

        Dataset strangers;
        strangers.cellNames = {"plain", "stranger"};
        exportCellNames(strangers, {0, 1}, file);
        QVERIFY(errorOf([&] { parseCellSet(project, "@" + file); }).contains("stranger"));
    }

    void mistakesListWhatExists() {
        Project project = fiveCells();
        project.selections.saved = {{"late", {0}}};
        const auto message = [&](const char* text) { return errorOf([&] { parseCellSet(project, text); }); };
        QVERIFY(message("kind=T").contains("type, +age"));
        QVERIFY(message("type=B,NK").contains("\"NK\". Its values are: -1, B, T"));
        QVERIFY(message("+age=old").contains("range"));
        QVERIFY(message("early").contains("late"));
        for (const char* text : {"", "=", "type=", "type=,", "type=B,", "+age=..", "@"}) {
            QVERIFY2(!message(text).isEmpty(), text);
        }
    }
};

VELOSCOPE_TEST(CellSetsTest)
#include "cell_sets_test.moc"
