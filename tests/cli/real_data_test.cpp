#include "tests/cli/program.h"
#include "tests/support/registry.h"

#include <QMap>

using namespace veloscope::test;

class RealDataTest : public QObject {
    Q_OBJECT

    Program cli_;

    static QString real(const char* name) {
        return QString::fromStdString(std::filesystem::absolute(realData(name)).string());
    }

private slots:
    void initTestCase() { SKIP_WITHOUT_REAL_DATA(); }

    void thePancreasIsTheSameOnOneAndTwoThreads() {
        VERIFY_DONE(cli_.run({"run", real("pancreas.h5ad"), "--threads", "1", "-o", "one.h5ad"}));
        VERIFY_DONE(cli_.run({"run", real("pancreas.h5ad"), "--threads", "2", "-o", "two.h5ad"}));
        QVERIFY(cli_.read("one.h5ad") == cli_.read("two.h5ad"));
        VERIFY_DONE(cli_.run("export one.h5ad --table genes -o genes.csv"));
        QVERIFY(cli_.table("genes.csv").texts("fit_status").count("ok") >= 200);
    }

    void twoLoomsTakeTheirTables() {
        VERIFY_DONE(cli_.run({"run", real("two_samples/E15_A.loom"), real("two_samples/E15_B.loom"), "--annotate",
                              real("two_samples/umap.csv"), "--annotate", real("two_samples/metadata.csv"),
                              "--no-layers", "-o", "samples.h5ad"}));
        VERIFY_DONE(cli_.run("export samples.h5ad --table cells -o cells.csv"));
        const Table cells = cli_.table("cells.csv");
        QCOMPARE(cells.rows.size(), 1500);
        QMap<QString, QString> truth; // BARCODE-1_2 is sample A, and BARCODE-1_1 is B
        for (const QString& line : QString(cli_.read(real("two_samples/metadata.csv"))).split('\n').mid(1)) {
            const QString name = line.section(';', 0, 0);
            truth[(name.endsWith("_2") ? "E15_A:" : "E15_B:") + name.section('-', 0, 0) + 'x'] =
                line.section(';', 1, 1);
        }
        const QStringList names = cells.texts("cell");
        const QStringList samples = cells.texts("sample");
        const QStringList labels = cells.texts("celltype");
        QMap<QString, int> labelled;
        for (qsizetype cell = 0; cell < labels.size(); ++cell) {
            QCOMPARE(labels[cell], truth.value(names[cell]));
            labelled[samples[cell]] += labels[cell].isEmpty() ? 0 : 1;
        }
        QCOMPARE(labelled, (QMap<QString, int>{{"E15_A", 735}, {"E15_B", 665}}));
    }

    void drawnLineagesPartTheMarrowsFates() {
        VERIFY_DONE(cli_.run(
            {"run", real("truth/bonemarrow_mouse_tf.h5ad"), "--no-layers", "-o", "marrow.h5ad", "--seed", "1",
             "--lineage", "Multipotent progenitor>Pre-Erythroblasts stage>Erythroblasts stage1>Erythroblasts stage2",
             "--lineage", "Multipotent progenitor>Mpo+ Neutrophils>Neutrophils", "--lineage",
             "Multipotent progenitor>Monocyte"}));
        VERIFY_DONE(cli_.run("export marrow.h5ad --table cells -o cells.csv"));
        VERIFY_DONE(cli_.run("export marrow.h5ad --table fates -o fates.csv"));
        const QStringList clusters = cli_.table("cells.csv").texts("clusters");
        const Table fates = cli_.table("fates.csv");
        VERIFY_DONE(cli_.run("export marrow.h5ad --table lineages -o lineages.csv"));
        const Table lineages = cli_.table("lineages.csv");
        const QStringList joints = lineages.texts("from") + lineages.texts("to");
        QCOMPARE(QSet(joints.begin(), joints.end()).size(), lineages.rows.size() + 1); // a tree, as it was drawn
        for (const char* fate : {"Erythroblasts stage2", "Neutrophils", "Monocyte"}) {
            double own = 0;
            for (qsizetype cell = 0; const double chance : fates.numbers(fate)) {
                own += clusters[cell++] == fate && chance > 0.5 ? 1 : 0;
            }
            VERIFY_BETWEEN(own / static_cast<double>(clusters.count(fate)), 0.8, 1);
        }
    }

    void betaDrawnBackwardsIsDisputed() {
        const Outcome outcome = cli_.run(
            {"run", real("pancreas.h5ad"), "--no-layers", "--lineage", "Beta>Pre-endocrine", "-o", "back.h5ad"});
        QVERIFY(outcome.status == 0 && outcome.errors.contains("is disputed"));
        VERIFY_DONE(cli_.run("export back.h5ad --table lineages -o lineages.csv"));
        const Table lineages = cli_.table("lineages.csv");
        QCOMPARE(lineages.texts("disputed").value(lineages.texts("from_cluster").indexOf("Beta")), "TRUE");
    }

    void oneLayerWithoutAStartIsRefused() {
        const Outcome outcome = cli_.run({"run", real("formats/h5ad_modern_all_encodings.h5ad"), "-o", "none.h5ad"});
        QCOMPARE(outcome.status, 1);
        QVERIFY(outcome.errors.contains("unspliced"));
        QVERIFY(!cli_.files().contains("none.h5ad"));
    }
};

VELOSCOPE_TEST(RealDataTest)
#include "real_data_test.moc"
