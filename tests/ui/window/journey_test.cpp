#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/pipeline/cell_sets.h"
#include "tests/ui/window/driver.h"
#include "ui/model/content/text.h"
#include "ui/panels/dialogs/export_dialog.h"

#include <QApplication>
#include <QClipboard>
#include <QLabel>
#include <QMenuBar>
#include <QTableView>
#include <QTextBrowser>

using namespace veloscope;
using namespace veloscope::test;

namespace {

struct Tissue {
    std::vector<std::filesystem::path> files;
    std::string start;
    std::string fate;
    std::string otherFate;
};

double meanOver(const std::vector<double>& values, const CellSet& cells) {
    std::vector<double> chosen;
    chosen.reserve(cells.size());
    for (const int cell : cells) {
        chosen.push_back(values[cell]);
    }
    return mean(chosen);
}

void findTheWay(Driver& user, const Tissue& tissue) {
    const Analysis& analysis = user.document.analysis();
    user.choose({"View", "Colour by", "Latent time"});
    QVERIFY(meanOver(analysis.walk->latentTime, cluster(analysis, tissue.start)) <
            meanOver(analysis.walk->latentTime, cluster(analysis, tissue.fate)));
    QCOMPARE(user.find<QLabel>("trust")->text(), "Trust: good");

    user.choose({"View", "Colour by", "Clusters"});
    user.choose({"Cells", "Clusters", toQt(tissue.fate), "Show the genes"});
    user.wait();
    const std::string driver = analysis.data().geneNames[user.bench.advisor.drivers()->genes.at(0).gene];
    QCOMPARE(user.find<QTableView>("genes")->model()->index(0, 0).data().toString(), toQt(driver));
    QCOMPARE(user.drawn()->genes.at(0)->name, driver);
    QVERIFY(user.find<QLabel>("fit-text")->text().contains("Steady ratio"));

    user.press("Lasso a target");
    user.lasso(user.boxAround(cluster(analysis, tissue.fate)));
    user.wait();
    const CellSet other = cluster(analysis, tissue.otherFate);
    user.press("Taboo lasso");
    user.lasso(user.boxAround(other));
    user.click("suggest-taboo");
    user.wait();
    QCOMPARE(user.document.view().colourBy, ColourBy::TabooGap);
    user.press("Accept");
    user.wait();
    QVERIFY(without(other, user.document.selections().taboo).size() < other.size() / 2);
    QCOMPARE(user.document.view().colourBy, ColourBy::ConditionalTime);

    const auto times = user.drawn()->hitting;
    QVERIFY(times != nullptr);
    const double epsilon = analysis.walk->epsilon;
    user.click("walk-step");
    QVERIFY(user.scene(ViewKind::Bandwidth)->isVisible());
    user.type("epsilon", QString::number(3 * epsilon));
    user.wait();
    VERIFY_NEAR(analysis.walk->epsilon / epsilon, 3, 1e-4);
    QVERIFY(user.drawn()->hitting != times);
}

void publish(Driver& user, const Scratch& scratch) {
    user.choose({"File", "Export figure"});
    auto* dialog = dynamic_cast<ExportDialog*>(user.front());
    user.click("phase");
    user.type("title", "Two panels");
    QVERIFY(waitUntil([&] { return !dialog->preview().isNull(); }));
    QVERIFY(dialog->preview().width() > 2 * dialog->preview().height());
    user.click("export");
    user.answerFileDialog(scratch.path("figure.svg"));
    user.wait();
    const QByteArray figure = contentOf(scratch.path("figure.svg"));
    QVERIFY(figure.contains("Two panels") && figure.contains(user.document.view().genes.at(0).c_str()));

    user.choose({"File", "Export table", "Cells"});
    user.answerFileDialog(scratch.path("cells.csv"));
    user.wait();
    QCOMPARE(contentOf(scratch.path("cells.csv")).count('\n'), user.document.analysis().data().cellCount() + 1);
    user.choose({"File", "Copy methods"});
    QVERIFY(QGuiApplication::clipboard()->text().contains("2306.05707"));
}

void travel(const Tissue& tissue, const Scratch& scratch) {
    Project left;
    {
        Driver user;
        user.drop(tissue.files);
        user.wait();
        user.bench.opener.accept();
        user.wait();
        QVERIFY(user.document.analysis().complete());
        findTheWay(user, tissue);
        QVERIFY(!QTest::currentTestFailed());
        publish(user, scratch);
        QTest::keyClick(user.scene(ViewKind::Embedding), Qt::Key_Plus);
        left = user.document.project();
        user.choose({"File", "Quit"});
        user.press("Save");
        user.answerFileDialog(scratch.path("project.h5ad"));
        QVERIFY(waitUntil([&] { return !user.window.isVisible(); }));
    }
    Driver user;
    bool refitted = false;
    QObject::connect(&user.document.runner(), &Runner::started, [&] { refitted = true; });
    user.press("project.h5ad");
    user.wait();
    QVERIFY(!refitted && !user.window.isWindowModified());
    QVERIFY(user.document.selections() == left.selections);
    QVERIFY(user.document.view() == left.view);
    QVERIFY(left.view.camera.zoom > 1 && user.scene(ViewKind::Embedding)->camera() == left.view.camera);
    QCOMPARE(user.document.analysis().walk->latentTime, left.analysis.walk->latentTime);
}

/// Some entry of the menu or of its submenus; null if it leads nowhere.
QAction* randomEntry(QWidget* menu, Random& random) {
    const QList<QAction*> entries = menu->actions();
    QAction* entry = entries[random.below(static_cast<int>(entries.size()))];
    const bool tooSlow = entry->text() == "Open e&xample" || entry->text() == "&Theme";
    if (!entry->isEnabled() || entry->objectName() == "quit" || tooSlow) {
        return nullptr;
    }
    if (entry->menu() == nullptr) {
        return entry;
    }
    emit entry->menu()->aboutToShow();
    return randomEntry(entry->menu(), random);
}

} // namespace

