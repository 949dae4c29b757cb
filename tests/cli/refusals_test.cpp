#include "tests/cli/program.h"
#include "tests/support/registry.h"

#include <csignal>

using namespace veloscope::test;

class RefusalsTest : public QObject {
    Q_OBJECT

    Program cli_;

private slots:
    void initTestCase() {
        VERIFY_DONE(cli_.run("simulate branching --cells 200 --genes 80 -o counts.h5ad"));
        VERIFY_DONE(cli_.run("run counts.h5ad -o project.h5ad"));
        cli_.write("text.h5ad", "This is no HDF5 file.\n");
        cli_.write("short.h5ad", cli_.read("counts.h5ad").chopped(5000));
        cli_.write("short-project.h5ad", cli_.read("project.h5ad").chopped(5000));
        cli_.write("cells.xlsx", "PK\3\4");
        cli_.write("spliced.csv", "gene,a,b\ng1,1,2\ng2,3,4\n");
        cli_.write("unspliced.csv", "gene,a,b\ng1,1,0\ng2,0,1\n");
        cli_.write("names.txt", "nobody\n");
    }

    void oneMessageAndNoOutput_data() {
        QTest::addColumn<int>("status");
        QTest::addColumn<QString>("cause");
        const auto row = [](const char* line, int status, const char* cause) {
            QTest::newRow(line) << status << cause;
        };
        row(" ", 2, "run, hit, markers, export, compare, simulate");
        row("walk", 2, "walk");
        row("run counts.h5ad", 2, "--output");
        row("run -o out", 2, "INPUT");
        row("run counts.h5ad -o out --fast", 2, "--fast");
        row("run absent.h5ad -o out --stage sideways", 2, "auto or on or off or switch");
        row("run counts.h5ad -o out --genes 1.5", 2, "whole number");
        row("run counts.h5ad -o out --epsilon nan", 2, "epsilon");
        row("run counts.h5ad -o out --threads -1", 2, "--threads");
        row("run counts.h5ad -o out --sample-tag A", 2, "SAMPLE=TAG");
        row("hit project.h5ad -o out", 2, "--target");
        row("export project.h5ad --table chairs -o out", 2, "cells or genes");
        row("simulate nothing -o out", 2, "branching");
        row("run counts.h5ad -o out --lineage Transit>Nowhere", 1, "unknown cluster");
        row("run counts.h5ad -o out --lineage Transit", 1, "at least two clusters");
        row("run absent.h5ad -o out", 1, "absent.h5ad");
        row("run text.h5ad -o out", 1, "HDF5");
        row("run short.h5ad -o out", 1, "cut short");
        row("run counts.h5ad -o out --min-spliced 9999999", 1, "cells");
        row("run counts.h5ad -o out --min-shared 9999999", 1, "gene");
        row("run text.h5ad -o absent/out", 1, "folder does not exist");
        row("run counts.h5ad -o ./counts.h5ad", 1, "is an input");
        row("run counts.h5ad --annotate names.txt -o names.txt", 1, "is an input");
        row("run spliced.csv -o unspliced.csv", 1, "is an input");
        row("export project.h5ad --table genes -o project.h5ad", 1, "is an input");
        row("hit project.h5ad --target @names.txt -o names.txt", 1, "is an input");
        row("hit counts.h5ad --target a=b -o out", 1, "not a Veloscope project");
        row("hit short-project.h5ad --target a=b -o out", 1, "cut short");
        row("hit . --target a=b -o out", 1, "is a folder");
        row("hit absent.h5ad --target a=b -o out", 1, "Check its name");
        row("hit project.h5ad --target @counts.h5ad -o out", 1, "one name a line");
        row("hit project.h5ad --target @cells.xlsx -o out", 1, "as CSV");
        row("hit project.h5ad --target a=b -o out", 1, "latent_time");
        row("hit project.h5ad --target @names.txt -o out", 1, "nobody");
        row("hit project.h5ad --target latent_time=2..3 -o out", 1, "no cell");
        row("hit project.h5ad --target latent_time=0..1 --taboo latent_time=0..1 -o out", 1, "taboo");
    }

    void oneMessageAndNoOutput() {
        QFETCH(int, status);
        QFETCH(QString, cause);
        const QStringList before = cli_.files();
        const Outcome outcome = cli_.run(QTest::currentDataTag());
        QCOMPARE(outcome.status, status);
        QCOMPARE(outcome.errors.count("Error: "), 1);
        QVERIFY2(outcome.errors.section("Error: ", 1).contains(cause), qPrintable(outcome.errors));
        QVERIFY(!outcome.errors.contains("HDF5-DIAG"));
        QCOMPARE(cli_.files(), before);
    }

    void aSignalStopsTheRunAndLeavesTheEarlierFile() {
#ifdef Q_OS_WIN
        QSKIP("Windows has no signals to send.");
#else
        const Program cli;
        VERIFY_DONE(cli.run("simulate branching --cells 4000 --genes 500 -o counts.h5ad"));
        cli.write("out.h5ad", "earlier");
        for (const int signal : {SIGINT, SIGTERM}) {
            QProcess process;
            process.setReadChannel(QProcess::StandardError);
            cli.start(process, {"run", "counts.h5ad", "--threads", "1", "-o", "out.h5ad"});
            QVERIFY(process.waitForReadyRead()); // the import report: the analysis is about to start
            QCOMPARE(kill(static_cast<pid_t>(process.processId()), signal), 0);
            QVERIFY(process.waitForFinished());
            QCOMPARE(process.exitCode(), 128 + signal);
            QVERIFY(process.readAll().endsWith("Stopped. Nothing was written.\n"));
            QCOMPARE(cli.read("out.h5ad"), "earlier");
            QCOMPARE(cli.files().size(), 2);
        }
#endif
    }
};

VELOSCOPE_TEST(RefusalsTest)
#include "refusals_test.moc"
