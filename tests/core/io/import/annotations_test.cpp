#include "core/data/barcodes.h"
#include "core/io/files/text.h"
#include "core/io/import/cell_matching.h"
#include "core/io/tables/columns.h"
#include "tests/core/io/import_support.h"

using namespace veloscope;
using namespace veloscope::test;
using namespace std::string_literals;

namespace {

struct CellList {
    Texts names;
    Texts samples;

    CellList& add(const std::string& sample, const std::string& prefix, int first, int count,
                  const std::string& suffix) {
        for (int i = first; i < first + count; ++i) {
            names.push_back((prefix + barcodeOf(i)).append(suffix));
            samples.push_back(sample);
        }
        return *this;
    }
};

CellMatching matchLists(const CellList& cells, const CellList& rows,
                        const std::map<std::string, std::string>& tags = {}) {
    return matchCells({cells.names, cells.samples}, {rows.names, {}}, tags);
}

} // namespace

class AnnotationsTest : public QObject {
    Q_OBJECT
private slots:
    void matchesBarcodesUnderAnyPrefixAndSuffix() {
        const CellList cells = CellList().add("s", "sample:", 0, 50, "x");
        for (const auto& [prefix, suffix] : {std::pair("", "-1"), {"F1_", "-1"}, {"", "_01"}, {"", ".1"}, {"", ""}}) {
            const CellMatching matching = matchLists(cells, CellList().add("", prefix, 10, 50, suffix));
            QCOMPARE(matching.matched, 40);
            QCOMPARE(matching.rowOfCell[12], 2);
        }
        QCOMPARE(splitCellName("plate1:A01.bam").barcode, "A01"s);
        QCOMPARE(splitCellName("s_AACGTGAT_AAACATCG-1").barcode, "AACGTGATAAACATCG"s);
    }

    void neverShortensABarcode() {
        QCOMPARE(matchLists(CellList().add("s", "", 0, 50, ""), CellList().add("", "", 0, 50, "AC")).matched, 0);
    }

    void pairsSamplesWithSuffixesByOverlap() {
        // Barcodes 95 to 99 are in both samples.
        const CellList cells = CellList().add("A", "bam_T851Q:", 0, 100, "").add("B", "bam_K2:", 95, 100, "");
        const CellList rows = CellList().add("", "", 95, 100, "-1_1").add("", "", 0, 100, "-1_2");
        const CellMatching matching = matchLists(cells, rows);
        for (int cell = 0; cell < 200; ++cell) {
            QCOMPARE(matching.rowOfCell[cell], (cell + 100) % 200);
        }
        QCOMPARE(matching.tagOf.at("A"), "-1_2"s);
        QCOMPARE(matchLists(cells, rows, {{"A", "_1"}, {"B", "_2"}}).matched, 10);
    }

    void chanceOverlapIsNoMatch() {
        QCOMPARE(matchLists(CellList().add("A", "A:", 0, 100, "x"), CellList().add("", "", 97, 100, "-1")).matched, 0);
        // The second sample of an aggregation still ends in -1, like the rows of the first.
        const CellMatching matching = matchLists(CellList().add("B", "", 97, 100, "-1"),
                                                 CellList().add("", "", 0, 100, "-1").add("", "", 97, 100, "-2"));
        QCOMPARE(matching.rowOfCell[0], 100);
    }

    void platesWithTheSameBarcodesNeedNamesOrAChoice() {
        const CellList cells = CellList().add("plate1", "plate1:", 0, 96, "").add("plate10", "plate10:", 0, 96, "");
        QCOMPARE(
            matchLists(cells, CellList().add("", "plate10_", 0, 96, "").add("", "plate1_", 0, 96, "")).rowOfCell[0],
            96);
        const CellList numbered = CellList().add("", "", 0, 96, "_1").add("", "", 0, 90, "_2");
        const CellMatching undecided = matchLists(cells, numbered);
        QCOMPARE(undecided.matched, 0);
        QCOMPARE(undecided.undecidedSamples, (Texts{"plate1", "plate10"}));
        QCOMPARE(matchLists(cells, numbered, {{"plate1", "_2"}, {"plate10", "_1"}}).matched, 186);
        const CellMatching onlyOne = matchLists(cells, CellList().add("", "plate10_", 0, 96, ""));
        QCOMPARE((std::pair(onlyOne.matched, onlyOne.rowOfCell[0])), (std::pair(96, -1)));
    }

