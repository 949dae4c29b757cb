#include "core/data/parallel.h"
#include "core/io/files/text.h"
#include "core/io/import/add_samples.h"
#include "core/io/tables/columns.h"
#include "tests/core/io/import_support.h"

#include <QFileInfo>

using namespace veloscope;
using namespace veloscope::test;
using namespace std::string_literals;

class ImportTest : public QObject {
    Q_OBJECT
private slots:
    void everyFormGivesTheSameCounts_data() {
        QTest::addColumn<bool>("hasSymbols");
        for (const char* form :
             {"csr_gzip.h5ad", "csc_lzf.h5ad", "dense_blosc.h5ad", "unsorted_zstd.h5ad", "odd_types_zstd.h5ad",
              "nac_checksum.h5ad", "nullable.h5ad", "anndata_0_6.h5ad", "anndata_0_7.h5ad", "from_seurat.h5ad",
              "version2.loom", "version3.loom", "starsolo", "old_starsolo", "nac", "csv/by_cell_spliced.csv",
              "csv/unspliced_by_gene.tsv", "csv/german_spliced.csv"}) {
            QTest::newRow(form) << true;
        }
        QTest::newRow("lamanno") << false;
        QTest::newRow("fry") << false;
    }
    void everyFormGivesTheSameCounts() {
        QFETCH(bool, hasSymbols);
        const Dataset truth = fixtureTruth();
        const Import read = importOf({fixture(QTest::currentDataTag())});
        QVERIFY(read.data.spliced == truth.spliced);
        QVERIFY(read.data.unspliced == truth.unspliced);
        QCOMPARE(read.data.cellCount(), truth.cellCount());
        for (int cell = 0; cell < truth.cellCount(); ++cell) {
            VERIFY_MENTIONS(read.data.cellNames[cell], truth.cellNames[cell]);
        }
        QCOMPARE(read.data.geneNames[7], hasSymbols ? "Gene7"s : "ENSX00007"s);
        QCOMPARE(read.report.samples.at(0).splicedScale, LayerScale::Raw);
    }

    void keepsCategoryOrderColoursAndEmbeddings() {
        for (const char* form :
             {"csr_gzip.h5ad", "csc_lzf.h5ad", "nullable.h5ad", "anndata_0_6.h5ad", "anndata_0_7.h5ad"}) {
            const Import read = importOf({fixture(form)});
            const Column& stage = read.data.cellColumns.at(0);
            QCOMPARE(stage.categories, (Texts{"stem", "middle", "β cell"}));
            QCOMPARE(stage.colours, (Texts{"#112233", "#445566", "#778899"}));
            QCOMPARE(stage.codes.at(4), 1);
            QCOMPARE(read.data.embeddings.at(0).name, "X_umap"s);
            QCOMPARE(read.data.embeddings.at(0).coordinates(6, 1), -3.0F);
            QVERIFY(!read.report.needsDecision);
        }
    }

    void readsNullableColumns() {
        const Dataset data = importOf({fixture("nullable.h5ad")}).data;
        const Texts reads = labelsOf(data, "reads");
        const Texts doublet = labelsOf(data, "doublet");
        QCOMPARE((Texts{reads.at(0), reads.at(9), doublet.at(0), doublet.at(1), doublet.at(2)}),
                 (Texts{"", "9", "", "True", "False"}));
    }

    void readsLoomAttributes() {
        for (const char* form : {"version2.loom", "version3.loom"}) {
            const Dataset data = importOf({fixture(form)}).data;
            QCOMPARE(labelsOf(data, "stage").at(2), "β cell"s);
            QCOMPARE(findNamed(data.geneColumns, "gene_ids")->text(3), "ENSX00003"s);
            QCOMPARE(data.embeddings.at(0).name, "X_tsne"s);
            QCOMPARE(data.embeddings.at(0).coordinates(6, 0), 1.5F);
        }
    }

    void mendsWhatAConversionFromSeuratBroke() {
        const Import read = importOf({fixture("from_seurat.h5ad")});
        QCOMPARE(findNamed(read.data.cellColumns, "seurat_clusters")->categories, (Texts{"0", "1", "2"}));
        QVERIFY(findNamed(read.data.geneColumns, "_index") == nullptr);
        QVERIFY(findNamed(read.data.embeddings, "umap_harmony") != nullptr);
        VERIFY_MENTIONS(listed(read.report.geneNameCandidates), "ensembl");
        ImportOptions options;
        options.geneNameColumn = "ensembl";
        const Dataset renamed = importOf({fixture("from_seurat.h5ad")}, {}, options).data;
        QCOMPARE(renamed.geneNames[2], "ENSX00002"s);
        QVERIFY(findNamed(renamed.geneColumns, "_index") == nullptr);
        options.geneNameColumn = "symbols";
        VERIFY_MENTIONS(importError({fixture("from_seurat.h5ad")}, {}, options), "no column \"symbols\"");
    }

