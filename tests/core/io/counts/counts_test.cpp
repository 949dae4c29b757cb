#include "core/data/random.h"
#include "core/io/counts/csv_matrix.h"
#include "core/io/counts/droplets.h"
#include "core/io/counts/matrix_market.h"
#include "core/io/import/layer_scale.h"
#include "tests/core/io/import_support.h"

#include <fmt/format.h>

using namespace veloscope;
using namespace veloscope::test;

namespace {

constexpr std::string_view marketBanner = "%%MatrixMarket matrix coordinate real general\n";

Counts parseMarket(const std::string& body, bool transpose = false) {
    return MatrixMarket(TextBlocks("m.mtx", std::string(marketBanner) + body)).read(transpose, {}).front();
}

/// Counts of cells of different sizes, with `change` applied to each count and its cell's total.
Counts madeCounts(const std::function<double(double count, double total)>& change) {
    Random random(4);
    Counts layer;
    layer.columns = 60;
    for (int cell = 0; cell < 50; ++cell) {
        std::vector<double> counts(layer.columns);
        const double size = random.uniform(0.5, 2);
        std::ranges::generate(counts, [&] { return std::floor(size * std::exp(random.normal())); });
        for (int gene = 0; gene < layer.columns; ++gene) {
            if (counts[gene] > 0) {
                layer.append(
                    gene, static_cast<float>(change(counts[gene], std::accumulate(counts.begin(), counts.end(), 0.0))));
            }
        }
        layer.endRow();
    }
    return layer;
}

} // namespace

class CountsTest : public QObject {
    Q_OBJECT
private slots:
    void matrixMarketMatchesADenseSum() {
        Random random(5);
        for (int round = 0; round < 50; ++round) {
            Matrix<float> dense(1 + random.below(8), 1 + random.below(8));
            const int entries = random.below(30);
            std::string body = fmt::format("% comment\n{} {} {}   \n", dense.rows(), dense.columns(), entries);
            for (int k = 0; k < entries; ++k) { // in any order, with zeros and repeats
                const int row = random.below(dense.rows());
                const int column = random.below(dense.columns());
                const float value = static_cast<float>(random.below(5)) / 2;
                dense(row, column) += value;
                body += fmt::format("{} {}\t{}\r\n", row + 1, column + 1, value);
            }
            QVERIFY(parseMarket(body) == toSparse(dense));
            QVERIFY(parseMarket(body, true) == transposed(toSparse(dense)));
        }
    }

    void refusesDamagedMatrixMarket() {
        const auto messageFor = [](const std::string& body) { return errorOf([&] { parseMarket(body); }); };
        VERIFY_MENTIONS(messageFor("2 2 2\n1 1 1\n"), "has 1 of the 2 entries");
        VERIFY_MENTIONS(messageFor("2 2 1\n1 1 1\n2 2 1\n"), "more than the 1");
        VERIFY_MENTIONS(messageFor("2 2 1\n0 1 1\n"), "line 3");
        VERIFY_MENTIONS(messageFor("2 2 2\n1 1 1\n2 1"), "line 4 should have 3 numbers");
        VERIFY_MENTIONS(messageFor("2 2 900000000000\n1 1 1\n"), "too small");
        VERIFY_MENTIONS(messageFor("3000000000 2 1\n1 1 1\n"), "limits");
        VERIFY_MENTIONS(messageFor("nan 2 1\n"), "rows, columns and entries");
    }

    void namesWhatIsWrongWithAFolder() {
        Scratch scratch;
        const auto star = copyFixture(scratch, "starsolo/Solo.out/Velocyto/filtered", "star");
        std::filesystem::resize_file(star / "spliced.mtx.gz", 300);
        VERIFY_MENTIONS(importError({star}), "spliced.mtx.gz is cut short");
        std::filesystem::remove(star / "barcodes.tsv.gz");
        VERIFY_MENTIONS(importError({star}), "list of barcodes");
        std::filesystem::remove(star / "unspliced.mtx.gz");
        VERIFY_MENTIONS(importError({star}), "no unspliced matrix");
        const auto nac = copyFixture(scratch, "nac");
        scratch.write("nac/counts_filtered/cells_x_genes.barcodes.txt", "ACGT\n");
        VERIFY_MENTIONS(importError({nac}), "lists 1 barcode");
        const auto fry = copyFixture(scratch, "fry");
        scratch.write("fry/alevin/quants_mat_cols.txt", "a\nb\nc\n");
        VERIFY_MENTIONS(importError({fry}), "USA mode");
    }