    void aBareBarcodeInTwoSamplesGoesToNeither() {
        const CellMatching matching = matchLists(CellList().add("A", "A:", 0, 100, "").add("B", "B:", 98, 100, ""),
                                                 CellList().add("", "", 0, 198, ""));
        QCOMPARE((std::pair(matching.matched, matching.contested)), (std::pair(196, 4)));
    }

    void onePooledRunMayHaveSeveralPrefixes() {
        QCOMPARE(matchLists(CellList().add("run", "", 0, 100, ""),
                            CellList().add("", "ctrl_", 0, 60, "").add("", "stim_", 60, 40, ""))
                     .matched,
                 100);
    }

    void joinsAnEmbeddingFromRByBarcode() {
        Scratch scratch;
        const auto table = scratch.write(
            "e.csv", tableOf("\"\",\"tSNE_1\",\"tSNE_2\",\"PC_1\",\"PC_2\",\"cluster\"", 30, [](int row) {
                const std::string cell = std::to_string(35 - row);
                return '"' + barcodeOf(35 - row) + "-1\"," + cell + ",0.5,1,2," + std::to_string(row % 12);
            }));
        const Import read = importOf({fixture("nac")}, {table});
        QCOMPARE(read.report.annotations[0].added, (Texts{"cluster", "X_pca", "X_tsne"}));
        const Matrix<float>& tsne = findNamed(read.data.embeddings, "X_tsne")->coordinates;
        QCOMPARE(tsne(20, 0), 20.0F);
        QVERIFY(std::isnan(tsne(5, 1)));
        QCOMPARE(findNamed(read.data.cellColumns, "cluster")->categories.at(10), "10"s); // not after "1"
        VERIFY_MENTIONS(describe(read.report), "30 matched, 6 not, such as " + barcodeOf(0));
    }

    void namesPlainCoordinatesAfterTheirFile() {
        Scratch scratch;
        const auto line = [](int row) { return barcodeOf(row) + "-1,0.5," + std::to_string(row); };
        const auto table =
            scratch.write("t-SNE-Projection.csv", tableOf("Barcode,X Coordinate,Y Coordinate", 36, line));
        const Import read = importOf({fixture("nac")}, {table});
        QCOMPARE(read.report.annotations[0].added, Texts{"X_tsne"});
        QCOMPARE(read.data.embeddings.at(0).coordinates(7, 1), 7.0F);
    }

    void saysWhenATableEndsMidRow() {
        Scratch scratch;
        const std::string text = tableOf("cell,type,day", 20, [](int row) { return barcodeOf(row) + ",Beta,3"; });
        const auto notesOn = [&](const std::string& table) {
            return importOf({fixture("nac")}, {scratch.write("t.csv", table)}).report.annotations[0].notes;
        };
        QCOMPARE(notesOn(text), Texts());
        VERIFY_MENTIONS(listed(notesOn(text.substr(0, text.size() - 4))), "cut short");
    }

    void saysWhenAChosenTagIsNotUsed() {
        Scratch scratch;
        const auto table =
            scratch.write("t.csv", tableOf("cell,type", 36, [](int row) { return barcodeOf(row) + "_1,T"; }));
        ImportOptions options;
        options.sampleTags = {{"nac", "_7"}, {"nak", "_1"}};
        const std::string report = describe(importOf({fixture("nac")}, {table}, options).report);
        VERIFY_MENTIONS(report, "not used for nac");
        VERIFY_MENTIONS(report, "no sample \"nak\"");
    }