    void ambiguousCountsGoWhereTheyAreSent() {
        const auto total = [](const Counts& layer) {
            return std::accumulate(layer.values.begin(), layer.values.end(), 0.0);
        };
        const Dataset truth = fixtureTruth();
        for (const char* form : {"nac", "nac_checksum.h5ad"}) {
            QVERIFY(importOf({fixture(form)}).report.needsDecision); // cells or nuclei?
            ImportOptions options;
            options.ambiguous = AmbiguousCounts::Drop;
            const double ambiguous = total(truth.spliced) - total(importOf({fixture(form)}, {}, options).data.spliced);
            QVERIFY(ambiguous > 100);
            options.ambiguous = AmbiguousCounts::ToUnspliced;
            const Import nuclei = importOf({fixture(form)}, {}, options);
            QCOMPARE(total(nuclei.data.unspliced), total(truth.unspliced) + ambiguous);
            QVERIFY(!nuclei.report.needsDecision);
            VERIFY_MENTIONS(listed(nuclei.data.provenance), "added to the unspliced");
            options.ambiguous = AmbiguousCounts::ToSpliced;
            for (const char* dropping : {"version3.loom", "starsolo", "old_starsolo"}) {
                QCOMPARE(total(importOf({fixture(dropping)}, {}, options).data.spliced),
                         total(truth.spliced) + ambiguous);
            }
        }
    }

    void anyFileOfAFolderIsEnough() {
        for (const char* folder : {"starsolo", "old_starsolo", "lamanno", "nac", "fry"}) {
            Paths files;
            for (const auto& entry : std::filesystem::recursive_directory_iterator(fixture(folder))) {
                const Import read = importOf({entry.path()});
                QVERIFY2(read.data.spliced == fixtureTruth().spliced, entry.path().c_str());
                QCOMPARE(read.report.samples.at(0).name, std::string(folder));
                files.push_back(entry.path());
            }
            QCOMPARE(importOf(files).report.samples.size(), 1U);
        }
    }

    void prefersFilteredCellsAndStacksTheSamplesOfAFolder() {
        Scratch scratch;
        copyFixture(scratch, "starsolo", "a");
        copyFixture(scratch, "old_starsolo/Velocyto/raw", "a/Solo.out/Velocyto/raw");
        copyFixture(scratch, "nac", "b");
        const Import read = importOf({scratch.path()});
        QCOMPARE(read.report.samples.size(), 2U);
        QCOMPARE(read.report.samples[0].droppedBarcodes, 0);
        QCOMPARE(findNamed(read.data.cellColumns, "sample")->categories, (Texts{"a", "b"}));
    }

    void aBarcodeInTwoSamplesIsTwoCells() {
        const Import read = importOf({fixture("csr_gzip.h5ad"), fixture("fry")});
        QCOMPARE(read.data.cellCount(), 72);
        QCOMPARE(read.data.cellNames[37], "fry:" + barcodeOf(1));
        QCOMPARE(read.data.geneNames, fixtureTruth().geneNames); // paired by id
        QVERIFY(selectRows(read.data.spliced, std::vector{41}) == selectRows(fixtureTruth().spliced, std::vector{5}));
        const Column* stage = findNamed(read.data.cellColumns, "stage");
        QCOMPARE(stage->categories, (Texts{"stem", "middle", "β cell"}));
        QCOMPARE(stage->colours.size(), 3U);
        QVERIFY(isMissing(*stage, 40));
        QVERIFY(read.data.embeddings.empty());
        VERIFY_MENTIONS(describe(read.report), "cannot be compared");
    }

    void addedSamplesFollowCellsThatStayAsTheyWere() {
        const Import two = addSamples(fixtureTruth(), "old", {fixture("nac")}, {}, {});
        QCOMPARE(two.report.samples.size(), 1U);
        QCOMPARE((Texts{two.data.cellNames[1], two.data.cellNames[37]}), (Texts{barcodeOf(1), "nac:" + barcodeOf(1)}));

        const Dataset three = addSamples(two.data, "unused", {fixture("nac")}, {}, {}).data;
        QCOMPARE(Texts(three.cellNames.begin(), three.cellNames.begin() + 72), two.data.cellNames);
        QCOMPARE(three.cellColumns.size(), 1U);
        QCOMPARE(three.cellColumns[0].categories, (Texts{"old", "nac", "nac-1"}));
        const Texts samples = labelsOf(three, "sample");
        QCOMPARE((Texts{samples.at(35), samples.at(36), samples.at(72)}), (Texts{"old", "nac", "nac-1"}));
        QVERIFY(selectRows(three.unspliced, std::vector{5, 41, 77}) ==
                selectRows(fixtureTruth().unspliced, std::vector{5, 5, 5}));
        QCOMPARE(three.provenance,
                 (Texts{"Ambiguous counts were added to the spliced counts.", "3 samples were stacked."}));
    }

