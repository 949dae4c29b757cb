#include "core/data/random.h"
#include "core/io/files/number_text.h"
#include "core/io/files/text.h"
#include "core/io/files/text_encoding.h"
#include "core/io/import/cell_lists.h"
#include "core/io/tables/columns.h"
#include "core/io/tables/table.h"
#include "tests/core/io/import_support.h"

using namespace veloscope;
using namespace veloscope::test;
using namespace std::string_literals;

namespace {

/// The headings and typed values of a table, as "a|b/1|2".
std::string digest(const std::string& bytes, Texts* notes = nullptr) {
    const Table table(decodeText(bytes), "t.csv");
    Texts ignored;
    Texts lines(table.rows() + 1);
    for (int c = 0; c < table.columns(); ++c) {
        const Column column = table.typedColumn(c, allIndices(table.rows()), notes != nullptr ? *notes : ignored);
        for (int row = -1; row < table.rows() && !isAllMissing(column); ++row) {
            lines[row + 1] += (c == 0 ? "" : "|") + (row < 0 ? column.name : column.text(row));
        }
    }
    return std::accumulate(lines.begin() + 1, lines.end(), lines.front(),
                           [](const auto& a, const auto& b) { return a + '/' + b; });
}

std::string wide(std::u16string_view text, bool bigEndian) {
    std::string bytes;
    for (const char16_t unit : text) {
        bytes += static_cast<char>(bigEndian ? unit >> 8U : unit);
        bytes += static_cast<char>(bigEndian ? unit : unit >> 8U);
    }
    return bytes;
}

} // namespace

class TableTest : public QObject {
    Q_OBJECT
private slots:
    void ordinaryVariantsReadAlike() {
        const std::string plain = "cell,type,x\nc1,Müller,-1.5\nc2,B cell,2000.25\n";
        for (const std::string& variant : Texts{
                 plain,
                 "\xEF\xBB\xBF" + plain,
                 wide(u"\uFEFFcell\ttype\tx\r\nc1\tMüller\t-1.5\r\nc2\tB cell\t2000.25\r\n", false),
                 wide(u"cell,type,x\nc1,Müller,-1.5\nc2,B cell,2000.25", true),
                 "cell;type;x\rc1;M\xFCller;-1,5\rc2;B cell;2.000,25\r",
                 "\"cell\",\"type\",\"x\"\n\"c1\",\"Müller\",\"-1,5\"\n\"c2\",\"B cell\",\"2000,25\"\n",
                 "cell, type, x\n c1 , \"Müller\", −1.5\nc2,B cell,\"2,000.25\"\n",
                 "\"cell\" \"type\" \"x\"\n\"c1\" \"Müller\"  -1.5\n\"c2\" \"B cell\" 2.00025e3\n",
                 "sep=|\ncell|type|x\nc1|Müller|(1.5)\nc2|B cell|+2000.25\n",
                 "My labels\n\n" + plain,
                 "sep=È\n" + plain,
                 "My labels,,\n,,\ncell,type,x\n,,\nc1,Müller,-1.5\n\nc2,B cell,2000.25\n,,\n",
                 "Labels, 3 May, by hand\n" + plain,
                 "# made by a script, version 2\n#cell\ttype\tx\nc1\tMüller\t-1.5\nc2\tB cell\t2000.25\n",
                 "cell,type,x\nc1,Müller,-1.5,\nc2,B cell,2000.25,\n",
                 "cell,type,x\nTYPE,group,numeric\nc1,Müller,-1.5\nc2,B cell,2000.25\n",
                 "cell,type,x\nc1,Müller,-1.5\ncell,type,x\nc2,B cell,2000.25\n",
             }) {
            QCOMPARE(digest(variant), "cell|type|x/c1|Müller|-1.5/c2|B cell|2000.25"s);
        }
    }

    void findsTheHeaderOrItsAbsence() {
        QCOMPARE(digest("\"a\"\t\"b\"\n\"c1\"\t1\t2\n\"c2\"\t3\t4\n"), "|a|b/c1|1|2/c2|3|4"s);
        QCOMPARE(digest("ACGTACGTAC,T\nACGTACGTAA,B\n"), "|/ACGTACGTAC|T/ACGTACGTAA|B"s);
        QCOMPARE(digest("1.5,2\n3,4\n"), "|/1.5|2/3|4"s);
        QCOMPARE(digest(",0,1\nc1,5,6\nc2,7,8\n"), "|0|1/c1|5|6/c2|7|8"s);
        // An odd name in the first row does not make a header of it.
        QCOMPARE(digest("id,type\nblank,T\nACGTACGTAC,B\nACGTACGTAA,B\n"),
                 "id|type/blank|T/ACGTACGTAC|B/ACGTACGTAA|B"s);
    }

    void typesColumnsByAllTheirValues() {
        QCOMPARE(digest("cell,well,ok,n,kind\nc1,007,TRUE,NA,None\nc2,12,false,3,NA\n"),
                 "cell|well|ok|n|kind/c1|007|True||None/c2|12|False|3|"s);
        QCOMPARE(digest("cell;n;x\nc1;1.234;0,5\nc2;987;1,5\n"), "cell|n|x/c1|1234|0.5/c2|987|1.5"s);
        Texts notes;
        QCOMPARE(digest("cell;x\nc1;1,234\nc2;5,678\n", &notes), "cell|x/c1|1.234/c2|5.678"s);
        VERIFY_MENTIONS(notes.at(0), "\"1,234\" was read as 1.234");
    }

