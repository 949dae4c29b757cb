#include "core/data/statistics.h"
#include "core/pipeline/settings.h"
#include "tests/cli/program.h"
#include "tests/support/hdf5_difference.h"
#include "tests/support/registry.h"

#include <QRegularExpression>

using namespace veloscope;
using namespace veloscope::test;

class CommandsTest : public QObject {
    Q_OBJECT

    Program cli_;
    Outcome firstRun_;

    static QString stagesTimed(const Outcome& outcome) {
        QStringList stages;
        for (const auto& match : QRegularExpression("timing (\\w+) [0-9.]+\n").globalMatch(outcome.errors)) {
            stages.push_back(match.captured(1));
        }
        return stages.join(' ');
    }

private slots:
    void initTestCase() {
        VERIFY_DONE(cli_.run("simulate branching --cells 400 --genes 150 -o counts.h5ad"));
        firstRun_ = cli_.run("run counts.h5ad --genes 100 --threads 1 --timings -o project.h5ad");
        VERIFY_DONE(firstRun_);
    }

    void runReportsOnStandardError() {
        QCOMPARE(firstRun_.output, "");
        QVERIFY(firstRun_.errors.contains("400 cells"));
        QVERIFY(firstRun_.errors.contains("Trust in the direction"));
        QVERIFY2(!firstRun_.errors.contains('\r'), "Progress is only for a terminal.");
        QCOMPARE(stagesTimed(firstRun_),
                 "read quality screening cells layout graph edits lineages trends rates field sources bandwidth "
                 "latent_time ends walk fates fits clock write");
    }

    void threadsDoNotChangeAByte() {
        VERIFY_DONE(cli_.run("run counts.h5ad --genes 100 --threads 2 -o two.h5ad"));
        QVERIFY(cli_.read("two.h5ad") == cli_.read("project.h5ad"));
    }

    void theSeedDecidesTheSimulation() {
        VERIFY_DONE(cli_.run("simulate on-stage --seed 1 -o a.h5ad"));
        VERIFY_DONE(cli_.run("simulate on-stage --seed 1 -o b.h5ad"));
        VERIFY_DONE(cli_.run("simulate on-stage --seed 2 -o c.h5ad"));
        VERIFY_DONE(cli_.run("simulate on-stage --seed 1 --noise 0.7 -o d.h5ad"));
        QVERIFY(cli_.read("a.h5ad") == cli_.read("b.h5ad"));
        QVERIFY(cli_.read("a.h5ad") != cli_.read("c.h5ad"));
        QVERIFY(cli_.read("a.h5ad") != cli_.read("d.h5ad"));
    }

    void thePapersExamplesRunWithoutPreprocessing() {
        VERIFY_DONE(cli_.run("simulate on-stage -o on.h5ad"));
        VERIFY_DONE(cli_.run("run on.h5ad --stage on -o on-project.h5ad"));
        VERIFY_DONE(cli_.run("export on-project.h5ad --table genes -o genes.csv"));
        const Table genes = cli_.table("genes.csv");
        std::vector<double> truth = genes.numbers("true_gamma");
        std::ranges::transform(truth, genes.numbers("true_beta"), truth.begin(), std::divides());
        VERIFY_BETWEEN(pearson(genes.numbers("gamma_over_beta"), truth), 0.95, 1);
    }

    void aProjectAsInputRerunsOnlyWhatChanged() {
        const Outcome rerun = cli_.run("run project.h5ad --kappa 2 --timings -o rerun.h5ad");
        VERIFY_DONE(rerun);
        QCOMPARE(stagesTimed(rerun), "read sources bandwidth latent_time ends walk fates write");
        VERIFY_DONE(cli_.run("run counts.h5ad --genes 100 --kappa 2 -o direct.h5ad"));
        QCOMPARE(firstDifference(cli_.file("rerun.h5ad"), cli_.file("direct.h5ad")), "");
    }

    void attachingToAProjectRefitsOnlyIfItsNeighboursMove() {
        VERIFY_DONE(cli_.run("export project.h5ad --table cells -o cells.csv"));
        const Table cells = cli_.table("cells.csv");
        const auto writeHarmony = [&](const QString& first, const QString& second) {
            QString text = "cell,harmony_1,harmony_2\n";
            for (const QStringList& row : cells.rows) {
                text +=
                    row[0] + ',' + row[cells.header.indexOf(first)] + ',' + row[cells.header.indexOf(second)] + '\n';
            }
            cli_.write("harmony.csv", text.toUtf8());
        };
        writeHarmony("umap_1", "umap_2");
        const Outcome attached = cli_.run("run project.h5ad --annotate harmony.csv --timings -o attached.h5ad");
        VERIFY_DONE(attached);
        QCOMPARE(stagesTimed(attached), "read layout sources ends fates write");

        VERIFY_DONE(cli_.run("run attached.h5ad --representation X_harmony -o corrected.h5ad"));
        writeHarmony("umap_1", "true_time");
        const Outcome moved = cli_.run("run corrected.h5ad --annotate harmony.csv --timings -o moved.h5ad");
        VERIFY_DONE(moved);
        QVERIFY(moved.errors.contains("timing fits"));
    }