    void stacksOnTheGenesThatSamplesShare() {
        Scratch scratch;
        Dataset other = fixtureTruth();
        std::swap(other.geneNames[0], other.geneNames[1]);
        other.geneNames[9] = "Xist";
        const Import read = importOf({fixture("csr_gzip.h5ad"), writePair(scratch, "other", other)});
        QCOMPARE(read.data.geneCount(), 9);
        std::vector<int> second = allIndices(72);
        second.erase(second.begin(), second.begin() + 36);
        QVERIFY(selectColumns(selectRows(read.data.spliced, second), std::vector{0}) ==
                selectColumns(other.spliced, std::vector{1}));
        VERIFY_MENTIONS(describe(read.report), "Only the 9");
        VERIFY_MENTIONS(importError({fixture("fry"), writePair(scratch, "other", other)}), "no gene in common");
    }

    void repeatedSymbolsStayApartAndTakeNoRealName() {
        Scratch scratch;
        Dataset data = fixtureTruth();
        data.geneNames[0] = data.geneNames[1] = "SNORD113";
        data.geneNames[2] = "SNORD113-1";
        const Dataset read = importOf({writePair(scratch, "a", data)}).data;
        QCOMPARE(Texts(read.geneNames.begin(), read.geneNames.begin() + 3),
                 (Texts{"SNORD113", "SNORD113-2", "SNORD113-1"}));
        QVERIFY(read.spliced == data.spliced);
    }

    void sortsDroppedFiles() {
        Scratch scratch;
        const auto table = scratch.write("unspliced_share.csv", "cell,share\n" + barcodeOf(0) + ",0.2\n");
        const Paths dropped{table, fixture("version3.loom"), fixture("nac/counts_filtered/cells_x_genes.barcodes.txt"),
                            "absent"};
        QCOMPARE(sortDroppedFiles(dropped).annotations, Paths{table});
        QCOMPARE(labelsOf(importOf({table, fixture("nac")}).data, "share").at(0), "0.2"s);
        VERIFY_MENTIONS(importError({table}), "not one of a pair");
    }

    void twoGivenMatricesAreOnePairWhateverLiesBesideThem() {
        const Import read = importOf({fixture("csv/by_cell_spliced.csv"), fixture("csv/unspliced_by_gene.tsv")});
        QVERIFY(read.data.unspliced == fixtureTruth().unspliced);
    }

    void saysWhatToDoWithOtherFormats() {
        Scratch scratch;
        VERIFY_MENTIONS(importError({scratch.write("pbmc.rds", "data")}), "saveRDS()");
        VERIFY_MENTIONS(importError({scratch.write("pbmc.cloupe", "{}")}), "Loupe Browser");
        VERIFY_MENTIONS(importError({scratch.write("store/.zgroup", "{}").parent_path()}), "read_zarr");
        VERIFY_MENTIONS(importError({fixture("nac")}, {scratch.write("labels.xlsx", "PK\3\4")}), "as CSV");
        VERIFY_MENTIONS(importError({scratch.write("text.h5ad", "hello")}), "not an HDF5 file");
        VERIFY_MENTIONS(importError({scratch.write("empty.loom", "")}), "is empty");
        VERIFY_MENTIONS(importError({scratch.path("absent.h5ad")}), "does not exist");
        VERIFY_MENTIONS(importError({scratch.write("old/alevin/quants_mat.gz", "\1\2").parent_path()}), "--use-mtx");

        VERIFY_MENTIONS(importError({fixture("bzip2.h5ad")}), "bzip2 (HDF5 filter 307)");
    }

    void aLockedFolderIsNotCalledEmpty() {
        Scratch scratch;
        const auto folder = copyFixture(scratch, "nac");
        std::filesystem::permissions(folder, std::filesystem::perms::none);
        const bool locked = !QFileInfo(folder).isReadable();
        const std::string message = importError({folder});
        std::filesystem::permissions(folder, std::filesystem::perms::owner_all);
        if (!locked) {
            QSKIP("This user may read every folder.");
        }
        VERIFY_MENTIONS(message, "permission");
    }

    void doesNotDependOnThreadsAndCanBeCancelled() {
        const std::atomic<bool> cancelled = true;
        for (const char* form : {"dense_blosc.h5ad", "version2.loom", "nac"}) {
            const ThreadLimit one(1);
            QVERIFY(importOf({fixture(form)}).data.spliced == fixtureTruth().spliced);
            QVERIFY_THROWS_EXCEPTION(Cancelled, importFiles({{fixture(form)}, {}}, {}, Progress({}, &cancelled)));
        }
    }
};

VELOSCOPE_TEST(ImportTest)
#include "import_test.moc"
