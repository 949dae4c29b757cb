#include "tests/core/io/import_support.h"
#include "tests/support/samples.h"

using namespace veloscope;
using namespace veloscope::test;

class OneLayerTest : public QObject {
    Q_OBJECT

    static bool isTheOneLayer(const Dataset& data) {
        return data.spliced == fixtureTruth().spliced && data.geneNames == fixtureTruth().geneNames &&
               !data.hasUnspliced();
    }

    /// As `cellranger count` leaves it. Returns the run's folder.
    static std::filesystem::path cellRangerRun(const Scratch& scratch, const std::string& name) {
        for (const std::string form : {"filtered", "raw"}) {
            const std::string stem = name + "/outs/" + form + "_feature_bc_matrix";
            copyFixture(scratch, "starsolo/Solo.out/Gene/filtered", stem);
            copyFixture(scratch, "cell_ranger_3.h5", stem + ".h5");
        }
        return scratch.path(name);
    }

private slots:
    void everyFormGivesTheSameCounts() {
        const Scratch scratch;
        const auto folder = copyFixture(scratch, "starsolo/Solo.out/Gene/filtered", "filtered_feature_bc_matrix");
        for (const auto& path : {fixture("cell_ranger_2.h5"), fixture("cell_ranger_3.h5"), fixture("counts_layer.h5ad"),
                                 folder, folder / "matrix.mtx.gz", folder / "barcodes.tsv.gz"}) {
            QVERIFY2(isTheOneLayer(importOf({path}).data), path.c_str());
        }
        QVERIFY(isTheOneLayer(
            importOf({folder / "barcodes.tsv.gz", folder / "features.tsv.gz", folder / "matrix.mtx.gz"}).data));
    }

    void saysWhatItLeftOutAndWhereItReadFrom() {
        VERIFY_MENTIONS(describe(importOf({fixture("cell_ranger_3.h5")}).report), "no genes: Antibody Capture");
        const Import scaled = importOf({fixture("scaled_with_raw.h5ad")});
        VERIFY_MENTIONS(describe(scaled.report), "raw slot");
        QCOMPARE(scaled.data.geneNames.front(), "Gene1");
        QCOMPARE(columnOf(denseOf(scaled.data.spliced), 0), columnOf(denseOf(fixtureTruth().spliced), 1));
    }

    void aSeuratObjectKeepsItsLabels() {
        const Dataset data = importOf({fixture("r/labels_only.rds")}).data;
        const Dataset truth = fixtureTruth();
        QVERIFY(!data.hasUnspliced() && findNamed(data.embeddings, "X_umap") != nullptr);
        QCOMPARE(labelsOf(data, "number").front(), "7");
        QCOMPARE(rowSums(data.spliced).front(), rowSums(truth.spliced)[6] + rowSums(truth.unspliced)[6]);
    }

    void aRunIsOneSampleHoweverManyFormsItHas() {
        const Scratch scratch;
        const auto run = cellRangerRun(scratch, "runs/day1");
        for (const auto& path : {run, run / "outs"}) {
            const Import read = importOf({path});
            QVERIFY(isTheOneLayer(read.data));
            VERIFY_MENTIONS(describe(read.report), "day1 (Cell Ranger)");
            VERIFY_MENTIONS(describe(read.report), "filtered_feature_bc_matrix.h5");
        }
        cellRangerRun(scratch, "runs/day2");
        const Import both = importOf({scratch.path("runs")});
        QCOMPARE(mapped<std::string>(both.report.samples, &SampleReport::name), (Texts{"day1", "day2"}));
    }

    void filesWithTheirSamplesPrefixAreStacked() {
        const Scratch scratch;
        for (const std::string sample : {"GSM1_ctrl_", "GSM2_treated_"}) {
            for (const std::string file : {"barcodes.tsv.gz", "features.tsv.gz", "matrix.mtx.gz"}) {
                copyFixture(scratch, "starsolo/Solo.out/Gene/filtered/" + file, sample + file);
            }
        }
        QCOMPARE(mapped<std::string>(importOf({scratch.path()}).report.samples, &SampleReport::name),
                 (Texts{"GSM1_ctrl", "GSM2_treated"}));
    }

    void layersBesideTheCountsComeFirst() {
        const Scratch scratch;
        const auto run = cellRangerRun(scratch, "day1");
        copyFixture(scratch, "version3.loom", "day1/velocyto/day1.loom");
        for (const auto& path : {run, run / "outs", run / "outs/filtered_feature_bc_matrix.h5",
                                 run / "outs/filtered_feature_bc_matrix", fixture("starsolo")}) {
            QVERIFY2(importOf({path}).data.unspliced == fixtureTruth().unspliced, path.c_str());
        }
        QVERIFY(importOf({fixture("counts_layer.h5ad"), fixture("version3.loom")}).data.hasUnspliced());
    }

    void samplesWithOneLayerAndWithTwoAreNotStacked() {
        VERIFY_MENTIONS(importError({fixture("cell_ranger_3.h5"), fixture("version3.loom")}),
                        "cell_ranger_3.h5 has no unspliced counts");
    }
};

VELOSCOPE_TEST(OneLayerTest)
#include "one_layer_test.moc"
