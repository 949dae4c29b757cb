#include "core/io/counts/h5ad_reader.h"
#include "core/io/tables/columns.h"
#include "tests/core/io/import_support.h"

#include <set>

using namespace veloscope;
using namespace veloscope::test;
using namespace std::string_literals;

namespace {

/// Tells cells apart by their counts, which unlike their barcodes no file has changed.
std::pair<double, std::size_t> fingerprint(const Counts& layer, int cell) {
    const auto values = layer.rowValues(cell);
    return {std::inner_product(values.begin(), values.end(), layer.rowIndices(cell).begin(), 0.0), values.size()};
}

} // namespace

class RealFilesTest : public QObject {
    Q_OBJECT
private slots:
    void twoLoomsGetExactlyTheirLabels() {
        SKIP_WITHOUT_REAL_DATA();
        const Dataset pancreas = importOf({realData("pancreas.h5ad")}).data;
        std::map<std::pair<double, std::size_t>, int> original;
        for (int cell = 0; cell < pancreas.cellCount(); ++cell) {
            original.emplace(fingerprint(pancreas.spliced, cell), cell);
        }
        QCOMPARE(original.size(), 3696U);
        const auto folder = realData("two_samples");
        const Import read = importFiles(sortDroppedFiles({folder / "umap.csv", folder / "E15_A.loom",
                                                          folder / "metadata.csv", folder / "E15_B.loom"}),
                                        {}, {});
        QCOMPARE(read.data.cellCount(), 1500);
        QCOMPARE(std::set(read.data.geneNames.begin(), read.data.geneNames.end()).size(), 2000U);
        const Texts labels = labelsOf(read.data, "celltype");
        const Texts truth = labelsOf(pancreas, "clusters");
        int labelled = 0;
        for (int cell = 0; cell < 1500; ++cell) {
            const float x = read.data.embeddings.at(0).coordinates(cell, 0);
            QCOMPARE(std::isnan(x), labels.at(cell).empty());
            if (!labels[cell].empty()) {
                ++labelled;
                const int source = original.at(fingerprint(read.data.spliced, cell));
                QCOMPARE(labels[cell], truth[source]);
                VERIFY_NEAR(x, pancreas.embeddings[0].coordinates(source, 0), 1e-4);
                VERIFY_NEAR(findNamed(read.data.cellColumns, "S.Score")->numbers.at(cell),
                            findNamed(pancreas.cellColumns, "S_score")->numbers[source], 1e-4);
            }
        }
        QCOMPARE(labelled, 1400);
        VERIFY_MENTIONS(describe(read.report), "E15_A as -1_2: 735 matched");
        VERIFY_MENTIONS(describe(read.report), "E15_B as -1_1: 665 matched");
    }

    // The totals are those that h5py and SciPy give.
    void specimensLoad_data() {
        QTest::addColumn<int>("genes");
        QTest::addColumn<double>("spliced");
        QTest::addColumn<double>("unspliced");
        QTest::addColumn<QString>("reported");
        QTest::newRow("h5ad_int64_layers_spliced_equals_unspliced.h5ad")
            << 100 << 2575.00 << 2575.00 << "are identical";
        QTest::newRow("h5ad_v0.7_categories_velocity_dg50.h5ad") << 143 << 16182.24 << 4494.82 << "normalised counts";
        QTest::newRow("h5ad_v0.8plus_velocity_pancreas100.h5ad") << 200 << 64764.59 << 20075.64 << "normalised counts";
        QTest::newRow("starsolo_layout_mock") << 100 << 2575.00 << 2575.00 << "STARsolo";
        QTest::newRow("kb_lamanno_counts") << 17 << 90.00 << 90.00 << "kb lamanno";
        QTest::newRow("kb_nac") << 6 << 15051.00 << 2251.00 << "added to spliced";
        QTest::newRow("alevin_fry_usa_organoids") << 100 << 9514.89 << 2563.71 << "organoid18 (alevin-fry)";
    }
    void specimensLoad() {
        SKIP_WITHOUT_REAL_DATA();
        QFETCH(int, genes);
        QFETCH(double, spliced);
        QFETCH(double, unspliced);
        QFETCH(QString, reported);
        const Import read = importOf({realData("formats") / QTest::currentDataTag()});
        const auto total = [](const Counts& layer) {
            return std::accumulate(layer.values.begin(), layer.values.end(), 0.0);
        };
        QCOMPARE(read.data.geneCount(), genes);
        VERIFY_NEAR(total(read.data.spliced), spliced, 0.1);
        VERIFY_NEAR(total(read.data.unspliced), unspliced, 0.1);
        VERIFY_MENTIONS(describe(read.report), reported.toStdString());
    }

    void specimensWithoutLayersOpenWithOneAndAnnotate() {
        SKIP_WITHOUT_REAL_DATA();
        for (const auto& [name, cells] : {std::pair{"h5ad_modern_all_encodings.h5ad", 50},
                                          {"h5ad_pre07_compound_obs_pbmc68k.h5ad", 700},
                                          {"loom_v2_no_layers_L1_DRG.loom", 20}}) {
            const Dataset data = importOf({realData("formats") / name}).data;
            QCOMPARE(data.cellCount(), cells);
            QVERIFY(!data.hasUnspliced());
        }
        VERIFY_MENTIONS(importError({realData("formats/h5ad_v0.11.4_no_X.h5ad")}), "has no counts");

        const auto cellsOf = [](const char* name) {
            return readCellAnnotations(Hdf5Node::openFile(realData("formats") / name), {});
        };
        const Dataset old = cellsOf("h5ad_pre07_compound_obs_pbmc68k.h5ad");
        QCOMPARE(labelsOf(old, "bulk_labels").at(0), "CD14+ Monocyte"s);
        QCOMPARE(findNamed(old.cellColumns, "louvain")->colours.size(), 11U);
        VERIFY_NEAR(findNamed(old.embeddings, "X_pca")->coordinates(0, 1), 5.024914, 1e-5);
        QVERIFY(findNamed(cellsOf("h5ad_v0.7.0_lzf.h5ad").cellColumns, "cat_ordered")->ordered);
        QCOMPARE(labelsOf(cellsOf("h5ad_modern_all_encodings.h5ad"), "BoolNA").at(1), ""s);
    }

    void sixOrganoidsTakeTheirLabels() {
        SKIP_WITHOUT_REAL_DATA();
        const auto folder = realData("formats/alevin_fry_usa_organoids");
        const Import read = importOf({folder, folder / "DF_cell_types.txt"});
        QCOMPARE(read.report.annotations.at(0).samples.size(), 6U);
        for (const SampleMatch& sample : read.report.annotations[0].samples) {
            QCOMPARE(sample.tag, sample.sample + '.');
            QCOMPARE(sample.unmatched, 0);
        }
    }
};

VELOSCOPE_TEST(RealFilesTest)
#include "real_files_test.moc"
