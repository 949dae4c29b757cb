#include "core/data/random.h"
#include "core/io/import/cell_lists.h"
#include "core/io/import/cell_matching.h"
#include "core/io/tables/columns.h"
#include "tests/core/io/import_support.h"

#include <fmt/format.h>

using namespace veloscope;
using namespace veloscope::test;

namespace {

using Namer = std::function<std::string(int)>;

Texts namesBy(const Namer& name, int count) {
    Texts names;
    for (int cell = 0; cell < count; ++cell) {
        names.push_back(name(cell));
    }
    return names;
}

std::string well(int cell) { return fmt::format("{:c}{:02}", 'A' + cell / 24, cell % 24 + 1); }
std::string number(int cell) { return std::to_string(cell); }
std::string rhapsody(int cell) { return std::to_string(100'000 + 1013 * cell); }

Namer wrapped(const std::string& before, const Namer& name, const std::string& after = "") {
    return [=](int cell) { return before + name(cell) + after; };
}

/// The fixtures' cells under other names, and tables that list them backwards with each cell's number as its label.
struct Bench {
    Scratch scratch;
    Dataset data = fixtureTruth();
    ImportReport report;

    explicit Bench(const Namer& name) { data.cellNames = namesBy(name, 36); }

    QString attach(const std::string& header, const Namer& fields, const ImportOptions& options = {}) {
        const auto line = [&](int row) { return fmt::format("{},n{}", fields(35 - row), (35 - row) % 7); };
        const Paths files{scratch.write("t.csv", tableOf(header + ",label", 36, line))};
        return errorOf([&] { attachAnnotations(data, files, options, report); });
    }

    [[nodiscard]] bool labelsAreRight() const {
        return labelsOf(data, "label") == namesBy([](int cell) { return 'n' + number(cell % 7); }, 36);
    }
};

} // namespace

class JoinsTest : public QObject {
    Q_OBJECT
private slots:
    void matchesPlainNamesUnderAnyPrefixAndSuffix() {
        const Namer counter = [](int cell) { return fmt::format("CELL{}_N{}", cell + 1, cell % 3 + 1); };
        const Namer splitPool = [](int cell) { return fmt::format("{:02}_{:02}_{:02}", cell % 9, cell / 9, cell % 7); };
        const std::vector<std::pair<std::string, std::string>> tags{
            {"", ""}, {"day3_", ""}, {"", "__s1"}, {"wild_type.2-", "_1"}, {"run:", ".bam"}};
        Random random(5);
        for (const Namer& name : {Namer(well), counter, splitPool, Namer(rhapsody)}) {
            for (const auto& [before, after] : tags) {
                const std::vector<int> order = random.permutation(200);
                const Texts bare = namesBy(name, 200);
                const Texts tagged = namesBy(wrapped(before, [&](int row) { return name(order[row]); }, after), 200);
                QCOMPARE(matchCells({tagged, {}}, {bare, {}}, {}).rowOfCell, order);
                QCOMPARE(matchCells({bare, {}}, {tagged, {}}, {}).rowOfCell[order[7]], 7);
            }
        }
    }

    void knowsWhatRAndPandasMakeOfNames() {
        const Texts cells{"100000", "23456", "34567", "A01", "B-2"};
        const Texts rows{"1e+05", "X23456", "34567.0", "a1", "B.2"};
        QCOMPARE(matchCells({cells, {}}, {rows, {}}, {}).rowOfCell, allIndices(5));
    }

    void findsTheSampleAtTheOtherEnd() {
        const Texts cells = namesBy([](int cell) { return fmt::format("P{}_{}", cell / 96, well(cell % 96)); }, 192);
        const Texts rows = namesBy([](int cell) { return fmt::format("{}-P{}", well(cell % 96), cell / 96); }, 192);
        QCOMPARE(matchCells({cells, {}}, {rows, {}}, {}).rowOfCell, allIndices(192));
    }

    void smallNumbersAreNamesOnlyIfTheyHaveGaps() {
        const auto matched = [](const Namer& cells, const Namer& rows) {
            return matchCells({namesBy(cells, 100), {}}, {namesBy(wrapped("s1_", rows), 100), {}}, {}).matched;
        };
        const Namer gapped = [](int cell) { return number(cell * 5 / 2); };
        QCOMPARE(matched(gapped, gapped), 100);
        QCOMPARE(matched(number, [](int cell) { return number(cell + 1); }), 0);
    }

    void theWellsOfAnotherPlateAreOtherCells() {
        const Texts samples(96, "plate1");
        const auto matched = [&](const Namer& cells, const Namer& rows, const std::string& chosen = "") {
            std::map<std::string, std::string> tags;
            if (!chosen.empty()) {
                tags["plate1"] = chosen;
            }
            return matchCells({namesBy(cells, 96), samples}, {namesBy(rows, 96), {}}, tags).matched;
        };
        QCOMPARE(matched(well, wrapped("plate2_", well)), 0);
        QCOMPARE(matched(wrapped("ctrl_", well), wrapped("treated_", well)), 0);
        QCOMPARE(matched(wrapped("ctrl_", well), wrapped("treated_", well), "treated_"), 96);
        QCOMPARE(matched(wrapped("ctrl_", well), wrapped("", well, "-ctrl")), 96);
        QCOMPARE(matched(wrapped("", well, "_N1"), wrapped("", well, "_N2")), 0);
    }

    void findsNumericNamesBehindRowNumbers() {
        Bench bench(rhapsody);
        QCOMPARE(bench.attach(",Cell_Index", [](int cell) { return number(36 - cell) + ',' + rhapsody(cell); }), "");
        QVERIFY(bench.labelsAreRight());
    }

    void rowNumbersAreNotNames() {
        for (const int first : {0, 1}) {
            const Namer fields = [=](int cell) { return number(35 - cell + first) + ',' + barcodeOf(cell); };
            Bench bench([=](int cell) { return number(cell + first); });
            VERIFY_MENTIONS(bench.attach(",barcode", fields), "row numbers are not names");
            bench.data.cellColumns.push_back(textColumn("CB", namesBy(barcodeOf, 36)));
            QCOMPARE(bench.attach(",barcode", fields), "");
            QVERIFY(bench.labelsAreRight());
        }
    }

    void numbersThatMovedWithTheirRowsMatchOnlyIfAllDo() {
        Bench bench(number);
        VERIFY_MENTIONS(bench.attach("", [](int cell) { return number(cell + 1); }), "No cell");
        QCOMPARE(bench.attach("", number), "");
        QVERIFY(bench.labelsAreRight());
    }

    void aSortedTableIsNeverJoinedByOrder() {
        ImportOptions byOrder;
        byOrder.joinByOrder = true;
        Bench bench(barcodeOf);
        VERIFY_MENTIONS(bench.attach("", [](int cell) { return number(cell + 1); }, byOrder), "sorted or filtered");
        const Namer day = [](int cell) { return cell < 10 ? "Monday" : "Friday"; };
        bench.data.cellColumns.push_back(textColumn("day", namesBy(day, 36)));
        VERIFY_MENTIONS(bench.attach("day", day, byOrder), "not in the cells' order");
    }

    void takesTheColumnThatMatchesBestAndRefusesATie() {
        Bench bench(barcodeOf);
        const auto withPartner = [](int count) {
            return [=](int cell) { return barcodeOf((cell + 1) % count) + ',' + barcodeOf(cell); };
        };
        VERIFY_MENTIONS(bench.attach("partner,own", withPartner(36)), "\"partner\" and \"own\"");
        QCOMPARE(bench.attach("partner,own", withPartner(37)), "");
        QVERIFY(bench.labelsAreRight());
    }

    void aListIsMatchedAsATableIs() {
        Dataset data;
        data.cellNames = namesBy(wrapped("day1:", barcodeOf, "x"), 36);
        const Namer listed = wrapped("day1_", barcodeOf, "-1");
        const NameMatch match = matchListedCells(data, {listed(9), listed(2), listed(9), listed(99)});
        QCOMPARE(match.cells, (CellSet{2, 9}));
        QCOMPARE(match.unknown, Texts{listed(99)});
    }

    void keepsTheCellsThatEveryKindOfAnnotationLists() {
        const Scratch scratch;
        const auto table = [&](const std::string& name, const std::string& column, int first, int count) {
            const auto line = [&](int row) { return barcodeOf(first + row) + ",T"; };
            return scratch.write(name, tableOf("cell," + column, count, line));
        };
        ImportOptions options;
        options.keepListed = true;
        const Paths tables{table("a.csv", "type", 0, 10), table("b.csv", "type", 20, 10),
                           table("c.csv", "kind", 8, 14)};
        QCOMPARE(importOf({fixture("nac")}, tables, options).data.cellNames,
                 (Texts{barcodeOf(8), barcodeOf(9), barcodeOf(20), barcodeOf(21)}));
        VERIFY_MENTIONS(importError({fixture("nac")}, {tables[1], table("d.csv", "kind", 0, 5)}, options),
                        "No cell is listed in all");
        VERIFY_MENTIONS(describe(importOf({fixture("nac")}, {}, options).report), "All cells were kept");
    }

    void aTableThatFillsTheGapsOfAnEarlierOneListsItsCellsToo() {
        const Scratch scratch;
        Dataset data = fixtureTruth();
        ImportOptions options;
        for (const int first : {0, 20}) {
            const auto line = [&](int row) { return barcodeOf(first + row) + ",T"; };
            ImportReport report;
            options.keepListed = first > 0;
            attachAnnotations(data, Paths{scratch.write("t.csv", tableOf("cell,type", 10, line))}, options, report);
        }
        QCOMPARE(data.cellCount(), 20);
    }

    void aCountTableMayDescribeItsGenes() {
        const Scratch scratch;
        for (const char* layer : {"spliced", "unspliced"}) {
            scratch.write(fmt::format("{}.tsv", layer),
                          fmt::format("gene_id\tgene_name\t{}\t{}\nENSG00000001\tSox9\t3\t0\n"
                                      "ENSG00000002\tIns1\t1\t7\n",
                                      barcodeOf(0), barcodeOf(1)));
        }
        const Dataset data = importOf({scratch.path("spliced.tsv")}).data;
        QCOMPARE(data.geneNames, (Texts{"Sox9", "Ins1"}));
        QCOMPARE(data.spliced.values, (std::vector<float>{3, 1, 7}));
    }
};

VELOSCOPE_TEST(JoinsTest)
#include "joins_test.moc"
