#include "core/data/name_lists.h"
#include "core/io/anndata/h5ad_writer.h"
#include "tests/support/lineage_scores.h"
#include "tests/ui/window/driver.h"
#include "ui/model/content/embedding.h"
#include "ui/model/content/gene_content.h"

#include <QApplication>

using namespace veloscope;
using namespace veloscope::test;

class LineageWindowTest : public QObject {
    Q_OBJECT

    static Dataset twoFates() { return simulateExample("branching", {900, 300, 1}, {}); }

    static void open(Driver& user, const Scratch& scratch, const Dataset& data) {
        writeDataset(data, scratch.path("counts.h5ad"), {});
        user.open(scratch.path("counts.h5ad"));
    }

    static QPoint middleOf(const Driver& user, const char* name) {
        const CellSet cells = cluster(user.document.analysis(), name);
        const QPoint centre = user.boxAround(cells).center();
        return std::ranges::min(
            mapped<QPoint>(cells,
                           [&](int cell) { return user.scene(ViewKind::Embedding)->positionOf(cell).toPoint(); }),
            {}, [&](QPoint place) { return (place - centre).manhattanLength(); });
    }

    static Verdict verdictOf(const Driver& user, const char* name) {
        const Analysis& analysis = user.document.analysis();
        const CellSet cells = cluster(analysis, name);
        return analysis.lineages->verdictAt(cells[cells.size() / 2]);
    }

    /// Opens the menu of the line that runs through the cluster.
    static void chooseOnLine(Driver& user, const char* name, const QString& entry) {
        for (const int cell : cluster(user.document.analysis(), name)) {
            user.rightClick(user.scene(ViewKind::Embedding)->positionOf(cell).toPoint());
            QWidget* menu = QApplication::activePopupWidget();
            if (menu->objectName() == "line-menu") {
                user.chooseIn(menu, {entry});
                user.wait();
                return;
            }
            menu->close();
        }
        throw Error("No line runs through the cluster.");
    }

private slots:
    void aStrokeAgainstTheCountsIsDisputedUntilItIsUndone() {
        const Scratch scratch;
        Driver user;
        open(user, scratch, twoFates());
        user.press("Edit the lineages");
        user.wait();
        user.drag({middleOf(user, "Fate A"), middleOf(user, "Early A")});
        user.wait();
        QVERIFY(user.message("guide").contains("disputed"));
        QVERIFY(std::ranges::any_of(user.drawn()->embedding->lineages.segments, [](const SegmentLine& line) {
            return line.source == SegmentSource::Drawn && line.verdict.disputed;
        }));
        user.keys("Ctrl+Z");
        user.wait();
        QVERIFY(!user.message("guide").contains("disputed") && verdictOf(user, "Fate A").hasEvidence());
    }

    void clustersThatAreClickedInTurnMakeALineage() {
        const Scratch scratch;
        Driver user;
        open(user, scratch, twoFates());
        user.keys("L");
        user.wait();
        for (const char* name : {"Transit", "Early B", "Fate B"}) {
            QTest::mouseClick(user.scene(ViewKind::Embedding), Qt::LeftButton, {}, middleOf(user, name));
        }
        user.wait();
        QCOMPARE(user.message("guide").section('.', 0, 0), "Transit → Early B → Fate B");
        user.press("Finish");
        user.wait();
        QCOMPARE(user.document.settings().lineageEdits.at(0).labels,
                 (std::vector<std::string>{"Transit", "Early B", "Fate B"}));
        QVERIFY(verdictOf(user, "Fate B").hasEvidence());
        QCOMPARE(user.document.analysis().fates->ends.size(), 2U);
    }

    void aLineIsChangedFromItsMenuAndASelectionGetsABranch() {
        const Scratch scratch;
        Driver user;
        open(user, scratch, twoFates());
        const auto ends = [&] { return namesIn(user.document.analysis().fates->ends); };
        user.keys("L");
        user.wait();
        chooseOnLine(user, "Fate B", "Cut it here");
        QCOMPARE(user.document.analysis().lineages->skeleton.islandCount(), 2);
        user.choose({"Edit", "Lineages", "Discard my edits"});
        user.wait();
        chooseOnLine(user, "Fate B", "Reverse it");
        QVERIFY(verdictOf(user, "Fate B").disputed);
        chooseOnLine(user, "Fate B", "Remove it");
        QCOMPARE(ends(), std::vector<std::string>{"Fate A"});
        user.document.chooseCells(SetRole::Selection, cluster(user.document.analysis(), "Fate B"));
        user.wait();
        user.choose({"Edit", "Lineages", "Add a branch to the selection"});
        user.wait();
        QCOMPARE(ends().size(), 2U);
        QCOMPARE(std::ranges::count(ends(), "Fate B"), 1);
    }

    void oneLayerAsksForTheStartAndDrawsNoVelocity() {
        const Scratch scratch;
        Driver user;
        open(user, scratch, withOneLayer(twoFates()));
        QVERIFY(user.message("guide").contains("Where do the cells start?"));
        QCOMPARE(user.drawn()->embedding->lineages.segments.size(), 3U);
        user.press("Choose the start ▾");
        QWidget* starts = QApplication::activePopupWidget();
        user.chooseIn(starts, {"In a cluster", "Progenitor"});
        starts->close();
        user.wait();
        QCOMPARE(user.document.analysis().fates->ends.size(), 2U);
        QVERIFY(!user.message("guide").contains("velocity"));
        QVERIFY(user.document.view().flow == FlowStyle::None && !user.scene(ViewKind::Phase)->isVisible());
        for (const ViewInfo& view : allViews) {
            const QAction* action = user.window.findChild<QAction*>(QString::fromUtf8(view.name));
            QVERIFY(action == nullptr || !showsKinetics(kindOf(view)) || !action->isVisible());
        }

        user.keys("Ctrl+7");
        user.wait();
        QCOMPARE(user.scene(ViewKind::Trends)->content()->genes.at(0)->traces.size(), 3U);
        user.keys("Ctrl+9");
        user.wait();
        user.rightClick({1, 1}, ViewKind::Heatmap);
        user.chooseIn(QApplication::activePopupWidget(), {"Show my own genes"});
        user.type("cascade-genes", "gene7 Gene3");
        user.wait();
        QCOMPARE(user.drawn()->of(ViewKind::Heatmap)->problem, "");
        std::vector<std::string> genes = user.drawn()->of<Cascade>()->genes;
        std::ranges::sort(genes);
        QCOMPARE(genes, (std::vector<std::string>{"Gene3", "Gene7"}));
    }

    void aGeneWithoutUnsplicedCountsHasATrend() {
        const Scratch scratch;
        Dataset data = twoFates();
        const int gene =
            data.spliced.indices[std::ranges::max_element(data.spliced.values) - data.spliced.values.begin()];
        for (std::size_t k = 0; k < data.unspliced.values.size(); ++k) {
            data.unspliced.values[k] *= data.unspliced.indices[k] == gene ? 0 : 1;
        }
        Driver user;
        open(user, scratch, data);
        user.document.editView([&](ViewState& view) { view.genes = {data.geneNames[gene]}; });
        user.keys("Ctrl+7");
        user.wait();
        const GeneContent& drawn = *user.scene(ViewKind::Trends)->content()->genes.at(0);
        QVERIFY(drawn.name == data.geneNames[gene] && drawn.traces.size() == 3 && !drawn.traces[0].band.empty());
    }
};

VELOSCOPE_TEST(LineageWindowTest)
#include "lineage_window_test.moc"