    void joinsByOrderOnlyWhenAsked() {
        Scratch scratch;
        const auto line = [](int row) { return std::to_string(row + 1) + ',' + std::to_string(row) + ".5,2"; };
        const auto table = scratch.write("umap.csv", tableOf(",V1,V2", 36, line));
        const Import waiting = importOf({fixture("fry")}, {table});
        QVERIFY(waiting.report.annotations[0].awaitsJoinByOrder && waiting.report.needsDecision &&
                waiting.data.embeddings.empty());
        ImportOptions options;
        options.joinByOrder = true;
        QCOMPARE(findNamed(importOf({fixture("fry")}, {table}, options).data.embeddings, "X_umap")->coordinates(7, 0),
                 7.5F);
        VERIFY_MENTIONS(
            importError({fixture("fry")}, {scratch.write("short.csv", tableOf(",V1,V2", 35, line))}, options),
            "no column of cell names");
    }

    void showsNamesFromBothSidesWhenNothingMatches() {
        Scratch scratch;
        const auto table =
            scratch.write("t.csv", tableOf("cell,type", 36, [](int row) { return barcodeOf(row + 500) + ",T"; }));
        const std::string message = importError({fixture("nac")}, {table});
        VERIFY_MENTIONS(message, barcodeOf(500));
        VERIFY_MENTIONS(message, barcodeOf(0));
        VERIFY_MENTIONS(importError({fixture("nac"), table}), "taken for annotations");
    }

    void findsNamesInAnyColumnAndSamplesInAnother() {
        Scratch scratch;
        const auto table = scratch.write("t.csv", tableOf("type,orig.ident,barcode", 72, [](int row) {
                                             return (row < 36 ? "B,nac," : "T,fry,") + barcodeOf(row % 36);
                                         }));
        const Texts types = labelsOf(importOf({fixture("fry"), fixture("nac")}, {table}).data, "type");
        QCOMPARE((Texts{types.at(0), types.at(35), types.at(36)}), (Texts{"T", "T", "B"}));
    }

    void takesOnlyLabelsAndEmbeddingsFromAnH5ad() {
        Scratch scratch;
        const Dataset few = selectCells(fixtureTruth(), std::vector{8, 3, 4});
        const Import read = importOf({writePair(scratch, "few", few)}, {fixture("csr_gzip.h5ad")});
        QVERIFY(read.data.spliced == few.spliced);
        QCOMPARE(labelsOf(read.data, "stage"), (Texts{"β cell", "stem", "middle"}));
        QCOMPARE(read.data.cellColumns[0].colours.at(0), "#112233"s);
        QCOMPARE(read.data.embeddings.at(0).coordinates(0, 0), 2.0F);
        VERIFY_MENTIONS(describe(read.report), "Most cells of this file have no counts");
    }

    void fillsGapsAndKeepsWhatDisagrees() {
        Scratch scratch;
        Dataset data = fixtureTruth();
        const auto attach = [&](int first, const std::string& label) {
            const auto line = [&](int row) { return barcodeOf(first + row) + ',' + label; };
            ImportReport report;
            attachAnnotations(data, Paths{scratch.write("t.csv", tableOf("cell,type", 18, line))}, {}, report);
            return report.annotations.at(0);
        };
        attach(0, "T");
        attach(18, "B");
        QCOMPARE(data.cellColumns.size(), 1U);
        VERIFY_MENTIONS(attach(0, "NK").notes.at(0), "type_before");
        QCOMPARE(
            (Texts{labelsOf(data, "type")[0], labelsOf(data, "type_before")[0], labelsOf(data, "type_before")[20]}),
            (Texts{"NK", "T", "B"}));
    }

    void aCellListedTwiceCountsOnlyIfItsRowsAgree() {
        Scratch scratch;
        const std::string text = tableOf("cell,type", 36, [](int row) { return barcodeOf(row) + ",M\xFCller"; }) +
                                 '\n' + barcodeOf(0) + ",M\xFCller\n" + barcodeOf(1) + ",rod\n";
        const Import read = importOf({fixture("nac")}, {scratch.write("t.csv", text)});
        QCOMPARE((Texts{labelsOf(read.data, "type")[0], labelsOf(read.data, "type")[1]}), (Texts{"Müller", ""}));
        VERIFY_MENTIONS(describe(read.report), "Windows-1252");
    }
};

VELOSCOPE_TEST(AnnotationsTest)
#include "annotations_test.moc"
