#include "core/project/sample_sheet.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"

using namespace veloscope;
using namespace veloscope::test;

class SampleSheetTest : public QObject {
    Q_OBJECT

    static Dataset threeSamples() {
        Dataset data;
        data.cellColumns = {categoricalColumn("batch", {"x", "y"}, {0, 1, 0, 0}),
                            categoricalColumn("sample", {"a", "b", "c"}, {0, 0, 1, 2})};
        return data;
    }

    static std::string labelsOf(const Dataset& data, const char* name) {
        std::string labels;
        for (int cell = 0; cell < 4; ++cell) {
            labels += findNamed(data.cellColumns, name)->text(cell) + '|';
        }
        return labels;
    }

private slots:
    void aFileIsReadByNames() {
        Dataset data = threeSamples();
        SampleSheet sheet = sampleSheetOf(data);
        fillByName(sheet, "Sample;notes;Condition\r\nc;old;\"ko; late\"\r\na;;wt\r\n");
        sheet.rows[2].values[2] = "z";
        applySampleSheet(sheet, data);
        QCOMPARE(labelsOf(data, "condition"), "wt|wt||ko; late|");
        QCOMPARE(labelsOf(data, "batch"), "x|y|x|z|");
        QVERIFY(findNamed(data.cellColumns, "replicate") == nullptr);
    }

    void pastingGoesByNamesOrByPlace() {
        SampleSheet sheet = sampleSheetOf(threeSamples());
        pasteInto(sheet, "1\tp\n2\tq\n", 1, 1);
        QVERIFY((sheet.rows[2].values == std::array<std::string, 3>{"", "2", "q"}));
        pasteInto(sheet, "c\tko\na\twt\n", 1, 1);
        QCOMPARE(sheet.rows[0].values[0], "wt");
        pasteInto(sheet, "sample\treplicate\nb\t7\n", 0, 0);
        QCOMPARE(sheet.rows[1].values[1], "7");
    }

    void mistakesAreNamedAndChangeNothing() {
        SampleSheet sheet = sampleSheetOf(threeSamples());
        QVERIFY(
            mentions(refusal([&] { fillByName(sheet, "sample,condition\na,wt\nd,ko\n"); }), "no sample called \"d\""));
        QVERIFY(mentions(refusal([&] { fillByName(sheet, "sample,condition\na,wt\na,ko\n"); }), "two rows"));
        QVERIFY(mentions(refusal([&] { fillByName(sheet, "a,wt\nb,ko\n"); }), "needs a heading"));
        QVERIFY(mentions(refusal([&] { pasteInto(sheet, "1\n2\n", 2, 0); }), "2 rows"));
        QVERIFY(sheet == sampleSheetOf(threeSamples()));
        QVERIFY(mentions(refusal([] { sampleSheetOf({}); }), "no column of samples"));
    }
};

VELOSCOPE_TEST(SampleSheetTest)
#include "sample_sheet_test.moc"