    void subclustersStayLabels() {
        const auto thirdOf = [](const std::string& heading, const Texts& values) {
            std::string text = "cell," + heading + '\n';
            for (int row = 0; row < 12; ++row) {
                text += barcodeOf(row) + ",\"" + values[row % values.size()] + "\"\n";
            }
            Texts notes;
            const Column column = Table(text, "t.csv").typedColumn(1, allIndices(12), notes);
            return (column.isNumeric() ? "number " : "label ") + column.text(2);
        };
        QCOMPARE(thirdOf("leiden_R", {"0", "1,1", "1,10", "2"}), "label 1,10"s);
        QCOMPARE(thirdOf("Subcluster", {"3", "3.1", "3.10", "NA"}), "label 3.10"s);
        QCOMPARE(thirdOf("cluster", {"0.0", "", "2.0"}), "number 2"s);
        QCOMPARE(thirdOf("cluster_probability", {"1", "0.25", "0.50"}), "number 0.5"s);
        QCOMPARE(thirdOf("day", {"12.5", "13.5", "14.50"}), "number 14.5"s);
    }

    void aSlipAmongNumbersIsMissingAndReported() {
        std::string text = "cell,x\n";
        for (int row = 0; row < 30; ++row) {
            text += barcodeOf(row) + (row == 2 ? ",about 3\n" : ',' + std::to_string(row) + ".5\n");
        }
        Texts notes;
        const Column column = Table(text, "t.csv").typedColumn(1, allIndices(30), notes);
        QCOMPARE(column.numbers.at(3), 3.5);
        QVERIFY(isMissing(column, 2));
        VERIFY_MENTIONS(notes.at(0), "\"about 3\" on line 4");
    }

    void refusesWhatItCannotSplit() {
        VERIFY_MENTIONS(errorOf([] { digest("cell,a\nc1,x\nc2,y\nc3,T, late\nc4,z\n"); }), "Line 4");
        VERIFY_MENTIONS(errorOf([] { digest("cell,a\nc1,x\nc2,y\nc3,\"open\nc4,z\n"); }), "never closed");
        VERIFY_MENTIONS(errorOf([] { digest("cell,a\n"); }), "no rows");
        VERIFY_MENTIONS(errorOf([] { digest("# only\n# comments\n"); }), "no rows");
    }

    void quotedFieldsSurviveAnyContents() {
        Random random(2);
        for (int round = 0; round < 200; ++round) {
            const char delimiter = ",;\t"[random.below(3)];
            std::string text = "cell"s + delimiter + "label\n";
            Texts labels;
            for (int row = 0; row < 6; ++row) {
                labels.emplace_back("a");
                text += barcodeOf(row) + delimiter + "\"a";
                for (int k = random.below(6); k > 0; --k) {
                    const char c = ",;\t\"\n x|"[random.below(8)];
                    labels.back() += c;
                    text.append(c == '"' ? 2 : 1, c);
                }
                labels.back() += 'z';
                text += "z\"\r\n";
            }
            const Table table(text, "t.csv");
            QVERIFY2(table.rows() == 6 && table.columns() == 2, text.c_str());
            for (int row = 0; row < 6; ++row) {
                QCOMPARE(std::string(table.at(row, 1)), labels[row]);
            }
        }
    }

    void numbersNeedProperGroups() {
        QCOMPARE(parseNumber("1 234 567,5", ','), std::optional(1234567.5));
        QCOMPARE(parseNumber("1e-999", '.'), std::optional(0.0));
        for (const char* text : {"1,23", "0,123", "1.2.3", "--1", "1-2", "", "-", "8-", "1e"}) {
            QVERIFY2(!parseNumber(text, '.'), text);
        }
    }

    void anyBytesDecodeToUtf8() {
        QCOMPARE(decodeText("Müller \x96 β"), "Müller – β"s);
        QCOMPARE(decodeText(wide(u"\uFEFFa😀", false)), "a😀"s);
        Random random(3);
        for (int round = 0; round < 500; ++round) {
            std::string bytes = round % 2 == 0 ? "" : "\xFF\xFE";
            for (int k = random.below(12); k > 0; --k) {
                bytes += static_cast<char>(random.below(256));
            }
            QVERIFY(QByteArray::fromStdString(decodeText(bytes)).isValidUtf8());
        }
    }

    void readsListsOfNames() {
        Scratch scratch;
        for (const std::string& list :
             Texts{"cell 1\ncell 2\n", "barcode\r\ncell 1\r\n\r\ncell 2",
                   "\"\",\"x\"\n\"1\",\"cell 1\"\n\"2\",\"cell 2\"\n", wide(u"\uFEFFcell 1\r\ncell 2\r\n", false),
                   "Barcode,Cluster\ncell 1,a\ncell 2,b\n"}) {
            QCOMPARE(readCellNames(scratch.write("cells.txt", list)), (Texts{"cell 1", "cell 2"}));
        }
    }
};

VELOSCOPE_TEST(TableTest)
#include "table_test.moc"
