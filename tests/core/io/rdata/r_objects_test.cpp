#include "core/data/random.h"
#include "core/io/files/text.h"
#include "core/io/rdata/r_outline.h"
#include "tests/core/io/import_support.h"

#include <zstd.h>

using namespace veloscope;
using namespace veloscope::test;
using namespace std::string_literals;

namespace {

/// Words of R's serialisation, after a header of version 2.
std::string serialised(const std::vector<std::uint32_t>& words) {
    std::string bytes = "X\n\0\0\0\2\0\0\0\0\0\0\0\0"s;
    for (const std::uint32_t word : words) {
        for (const unsigned shift : {24, 16, 8, 0}) {
            bytes += static_cast<char>(word >> shift);
        }
    }
    return bytes;
}

std::string packed(const std::string& bytes) {
    std::string result(ZSTD_compressBound(bytes.size()), '\0');
    result.resize(ZSTD_compress(result.data(), result.size(), bytes.data(), bytes.size(), 1));
    return result;
}

} // namespace

class RObjectsTest : public QObject {
    Q_OBJECT
private slots:
    void readsCountsLabelsAndEmbeddings_data() {
        QTest::addColumn<QString>("file");
        for (const char* file : {"seurat3.rds", "seurat4.rds", "seurat4_plain.rds", "seurat5_split.rds",
                                 "workspace_bzip2.RData", "experiment_xz.rds"}) {
            QTest::newRow(file) << file;
        }
    }
    void readsCountsLabelsAndEmbeddings() {
        QFETCH(QString, file);
        const Dataset data = importOf({fixture("r/" + file.toStdString())}).data;
        const Dataset truth = fixtureTruth();
        QCOMPARE(data.cellNames, truth.cellNames);
        QCOMPARE(data.geneNames, truth.geneNames);
        QVERIFY(data.spliced == truth.spliced && data.unspliced == truth.unspliced);
        QCOMPARE(findNamed(data.cellColumns, "stage")->categories, (Texts{"stem", "middle", "β cell"}));
        const auto at = [&](const char* column, int cell) { return labelsOf(data, column).at(cell); };
        QCOMPARE((Texts{at("stage", 4), at("number", 35), at("text", 2), at("half", 0), at("half", 3), at("odd", 1)}),
                 (Texts{"middle", "36", "103", "", "1.5", "True"}));
        QCOMPARE(findNamed(data.embeddings, "X_umap")->coordinates(7, 1), -3.5F);
        if (!file.startsWith("experiment")) {
            QCOMPARE(findNamed(data.cellColumns, "ident")->categories, (Texts{"late", "early"}));
        }
    }

    void readsAListOfMatrices() {
        QVERIFY(importOf({fixture("r/matrices.rds")}).data.unspliced == fixtureTruth().unspliced);
    }

    void anObjectWithoutLayersAnnotatesALoomAndCanNarrowIt() {
        const Paths files{fixture("r/labels_only.rds"), fixture("version3.loom")};
        const Import all = importOf(files);
        QCOMPARE((std::pair(all.data.cellCount(), all.report.unlistedCells)), (std::pair(36, 6)));
        VERIFY_MENTIONS(describe(all.report), "--keep-listed");
        VERIFY_MENTIONS(describe(all.report), "X_umap has no coordinates for 6 cells");
        ImportOptions options;
        options.keepListed = true;
        const Dataset kept = importOf(files, {}, options).data;
        QCOMPARE(kept.cellCount(), 30);
        QCOMPARE(findNamed(kept.embeddings, "X_umap")->coordinates(0, 0), 1.5F);
        QCOMPARE(findNamed(kept.cellColumns, "ident")->categories, (Texts{"late", "early"}));
    }

    void attachesADataFrame() {
        QCOMPARE(labelsOf(importOf({fixture("nac")}, {fixture("r/frame.rds")}).data, "number").at(4), "5"s);
    }

    void givesTheLineOfRForWhatItCannotRead() {
        const Scratch scratch;
        VERIFY_MENTIONS(importError({fixture("r/delayed.rds")}), "lapply(assays(object), as, \"dgCMatrix\")");
        VERIFY_MENTIONS(importError({fixture("r/text.rds")}), "ascii = TRUE");
        VERIFY_MENTIONS(importError({scratch.write("a.qs", "\x0B\x0E\x0A\x0C....")}), "saveRDS(qs::qread(\"a.qs\")");
    }

    void refusesWhatIsPastTheLimits() {
        const Scratch scratch;
        const auto errorFor = [&](const std::string& bytes) { return importError({scratch.write("a.rds", bytes)}); };
        const auto nested = [](int depth) {
            std::vector<std::uint32_t> words;
            for (int level = 0; level < depth; ++level) {
                words.insert(words.end(), {19, 1}); // a list of one
            }
            words.push_back(254);
            return serialised(words);
        };
        VERIFY_MENTIONS(errorFor(nested(maxRNesting - 1)), "holds no counts");
        VERIFY_MENTIONS(errorFor(nested(maxRNesting)), "more than 1,000 deep");
        const std::string huge = serialised({14, 2'000'000'000}); // so many numbers
        VERIFY_MENTIONS(errorFor(huge), "cut short");
        VERIFY_MENTIONS(errorFor(packed(huge)), "would unpack to more than 256 MB");
    }

    void reportsProgressAndCanBeCancelled() {
        std::atomic<bool> cancelled = false;
        const Progress progress([&](std::string_view doing, double) { cancelled = doing == "reading the R file"; },
                                &cancelled);
        QVERIFY_THROWS_EXCEPTION(Cancelled, importFiles({{fixture("r/seurat4.rds")}, {}}, {}, progress));
    }

    void aFileCutAnywhereIsRefused() {
        const Scratch scratch;
        Random random(1);
        for (const char* name : {"seurat4.rds", "seurat4_plain.rds", "workspace_bzip2.RData", "experiment_xz.rds"}) {
            const std::string bytes = contentsOf(fixture("r/"s + name));
            for (int trial = 0; trial < 25; ++trial) {
                const int kept = 1 + random.below(static_cast<int>(bytes.size()) - 1);
                VERIFY_MENTIONS(importError({scratch.write(name, bytes.substr(0, kept))}), "Copy or download it again");
            }
        }
    }

    void aChangedByteGivesCountsOrAMessage() {
        const Scratch scratch;
        Random random(2);
        const std::string bytes = contentsOf(fixture("r/seurat4_plain.rds"));
        int refused = 0;
        for (int trial = 0; trial < 300; ++trial) {
            std::string changed = bytes;
            changed[random.below(static_cast<int>(bytes.size()))] = static_cast<char>(random.below(256));
            const std::string message = importError({scratch.write("a.rds", changed)});
            refused += message.empty() ? 0 : 1;
            VERIFY_MENTIONS(message, message.empty() ? "" : "a.rds");
        }
        QVERIFY(refused > 30 && refused < 300);
    }
};

VELOSCOPE_TEST(RObjectsTest)
#include "r_objects_test.moc"