class JourneyTest : public QObject {
    Q_OBJECT
private slots:
    void fromSimulatedCountsToAFigureAndBack() {
        const Scratch scratch;
        travel({{scratch.counts()}, "Progenitor", "Fate A", "Fate B"}, scratch);
    }

    void fromTwoLoomsAndTheirTablesToAFigureAndBack() {
        SKIP_WITHOUT_REAL_DATA();
        const Scratch scratch;
        const std::filesystem::path folder = realData("two_samples");
        travel({{folder / "E15_A.loom", folder / "E15_B.loom", folder / "umap.csv", folder / "metadata.csv"},
                "Ductal",
                "Beta",
                "Alpha"},
               scratch);
    }

    void theTutorialAndItsPicturesAreCompiledIn() {
        const Scratch scratch;
        Driver user;
        user.choose({"Help", "Tutorial"});
        QTextDocument* page = user.window.findChild<QTextBrowser*>()->document();
        QVERIFY(page->toPlainText().contains("Target lasso"));
        int pictures = 0;
        for (const QTextFormat& format : page->allFormats()) {
            if (format.isImageFormat()) {
                const QUrl name = format.toImageFormat().name();
                QVERIFY2(!page->resource(QTextDocument::ImageResource, name).value<QImage>().isNull(),
                         qPrintable(name.path()));
                ++pictures;
            }
        }
        QVERIFY(pictures >= 3);
    }

    void randomActionsInAnyOrderKeepEveryPromise() {
        const Scratch scratch;
        const std::filesystem::path counts = scratch.counts();
        Driver user;
        Random random(qEnvironmentVariableIntValue("VELOSCOPE_TEST_SEED"));
        const auto anywhere = [&] { return QPoint(random.below(600), random.below(380)); };
        for (int step = 0; step < 300; ++step) {
            if (!user.document.isOpen() && user.bench.isIdle()) {
                user.drop({counts});
            }
            const int choice = random.below(20);
            if (choice < 4) {
                user.lasso(QRect(anywhere(), anywhere()), choice == 0 ? Qt::ShiftModifier : Qt::NoModifier);
            } else if (choice == 4) {
                user.rightClick(anywhere());
            } else if (choice == 5) {
                user.wait();
            } else if (QAction* entry = randomEntry(user.window.menuBar(), random)) {
                entry->trigger();
            }
            QTest::qWait(random.below(4));
            if (QWidget* menu = QApplication::activePopupWidget()) {
                if (QAction* entry = randomEntry(menu, random)) {
                    entry->trigger();
                }
                menu->close();
            }
            while (auto* dialog = qobject_cast<QDialog*>(user.front())) {
                const bool answerable = dialog->inherits("QInputDialog") || dialog->windowTitle().contains("range");
                dialog->done(answerable ? QDialog::Accepted : QDialog::Rejected);
            }
            QCOMPARE(brokenPromise(user.bench), "");
        }
    }
};

VELOSCOPE_TEST(JourneyTest)
#include "journey_test.moc"
