#include "core/pipeline/analysis.h"
#include "core/project/methods_text.h"
#include "core/project/tables.h"
#include "core/simulate/examples.h"
#include "tests/core/project/small_project.h"
#include "tests/support/registry.h"

using namespace veloscope;
using namespace veloscope::test;

class TablesTest : public QObject {
    Q_OBJECT

    Scratch scratch_;
    std::filesystem::path file_ = scratch_.path("table.csv");
    Project project_;

    [[nodiscard]] QString written() const { return QString::fromStdString(contentsOf(file_)); }

private slots:
    void initTestCase() { project_ = awkwardProject(); }

    void textStaysTextAndMissingValuesAreEmpty() {
        Project project = fiveCells();
        project.selections.saved = {{"late", {1}}};
        exportCells(project, file_, {});
        QCOMPARE(written(), "cell,type,'+age,set_late\n"
                            "plain,\"T, CD4\",0.5,FALSE\n"
                            "'=1+1,B,-2,TRUE\n"
                            "\"a,\"\"b\"\"\",T,,FALSE\n"
                            "'@at,,0.3333333333333333,FALSE\n"
                            "'-minus,-1,0.5,FALSE\n");
    }

    void hittingTimesHaveFourColumns() {
        Dataset data;
        data.cellNames = {"a", "b"};
        HittingTimes times;
        times.reachProbability = {1, 0};
        times.conditionalTime = {0, NAN};
        times.exitTime = {0, INFINITY};
        exportHittingTimes(data, times, file_);
        QCOMPARE(written(), "cell,reach_probability,conditional_time,exit_time\na,1,0,0\nb,0,,\n");
    }

    void clusterTimesRunFromRowToColumn() {
        Matrix<double> times(2, 2);
        times(0, 1) = 3.5;
        times(1, 0) = NAN;
        exportClusterTimes(categoricalColumn("type", std::vector<std::string>{"A", "=B"}), times, file_);
        QCOMPARE(written(), "from,'=B,A\n'=B,0,3.5\nA,,0\n");
    }

    void cellsHaveTimesSetsCoordinatesAndArrows() {
        exportCells(project_, file_, {});
        const QStringList lines = written().split('\n', Qt::SkipEmptyParts);
        const QStringList header = lines[0].split(',');
        QCOMPARE(lines.size(), project_.analysis.data().cellCount() + 1);
        const QStringList target = lines[1 + 5].split(',');
        const auto value = [&](const char* name) { return target.value(header.indexOf(name), "absent"); };
        QCOMPARE(value("target"), "TRUE");
        QCOMPARE(value("reach_probability"), "1");
        QCOMPARE(value("latent_time").toDouble(), project_.analysis.latent->times[5]);
        QCOMPARE(value("umap_2").toFloat(), project_.analysis.layout->umap->coordinates(5, 1));
        QVERIFY(value("velocity_umap_1").toDouble() != 0);
    }

    void genesHaveRatesWithIntervals() {
        const Analysis analysis = runAnalysis(startAnalysis(simulateExample("on-stage", {300, 10}, {})), {});
        exportGenes(analysis, file_);
        const QStringList lines = written().split('\n', Qt::SkipEmptyParts);
        const QStringList header = lines[0].split(',');
        const GeneFits& fits = *analysis.fits;
        QCOMPARE(lines.size(), std::ssize(fits) + 1);
        const auto fit = std::ranges::find_if(fits, &GeneFit::ok);
        QVERIFY(fit != fits.end());
        const QStringList row = lines[1 + (fit - fits.begin())].split(',');
        QCOMPARE(row[0].toStdString(), analysis.data().geneNames[fit->gene]);
        QCOMPARE(row[header.indexOf("fit_status")], "ok");
        QCOMPARE(row[header.indexOf("steady_ratio_hi")].toDouble(), fit->steadyRatio.high);
    }

    void resultsThatDoNotExistYetAreRefused() {
        QVERIFY(errorOf([&] { exportGenes(fiveCells().analysis, file_); }).contains("finish"));
        QVERIFY(errorOf([&] { exportBandwidth(fiveCells().analysis, file_); }).contains("finish"));
    }

    void methodsTextTellsTheSettingsUsed() {
        const std::string text = methodsText(project_);
        for (const char* part : {"seed 5", "arXiv:2306.05707", "Ambiguous counts were dropped.", "3 of 150 cells",
                                 "12 neighbours", "additive", "κ = 3.33333", "chosen by the user", "2 cells taboo"}) {
            QVERIFY2(text.find(part) != std::string::npos, part);
        }
        QVERIFY(text.find(programVersion()) != std::string::npos);
    }
};

VELOSCOPE_TEST(TablesTest)
#include "tables_test.moc"
