#include "core/preprocess/annotations.h"
#include "core/project/cell_sets.h"
#include "core/project/project_file.h"
#include "tests/ui/window/driver.h"
#include "ui/canvas/figure_plan.h"
#include "ui/model/content/colouring.h"
#include "ui/model/content/content.h"
#include "ui/model/content/embedding.h"
#include "ui/model/content/gene_content.h"
#include "ui/model/content/space.h"
#include "ui/model/files/recovery_file.h"

#include <QCheckBox>
#include <QColorDialog>
#include <QComboBox>
#include <QFileDialog>
#include <QGuiApplication>
#include <QShortcut>
#include <QTableView>

using namespace veloscope;
using namespace veloscope::test;

namespace {

void dragAlong(SceneWidget* view, const QList<QPoint>& path, Qt::KeyboardModifiers keys = {}) {
    QTest::mousePress(view, Qt::LeftButton, keys, path.front());
    for (const QPoint& place : path.mid(1)) {
        QMouseEvent move(QEvent::MouseMove, place, view->mapToGlobal(place), Qt::NoButton, Qt::LeftButton, keys);
        QCoreApplication::sendEvent(view, &move);
    }
    QTest::mouseRelease(view, Qt::LeftButton, keys, path.back());
}

/// Draws a box from the view's top left to just beyond the middle of its cells, and returns those drawn in it.
CellSet lassoLeftHalf(Driver& user, ViewKind kind, Qt::KeyboardModifiers keys = {}) {
    SceneWidget* view = user.scene(kind);
    CellSet cells = allIndices(user.document.analysis().data().cellCount());
    double middle = 0;
    for (const int cell : cells) {
        middle += view->positionOf(cell).x() / static_cast<double>(cells.size());
    }
    const int right = qRound(middle);
    const int bottom = view->height() - 1;
    std::erase_if(cells,
                  [&](int cell) { return view->positionOf(cell).x() >= right || view->positionOf(cell).y() < 0; });
    dragAlong(view, {{1, 1}, {right, 1}, {right, bottom}, {1, bottom}}, keys);
    user.wait();
    return cells;
}

Rgb colourOfCluster(const Driver& user, const std::string& name) {
    const std::vector<Swatch>& swatches = user.drawn()->clusters->swatches;
    const auto found = std::ranges::find(swatches, name, &Swatch::label);
    return found == swatches.end() ? 0 : found->colour;
}

} // namespace