    void aSquareMatrixIsTakenAsItsToolWritesIt() {
        Scratch scratch;
        for (const char* layer : {"spliced", "unspliced"}) {
            for (const char* tool : {"star", "kb"}) {
                scratch.write(fmt::format("{}/{}.mtx", tool, layer), std::string(marketBanner) + "2 2 1\n1 2 7\n");
            }
            scratch.write(fmt::format("kb/{}.barcodes.txt", layer), "first\nsecond\n");
            scratch.write(fmt::format("kb/{}.genes.txt", layer), "a\nb\n");
        }
        scratch.write("star/barcodes.tsv", "first\nsecond\n");
        scratch.write("star/features.tsv", "a\nb\n");
        QCOMPARE(importOf({scratch.path("star")}).data.cellNames, Texts{"second"});
        const Import kb = importOf({scratch.path("kb")});
        QCOMPARE(kb.data.cellNames, Texts{"first"});
        VERIFY_MENTIONS(describe(kb.report), "are identical");
    }

    void dropsEmptyDropletsOfAnUnfilteredMatrix() {
        Scratch scratch;
        std::string barcodes;
        std::string entries = "1 6000 5000\n";
        for (int barcode = 1; barcode <= 6000; ++barcode) { // every 50th is a cell
            barcodes += fmt::format("b{}\n", barcode);
            entries += barcode > 5000
                           ? ""
                           : fmt::format("1 {} {}\n", barcode, barcode % 50 == 0 ? 1000 + barcode : 1 + barcode % 4);
        }
        scratch.write("raw/barcodes.tsv", barcodes);
        scratch.write("raw/features.tsv", "a\n");
        scratch.write("raw/spliced.mtx", std::string(marketBanner) + entries);
        scratch.write("raw/unspliced.mtx", std::string(marketBanner) + "1 6000 1\n1 2500 300\n");
        const Import chosen = importOf({scratch.path()});
        QCOMPARE(chosen.data.cellCount(), 100);
        QCOMPARE(chosen.report.samples[0].droppedBarcodes, 5900);
        QVERIFY(chosen.report.needsDecision);
        ImportOptions options;
        options.minBarcodeCounts = 0;
        QCOMPARE(importOf({scratch.path()}, {}, options).data.cellCount(), 5000);
        options.minBarcodeCounts = 100000;
        VERIFY_MENTIONS(importError({scratch.path()}, {}, options), "Lower the count threshold");
        VERIFY_MENTIONS(importError({fixture("csr_gzip.h5ad")}, {}, options), "Lower the count threshold");
        QCOMPARE(barcodeThreshold(std::vector<double>(6000, 40), {}), 0.0); // small cells are still cells
    }

    void aCsvMatrixLongerThanOneBlockKeepsItsRows() {
        Scratch scratch;
        const std::string padding(4000, ' ');
        std::string text = "gene,a,b\r\n";
        for (int row = 0; row < 1500; ++row) {
            text += fmt::format("g{},{}{},0\r\n", row, padding, row + 1);
        }
        const NamedMatrix matrix = readCsvMatrix(TextBlocks(scratch.write("m.csv", text)), {});
        QCOMPARE(matrix.values.rows, 1500);
        QCOMPARE(std::accumulate(matrix.values.values.begin(), matrix.values.values.end(), 0.0), 1500 * 1501 / 2.0);
        VERIFY_MENTIONS(errorOf([&] { readCsvMatrix(TextBlocks(scratch.write("m.csv", text + "g,1,x")), {}); }),
                        "Line 1502");
    }

    void tellsThousandsFromFractions() {
        using Values = std::vector<float>;
        const auto valuesOf = [](const char* text) { return readCsvMatrix(TextBlocks("m", text), {}).values.values; };
        QCOMPARE(valuesOf("gene\ta\tb\ng1\t1,234\t5\ng2\t0\t12\n"), (Values{1234, 5, 12}));
        QCOMPARE(valuesOf("gene;a;b\ng1;5;0\ng2;2.000;12\n"), (Values{5, 2000, 12}));
        QCOMPARE(valuesOf("gene;a;b\ng1;1,125;5\ng2;3;0,5\n"), (Values{1.125, 5, 3, 0.5}));
        QCOMPARE(valuesOf("gene\ta\tb\ng1\t1.000\t5.000\ng2\t0.000\t2.125\n"), (Values{1, 5, 2.125}));
        QCOMPARE(valuesOf("gene,a,b\ng1,1.125,5\ng2,0,12\n"), (Values{1.125, 5, 12}));
        Scratch scratch;
        scratch.write("unspliced.csv", "gene;a;b\ng1;1;0\ng2;0;1\n");
        const auto file = scratch.write("spliced.csv", "gene;a;b\ng1;1.234;5\ng2;0;12\n");
        VERIFY_MENTIONS(describe(importOf({file}).report), "read as thousands");
    }

