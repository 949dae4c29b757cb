#include "core/data/random.h"
#include "core/io/tables/records.h"
#include "core/io/tables/workbook.h"
#include "core/io/tables/zipped_xml.h"
#include "tests/core/io/import_support.h"
#include "tests/core/io/made_workbook.h"

using namespace veloscope;
using namespace veloscope::test;
using namespace std::string_literals;

namespace {

std::string csvOf(const std::string& sheet, const std::string& strings = "<sst/>") {
    const Scratch scratch;
    writeWorkbook(scratch.path("a.xlsx"), sheet, strings);
    return readWorkbook(scratch.path("a.xlsx"), {}).at(0).csv;
}

QString refusalOf(const std::string& sheet) {
    return errorOf([&] { csvOf(sheet); });
}

} // namespace

class WorkbookTest : public QObject {
    Q_OBJECT
private slots:
    void attachesTheVisibleSheetThatNamesTheCells() {
        const Dataset data = importOf({fixture("labels.xlsx"), fixture("nac")}).data;
        const auto at = [&](const char* column, int cell) { return labelsOf(data, column).at(cell); };
        QCOMPARE((Texts{at("stage", 2), at("odd", 1), at("taken", 1), at("taken", 2)}),
                 (Texts{"β cell", "True", "2024-02-29", "2024-03-01"}));
        QCOMPARE(findNamed(data.embeddings, "X_umap")->coordinates(7, 1), -3.5F);
        VERIFY_MENTIONS(importError({fixture("labels.xlsx")}), "not counts");
    }

    void readsEachKindOfCell() {
        QCOMPARE(csvOf(R"(<w><row><c t="s"><v>0</v></c><c t="str"><f>A1</f><v>sum</v></c><c t="e"><v>#N/A</v></c>)"
                       R"(<c><v>0.10000000000000001</v></c></row></w>)",
                       "<sst><si><r><t>Be</t></r><r><t>ta</t></r><rPh><t>aid</t></rPh></si></sst>"),
                 "\"Beta\",\"sum\",\"NA\",\"0.1\"\n"s);
    }

    void anyTextComesBackInItsPlace() {
        Random random(3);
        const Texts pieces{"a", ",", ";", "\"", "<", "&", "β", "1", "x y"};
        std::vector<Texts> rows(40, Texts(5));
        QString xml = "<w>";
        for (int row = 0; row < std::ssize(rows); ++row) {
            xml += "<row>";
            for (int column = 0; column < 5; ++column) {
                std::string& text = rows[row][column];
                for (int length = random.below(4) + (column == row % 5 ? 1 : 0); length > 0; --length) {
                    text += pieces[random.below(static_cast<int>(pieces.size()))];
                }
                xml += QString(R"(<c r="%1%2" t="inlineStr"><is><t>%3</t></is></c>)")
                           .arg(QChar('A' + column))
                           .arg(row + 1)
                           .arg(QString::fromStdString(text).toHtmlEscaped());
            }
            xml += "</row>";
        }
        const std::string csv = csvOf(xml.toStdString() + "</w>");
        RecordReader reader(csv, ',');
        Texts fields;
        for (const Texts& row : rows) {
            QVERIFY(reader.next(fields));
            QCOMPARE(fields, row);
        }
    }

    void refusesWhatIsPastTheLimits() {
        std::string deep;
        for (int level = 0; level <= maxXmlNesting; ++level) {
            deep += "<a>";
        }
        VERIFY_MENTIONS(refusalOf(deep), "more than 64 deep");
        VERIFY_MENTIONS(refusalOf(R"(<!DOCTYPE w [<!ENTITY a "b">]><w>&a;</w>)"), "document type");
        std::string blank;
        blank.resize(50'000'001, ' ');
        VERIFY_MENTIONS(refusalOf(blank), "would unpack to more than 50 MB");
        VERIFY_MENTIONS(refusalOf(R"(<w><row r="2000000"/></w>)"), "damaged");
    }

    void aWorkbookCutShortIsRefused() {
        const Scratch scratch;
        const std::string bytes = contentsOf(fixture("labels.xlsx"));
        VERIFY_MENTIONS(importError({fixture("nac")}, {scratch.write("a.xlsx", bytes.substr(0, bytes.size() / 2))}),
                        "cut short");
    }
};

VELOSCOPE_TEST(WorkbookTest)
#include "workbook_test.moc"
