#include "core/data/statistics.h"
#include "core/project/cell_sets.h"
#include "tests/ui/window/driver.h"
#include "ui/model/content/embedding.h"
#include "ui/model/content/gene_content.h"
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
    user.click("lineages-step");
    user.press("Where do cells start and end?");
    user.wait();
    QVERIFY(user.drawn()->embedding->termini.size() >= 2);
    QVERIFY(meanOver(analysis.latent->times, cluster(analysis, tissue.start)) <
            meanOver(analysis.latent->times, cluster(analysis, tissue.fate)));
    QCOMPARE(user.find<QLabel>("trust")->text(), "Trust: good");

    user.choose({"View", "Colour by", "Clusters"});
    user.choose({"Cells", "Clusters", toQt(tissue.fate), "Show the genes"});
    user.wait();
    const std::string driver = analysis.data().geneNames[user.bench.advisor.drivers()->genes.at(0).gene];
    QCOMPARE(user.find<QTableView>("genes")->model()->index(0, 0).data().toString(), toQt(driver));
    QCOMPARE(user.drawn()->genes.at(0)->name, driver);
    QVERIFY(user.find<QLabel>("fit-text")->text().contains("Steady ratio"));

    user.wait();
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
    user.click("fates-step");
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
    QGuiApplication::clipboard()->clear();
    user.click("copy");
    QVERIFY(waitUntil([] { return !QGuiApplication::clipboard()->image().isNull(); }));
    QCOMPARE(QGuiApplication::clipboard()->image().width(), qRound(183 / millimetresPerInch * 600));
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
    QCOMPARE(user.document.analysis().latent->times, left.analysis.latent->times);
}

/// The entries of the menu and its submenus whose underlined letter is taken. It gathers the shortcuts on the way.
QStringList clashingKeys(QWidget* menu, QStringList& shortcuts) {
    QStringList clashes;
    QList<QKeySequence> letters;
    for (const QAction* entry : menu->actions()) {
        if (const QKeySequence letter = QKeySequence::mnemonic(entry->text()); !letter.isEmpty()) {
            if (letters.contains(letter)) {
                clashes << entry->text();
            }
            letters << letter;
        }
        if (!entry->shortcut().isEmpty()) {
            shortcuts << entry->shortcut().toString();
        }
        if (entry->menu() != nullptr) {
            emit entry->menu()->aboutToShow();
            clashes << clashingKeys(entry->menu(), shortcuts);
        }
    }
    return clashes;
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

    void theWholeWayByKeyboardAlone() {
        const Scratch scratch;
        Driver user;
        user.keys("Ctrl+O");
        user.answerFileDialog(scratch.counts());
        user.wait();
        user.keys("Ctrl+L");
        user.wait();
        QCOMPARE(user.drawn()->embedding->termini.size(), 3U);
        user.keys("Ctrl+T");
        user.wait();
        user.keys("Ctrl+B");
        user.wait();
        user.keys("Ctrl+Return, Ctrl+D");
        user.wait();
        QVERIFY(!user.document.selections().taboo.empty() && user.drawn()->hitting && user.bench.advisor.drivers());

        const double epsilon = user.document.analysis().walk->epsilon;
        user.keys("Ctrl+4, Left, Left");
        user.wait();
        VERIFY_NEAR(user.document.analysis().walk->epsilon / epsilon, 0.5, 0.01);
        const std::string strongest = user.document.view().genes.at(0);
        user.keys("F6, Down");
        QVERIFY(user.document.view().genes.at(0) != strongest);

        user.keys("Ctrl+S");
        user.answerFileDialog(scratch.path("project.h5ad"));
        user.wait();
        QVERIFY(!user.window.isWindowModified());
    }

    void noTwoEntriesOfAMenuShareAKey() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts());
        user.choose({"Cells", "Suggest targets"});
        user.wait();
        QStringList shortcuts;
        QCOMPARE(clashingKeys(user.window.menuBar(), shortcuts).join("; "), "");
        QVERIFY(shortcuts.size() > 20 && shortcuts.removeDuplicates() == 0);
    }
};

VELOSCOPE_TEST(JourneyTest)
#include "journey_test.moc"