    void asksWhichWayRoundAnUnclearMatrixIs() {
        Scratch scratch;
        const auto file = scratch.write("spliced.csv", ",p1,p2,p3\nq1,1,2,3\nq2,4,5,6\n");
        scratch.write("unspliced.csv", ",p1,p2,p3\nq1,1,0,0\nq2,0,1,1\n");
        const Import guessed = importOf({file});
        QVERIFY(guessed.report.orientationGuessed && guessed.report.needsDecision);
        QCOMPARE(guessed.data.cellCount(), 3);
        ImportOptions options;
        options.matrixRows = MatrixRows::Cells;
        QCOMPARE(importOf({file}, {}, options).data.cellNames, (Texts{"q1", "q2"}));
        scratch.write("spliced.csv", ",P1,P2,P3\nq1,1,2,3\nq2,4,5,6\n");
        VERIFY_MENTIONS(importError({file}), "names like \"P1\", the other like \"p1\"");
        scratch.write("spliced.csv", "1,2,3\n1,5,6\n1,0,0\n");
        VERIFY_MENTIONS(importError({file}), "needs the names");
    }

    void tellsRawFromNormalisedFromLogged() {
        const auto scaleOf = [](const std::function<double(double, double)>& change) {
            return detectScale(madeCounts(change), {}).scale;
        };
        Random random(6);
        QCOMPARE(scaleOf([](double n, double) { return n; }), LayerScale::Raw);
        QCOMPARE(scaleOf([&](double n, double) { return random.below(4) == 0 ? n - 1.0 / 3 : n; }), LayerScale::Raw);
        QCOMPARE(scaleOf([](double n, double total) { return 1e4 * n / total; }), LayerScale::Normalised);
        QCOMPARE(scaleOf([](double n, double total) { return 10 * n / total; }),
                 LayerScale::Normalised); // as small as logarithms
        QCOMPARE(scaleOf([](double n, double total) { return std::log1p(1e4 * n / total); }), LayerScale::Logged);
        QCOMPARE(scaleOf([](double n, double total) { return std::log1p(80 * n / total); }), LayerScale::Logged);
        QCOMPARE(scaleOf([](double n, double) { return std::log2(1 + n); }), LayerScale::Logged);
    }

    void noticesCellsThatWereNotNormalisedWithTheOthers() {
        Counts mixed = madeCounts([](double n, double total) { return 1e4 * n / total; });
        QVERIFY(!detectScale(mixed, {}).partlyRaw);
        const Counts raw = madeCounts([](double n, double) { return n; });
        std::copy_n(raw.values.begin(), raw.offsets[raw.rows / 2], mixed.values.begin());
        QVERIFY(detectScale(mixed, {}).partlyRaw);
    }

    void sharedReadsInNearlyEmptyDropletsAreNoLogarithms() {
        Random random(7);
        Counts layer;
        layer.columns = 2;
        for (int droplet = 0; droplet < 2000; ++droplet) {
            layer.append(0, 1);
            layer.append(1, static_cast<float>(droplet % 5 < 2 ? random.uniform(1, 3) : 2));
            layer.endRow();
        }
        QCOMPARE(detectScale(layer, {}).scale, LayerScale::Raw);
    }

    void unlogsEachLayerOnItsOwnUnlessOverruled() {
        Scratch scratch;
        for (const double base : {std::exp(1.0), 2.0, 10.0}) {
            Dataset logged = fixtureTruth();
            for (float& value : logged.spliced.values) {
                value = static_cast<float>(std::log1p(value) / std::log(base));
            }
            const auto file = writePair(scratch, "logged", logged);
            const Import read = importOf({file});
            QVERIFY(read.data.spliced == fixtureTruth().spliced && read.data.unspliced == fixtureTruth().unspliced);
            QVERIFY(read.report.needsDecision);
            VERIFY_MENTIONS(describe(read.report), "logarithms (undone), unspliced: raw counts");
            ImportOptions options;
            options.scale = LayerScale::Normalised;
            QVERIFY(importOf({file}, {}, options).data.spliced == logged.spliced);
        }
    }
};

VELOSCOPE_TEST(CountsTest)
#include "counts_test.moc"