    void aTableListedBesideAProjectIsAttachedToIt() {
        VERIFY_DONE(cli_.run("export project.h5ad --table cells -o cells.csv"));
        cli_.write("labels.csv",
                   ("cell,kind\n" + cli_.table("cells.csv").texts("cell").join(",T\n") + ",B\n").toUtf8());
        VERIFY_DONE(cli_.run("run project.h5ad labels.csv -o listed.h5ad"));
        VERIFY_DONE(cli_.run("run project.h5ad --annotate labels.csv -o flagged.h5ad"));
        QVERIFY(cli_.read("listed.h5ad") == cli_.read("flagged.h5ad"));
    }

    void runSaysWhatItCannotApply() {
        const auto said = [&](const char* line) { return cli_.run(line).errors; };
        QVERIFY(said("run project.h5ad --ambiguous spliced -o same.h5ad").contains("--ambiguous does nothing"));
        QVERIFY(said("run project.h5ad counts.h5ad -o stacked.h5ad").contains("only its analysed cells and genes"));
        cli_.write("nameless.csv", "kind\n" + QByteArray("T\nB\n").repeated(200));
        QVERIFY(said("run project.h5ad --annotate nameless.csv -o same.h5ad").contains("--join-by-order"));
    }

    void hitWritesARowPerCell() {
        VERIFY_DONE(cli_.run("export project.h5ad --table cells -o cells.csv"));
        const Table cells = cli_.table("cells.csv");
        const QStringList names = cells.texts("cell");
        const std::vector<double> time = cells.numbers("true_time");
        const double late = quantile(time, 0.9);
        const auto first = std::ranges::min_element(time) - time.begin();
        cli_.write("taboo.txt", (names[first] + "\r\n").toUtf8());
        VERIFY_DONE(cli_.run({"hit", "project.h5ad", "--target", QString("true_time=%1..1e9").arg(late, 0, 'g', 17),
                              "--taboo", "@taboo.txt", "-o", "hit.csv"}));
        const Table hit = cli_.table("hit.csv");
        QCOMPARE(hit.header.join(','), "cell,reach_probability,conditional_time,exit_time");
        QCOMPARE(hit.texts("cell"), names);
        QCOMPARE(hit.rows[first].mid(1).join(','), "0,,0");
        QCOMPARE(hit.rows[std::ranges::max_element(time) - time.begin()].mid(1).join(','), "1,0,0");
        VERIFY_BETWEEN(spearman(hit.numbers("conditional_time"), time), -1, -0.8);
    }

    void bandwidthAndClusterTablesAreWritten() {
        VERIFY_DONE(cli_.run("export project.h5ad --table bandwidth -o curve.csv"));
        const std::vector<double> epsilons = cli_.table("curve.csv").numbers("epsilon");
        QVERIFY(epsilons.size() > 5 && std::ranges::is_sorted(epsilons));
        VERIFY_DONE(cli_.run("export project.h5ad --table clusters -o clusters.csv"));
        const Table clusters = cli_.table("clusters.csv");
        QCOMPARE(clusters.texts("from"), clusters.header.mid(1));
        VERIFY_DONE(cli_.run("export project.h5ad --table chances -o chances.csv"));
        const Table chances = cli_.table("chances.csv");
        QCOMPARE(chances.header, clusters.header);
        QCOMPARE(clusters.rows[0][1] + ' ' + chances.rows[0][1], "0 1");
    }

    void theManualHasEveryFlag() {
        const QString manual = cli_.read(QString::fromStdString((sourceFolder() / "docs/command-line.md").string()));
        QString help;
        for (const char* command : {"run", "hit", "export", "simulate"}) {
            help += cli_.run({command, "--help"}).output;
        }
        for (const Option& option : allOptions()) {
            QVERIFY(help.contains(QString::fromStdString("--" + std::string(option.key) + ' ')));
        }
        for (const auto& flag : QRegularExpression("--[a-z-]+").globalMatch(help)) {
            QVERIFY2(manual.contains(QRegularExpression(flag.captured() + "[` ]")), qPrintable(flag.captured()));
        }
        QVERIFY(cli_.run("--version").output.contains(QRegularExpression("^Veloscope \\d+\\.\\d+\\.\\d+\n$")));
    }

    void noQtOrVtkIsLinked() {
        QProcess ldd;
        ldd.start("ldd", {Program::path()});
        QVERIFY(ldd.waitForFinished());
        const QString libraries = ldd.readAllStandardOutput();
        QVERIFY(libraries.contains("libhdf5"));
        QVERIFY(!libraries.contains(QRegularExpression("libQt|libvtk|libX11|libGL")));
    }
};

VELOSCOPE_TEST(CommandsTest)
#include "commands_test.moc"
