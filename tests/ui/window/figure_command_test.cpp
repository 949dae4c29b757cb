#include "tests/ui/window/fixtures.h"
#include "ui/model/content/text.h"

#include <QImage>
#include <QProcess>

using namespace veloscope;
using namespace veloscope::test;

namespace {

struct Outcome {
    int status = -1;
    QString complaint;
};

/// Runs the shipped program with no display.
Outcome runProgram(const QStringList& arguments) {
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    for (const char* name : {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"}) {
        environment.remove(name);
    }
    QProcess program;
    program.setProcessEnvironment(environment);
    program.start(QCoreApplication::applicationDirPath() + "/../../bin/veloscope", arguments);
    const bool ended = program.waitForFinished(240000) && program.exitStatus() == QProcess::NormalExit;
    return {ended ? program.exitCode() : -1, program.readAllStandardError()};
}

} // namespace

class FigureCommandTest : public QObject {
    Q_OBJECT
private slots:
    void initTestCase() {
        Workbench bench;
        QVERIFY(analyse(bench, scratch_.counts()));
        bench.save(toPath(project_));
        QVERIFY(settle(bench));
    }

    void drawsTheViewsGenesAndSetsThatAreAskedFor() {
        const QString svg = fromPath(scratch_.path("way.svg"));
        const Outcome outcome =
            runProgram({project_, "--figure", "embedding,phase", "--gene", "gene3,Gene5", "--target", "clusters=Fate A",
                        "--taboo", "clusters=Fate B", "--title", "A & B", "-o", svg});
        QVERIFY2(outcome.status == 0, qPrintable(outcome.complaint));
        for (const char* text : {"A &amp; B", "Gene3", "Gene5", "Target", "Taboo"}) {
            QVERIFY2(contentOf(toPath(svg)).contains(text), text);
        }
    }

    void aPngHasTheSizeThatIsAskedFor() {
        const QString png = fromPath(scratch_.path("time.png"));
        QCOMPARE(runProgram({project_, "--figure", "embedding", "--color", "latent_time", "--width", "127", "--height",
                             "76.2", "--dpi", "100", "-o", png})
                     .status,
                 0);
        QCOMPARE(QImage(png).size(), QSize(500, 300));
    }

    void mistakesGiveAMessageAStatusAndNoFile_data() {
        QTest::addColumn<QStringList>("arguments");
        QTest::addColumn<int>("status");
        QTest::addColumn<QString>("cause");
        QTest::newRow("view") << QStringList{"--figure", "pie"} << 2 << "gene-time";
        QTest::newRow("no view") << QStringList() << 2 << "--figure";
        QTest::newRow("size") << QStringList{"--figure", "rates", "--dpi", "nan"} << 2 << "--dpi";
        QTest::newRow("gene") << QStringList{"--figure", "phase", "--gene", "Nope"} << 1 << "Nope";
        QTest::newRow("column") << QStringList{"--figure", "embedding", "--color", "x"} << 1 << "latent_time";
        QTest::newRow("no target") << QStringList{"--figure", "hitting"} << 1 << "--target";
        QTest::newRow("empty set") << QStringList{"--figure", "embedding", "--taboo", "latent_time=5..6"} << 1
                                   << "holds no cell";
    }

    void mistakesGiveAMessageAStatusAndNoFile() {
        QFETCH(QStringList, arguments);
        QFETCH(QString, cause);
        const Outcome outcome = runProgram(arguments << project_ << "-o" << fromPath(scratch_.path("none.pdf")));
        QTEST(outcome.status, "status");
        QVERIFY2(outcome.complaint.contains(cause), qPrintable(outcome.complaint));
        QVERIFY(!std::filesystem::exists(scratch_.path("none.pdf")));
    }

private:
    Scratch scratch_;
    QString project_ = fromPath(scratch_.path("project.h5ad"));
};

VELOSCOPE_TEST(FigureCommandTest)
#include "figure_command_test.moc"