class ExploringTest : public QObject {
    Q_OBJECT
private slots:
    void aSelectionCombinesAcrossViewsAndLeavesTheTargetAlone() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts());
        const Selections& sets = user.document.selections();
        user.keys("S");
        const CellSet left = lassoLeftHalf(user, ViewKind::Embedding);
        QCOMPARE(sets.selected, left);
        QVERIFY(sets.target.empty());
        QCOMPARE(user.drawn()->embedding->selected.cells, std::ssize(left));

        const CellSet low = lassoLeftHalf(user, ViewKind::Phase, Qt::ShiftModifier | Qt::ControlModifier);
        QCOMPARE(sets.selected, intersectionOf(left, low));
        user.keys("Ctrl+Z");
        user.choose({"Cells", "Clusters", "Fate A", "Select", "Add"});
        const CellSet both = unionOf(left, cluster(user.document.analysis(), "Fate A"));
        QCOMPARE(sets.selected, both);
        user.choose({"Cells", "Selection", "Make it the target"});
        QCOMPARE(sets.target, both);
        QVERIFY(sets.selected.empty());
    }

    void aGeneColoursTheCellsAndSelectsThem() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts());
        user.type("gene-search", "Gene7");
        user.choose({"View", "Colour by", "Log scale"});
        user.wait();
        const Colouring& colouring = *user.drawn()->colouring;
        const std::vector<float> values = user.drawn()->genes[0]->spliced;
        QCOMPARE(colouring.title, "Gene7 spliced (log)");
        for (int cell = 0; cell < std::ssize(values); ++cell) {
            const double share =
                std::log(values[cell] / colouring.range.low) / std::log(colouring.range.high / colouring.range.low);
            QVERIFY(std::abs(colouring.shades[cell] - 255 * std::clamp(share, 0.0, 1.0)) < 0.51);
        }
        QCOMPARE(user.scene(ViewKind::Phase)->content()->colouring, user.drawn()->clusters);

        const QString bound = QString::number(std::ranges::max(values) / 2);
        CellSet high = allIndices(values.size());
        std::erase_if(high, [&](int cell) { return values[cell] < bound.toDouble(); });
        user.choose({"Cells", "Selection", "From a range"});
        user.find<QComboBox>("values")->setCurrentText("A gene, spliced");
        user.type("low", bound);
        QCOMPARE(user.document.selections().selected, high);
    }

    void markersAreListedPlottedAndExported() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts());
        const Analysis& analysis = user.document.analysis();
        user.choose({"Cells", "Clusters", "Fate A", "Marker genes against", "Fate B"});
        user.wait();
        const int best = findMarkers(analysis, cluster(analysis, "Fate A"), cluster(analysis, "Fate B"), {})[0].gene;
        const std::string& name = analysis.data().geneNames[best];
        auto* table = user.find<QTableView>("markers");
        QCOMPARE(table->model()->rowCount(), analysis.data().geneCount());
        QCOMPARE(table->model()->index(0, 0).data().toString().toStdString(), name);
        QVERIFY(user.scene(ViewKind::Dots)->isVisible());
        QCOMPARE(user.drawn()->of<DotPlot>()->genes[0], name);
        table->selectRow(0);
        user.wait();
        QCOMPARE(user.drawn()->colouring->title, name + " spliced");
        const auto folderOffered = [&] {
            user.press("Export…");
            return qobject_cast<QFileDialog*>(user.front())->directory().filesystemPath();
        };
        const std::filesystem::path tables = scratch.path("tables");
        std::filesystem::create_directory(tables);
        QCOMPARE(folderOffered(), tables.parent_path());
        user.answerFileDialog(tables / "markers.csv");
        user.wait();
        QVERIFY(contentOf(tables / "markers.csv").split('\n')[1].startsWith((name + ',').c_str()));
        QCOMPARE(folderOffered(), tables);
    }

    void clustersAreEditedUndoneRecoveredAndSaved() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts());
        const Analysis& analysis = user.document.analysis();
        const Column given = *clustersOf(analysis);
        const CellSet fates = unionOf(cluster(analysis, "Fate A"), cluster(analysis, "Fate B"));
        const Rgb colour = colourOfCluster(user, "Fate A");
        user.choose({"Cells", "Clusters", "Fate A", "Rename"});
        user.type({}, "<b>Beta");
        user.wait();
        user.choose({"Cells", "Clusters", "Fate B", "Merge into", "<b>Beta"});
        user.wait();
        QCOMPARE(cluster(analysis, "<b>Beta"), fates);
        user.choose({"Cells", "Clusters", "Order"});
        user.press("Down");
        user.press("Reorder");
        user.wait();
        QCOMPARE(clustersOf(analysis)->categories[0],
                 given.categories[1] == "Fate A" ? "<b>Beta" : given.categories[1]);
        QCOMPARE(colourOfCluster(user, "<b>Beta"), colour);
        user.choose({"Cells", "Clusters", "<b>Beta", "Colour"});
        qobject_cast<QColorDialog*>(user.front())->setCurrentColor(0x123456);
        user.press("OK");
        user.wait();
        QCOMPARE(colourOfCluster(user, "<b>Beta"), 0x123456U);

        user.choose({"Cells", "Clusters", "<b>Beta", "Find clusters"});
        user.press("Find clusters");
        user.wait();
        QVERIFY(!cluster(analysis, "<b>Beta 2").empty());
        QVERIFY(without(cluster(analysis, "<b>Beta 2"), fates).empty());
        user.keys("Ctrl+Z");
        user.wait();
        user.document.chooseCells(SetRole::Selection, {3, 4, 5});
        user.choose({"Cells", "Selection", "Make them a cluster"});
        user.type({}, "Odd");
        user.wait();
        user.bench.save(scratch.path("named.h5ad"));
        user.wait();

        const Project saved = loadProject(scratch.path("named.h5ad"), {});
        QCOMPARE(cluster(saved.analysis, "<b>Beta"), without(fates, {3, 4, 5}));
        QCOMPARE(cluster(saved.analysis, "Odd"), saved.selections.selected);
        QCOMPARE(clusterColumn(saved.analysis.data())->codes, given.codes);
        const Work work = workOf({}, user.document.project(), user.document.settings());
        const Settings recovered = recoveryFromJson(toJson({{user.document.source(), work}}))[0].work.settings;
        QCOMPARE(clustersOf(withSettings(saved.analysis, recovered))->codes, clustersOf(analysis)->codes);
    }

    void droppedCellsComeBackWithUndo() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts());
        const Analysis& analysis = user.document.analysis();
        const std::vector<std::string> all = analysis.data().cellNames;
        const CellSet others = without(allIndices(analysis.data().cellCount()), cluster(analysis, "Fate B"));
        const std::vector<std::string> kept = namesOf(analysis.data(), others);
        user.choose({"Cells", "Clusters", "Fate B", "Drop"});
        user.front()->findChildren<QCheckBox*>().back()->setChecked(true);
        user.press("Drop them");
        user.wait();
        QCOMPARE(analysis.data().cellNames, kept);
        QCOMPARE(clustersOf(analysis)->name, "leiden");
        user.keys("Ctrl+Z");
        user.wait();
        QCOMPARE(analysis.data().cellNames, all);
    }

    void noTwoActionsShareAKey() {
        const Scratch scratch;
        const Driver user;
        QStringList keys;
        QSet<const QAction*> actions;
        for (const QWidget* widget : user.window.findChildren<QWidget*>()) {
            for (const QAction* action : widget->actions()) {
                actions << action;
            }
        }
        for (const QAction* action : actions) {
            for (const QKeySequence& key : action->shortcuts()) {
                keys << key.toString();
            }
        }
        for (const QShortcut* shortcut : user.window.findChildren<QShortcut*>()) {
            // A standard key would bring other keys on another platform.
            QCOMPARE(shortcut->keys().size(), 1);
            keys << shortcut->key().toString();
        }
        QVERIFY(keys.contains("Ctrl+D") && keys.contains("Del"));
        for (const QString& key : keys) {
            QVERIFY2(keys.count(key) == 1, qPrintable(key));
        }
    }

    void eachPanelOfAFigureHasItsOwnColoursAndLegend() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts());
        user.document.chooseCells(SetRole::Target, cluster(user.document.analysis(), "Fate A"));
        user.wait();
        Figure figure;
        figure.widthMm = figure.heightMm = 250;
        figure.panels = panelsFor({ViewKind::Embedding}, {"Gene1", "Gene2"},
                                  {{ColourBy::Column, "latent_time"}, {ColourBy::Spliced}});
        figure.panels.push_back({ViewKind::Dots});
        exportFigure(user.drawn(), figure, scratch.path("panels.svg"), {});
        const QByteArray svg = contentOf(scratch.path("panels.svg"));
        for (const char* text : {">Latent time<", ">Gene1 spliced<", ">Gene2 spliced<", ">Target: Fate A<", ">100%<"}) {
            QVERIFY2(svg.contains(text), text);
        }
    }

    void cellsInSpaceAreRenderedWhereThePointerFindsThem() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts());
        user.choose({"View", "3-D"});
        user.wait();
        SceneWidget* view = user.scene(ViewKind::Space);
        QVERIFY(view->isVisible());
        QVERIFY(!user.drawn()->space->streamlines.empty());
        Figure figure;
        figure.panels = {{ViewKind::Space}};
        const auto exportIt = [&] { exportFigure(user.drawn(), figure, scratch.path("space.pdf"), {}); };
        if (QGuiApplication::platformName() == "offscreen") {
            QVERIFY_THROWS_EXCEPTION(Error, exportIt());
            QSKIP("Rendering needs a display");
        }
        const QPointF before = view->positionOf(0);
        dragAlong(view, {{100, 100}, {150, 110}, {220, 140}});
        view->setCamera({0.45, 0.55, 1.1});
        user.document.editView([](ViewState& state) {
            state.clusterNames = false;
            state.flow = FlowStyle::None;
        });
        user.wait();
        QVERIFY(view->positionOf(0) != before);
        QCOMPARE(user.document.view().space.bearing.size(), 6);

        // Some cells are hidden by those of another cluster.
        const QImage picture = view->grab().toImage();
        const Colouring& clusters = *user.drawn()->clusters;
        int matching = 0;
        for (int cell = 0; cell < std::ssize(clusters.shades); ++cell) {
            const QPoint place = (view->positionOf(cell) * picture.devicePixelRatio()).toPoint();
            const int hue = QColor(clusters.swatches[clusters.swatchOf(cell)].colour).hue();
            matching += picture.valid(place) && std::abs(picture.pixelColor(place).hue() - hue) < 8 ? 1 : 0;
        }
        QVERIFY2(matching > 0.7 * std::ssize(clusters.shades), qPrintable(QString::number(matching)));

        view->setCamera({});
        user.keys("T");
        const CellSet left = lassoLeftHalf(user, ViewKind::Space);
        const CellSet& target = user.document.selections().target;
        QVERIFY(without(target, left).empty() && target.size() > 0.95 * left.size());
        exportIt();
        QVERIFY(contentOf(scratch.path("space.pdf")).contains("/Image"));
    }

    void computedComponentsAreDrawnInThePlane() {
        const Scratch scratch;
        Driver user;
        user.open(scratch.counts());
        user.choose({"View", "Embedding", "Choose the components"});
        user.type("axis-2", "5");
        user.wait();
        const Projection& drawn = *user.drawn()->embedding->projection;
        QCOMPARE(drawn.axisTitle(1), "PC 5");
        QCOMPARE(drawn.embedding.coordinates(7, 1), user.document.analysis().cells->components(7, 4));
    }
};

VELOSCOPE_TEST(ExploringTest)
#include "exploring_test.moc"
