#include "tests/support/registry.h"
#include "tests/ui/views/fixtures.h"
#include "ui/canvas/scene_widget.h"
#include "ui/model/content/colouring.h"
#include "ui/model/content/gene_content.h"

#include <QApplication>

using namespace veloscope;
using namespace veloscope::test;

namespace {

/// A view, and what it reported.
struct WatchedView : SceneWidget {
    std::vector<CellSet> chosen;
    Qt::KeyboardModifiers modifiers;
    int hovered = -1;
    QString gene;
    QString option;
    double value = 0;
    QString text;
    int group = -1;
    QString menuOf;

    WatchedView(ViewKind kind, const Project& project, QSize size = {700, 400}) : SceneWidget(kind) {
        resize(size);
        setContent(contentOf(project));
        connect(this, &SceneWidget::cellsChosen, [this](const CellSet& cells, Qt::KeyboardModifiers keys) {
            chosen.push_back(cells);
            modifiers = keys;
        });
        connect(this, &SceneWidget::cellHovered, [this](int cell) { hovered = cell; });
        connect(this, &SceneWidget::geneChosen, [this](const QString& name) { gene = name; });
        connect(this, &SceneWidget::groupHovered, [this](int entry) { group = entry; });
        connect(this, &SceneWidget::menuRequested, [this](const QPoint&, const QString& name) { menuOf = name; });
        connect(this, &SceneWidget::settingChosen, [this](const QString& key, const QString& chosenValue) {
            option = key;
            value = chosenValue.toDouble();
            text = chosenValue;
        });
    }

    void moveTo(QPointF place) {
        QMouseEvent event(QEvent::MouseMove, place, place, Qt::NoButton, {}, {});
        QApplication::sendEvent(this, &event);
    }

    /// Leaves the button down.
    void dragAlong(const QPolygonF& path, Qt::KeyboardModifiers keys = {}) {
        QTest::mousePress(this, Qt::LeftButton, keys, path.front().toPoint());
        for (const QPointF& place : path) {
            moveTo(place);
        }
    }

    void releaseAt(QPointF place) { QTest::mouseRelease(this, Qt::LeftButton, {}, place.toPoint()); }

    void scrollAt(QPointF place, int notches) {
        QWheelEvent event(place, place, {}, {0, 120 * notches}, {}, {}, Qt::NoScrollPhase, false);
        QApplication::sendEvent(this, &event);
    }

    /// The first place along the line whose tooltip starts with `text`.
    std::optional<QPointF> findTooltip(QPointF from, QPointF to, const QString& text) {
        for (int i = 0; i <= 200; ++i) {
            moveTo(from + (to - from) * i / 200);
            if (hoverText().startsWith(text)) {
                return from + (to - from) * i / 200;
            }
        }
        return {};
    }

    QImage picture() { return grab().toImage(); }
    QColor colourOf(int cell) { return picture().pixelColor((positionOf(cell) * devicePixelRatioF()).toPoint()); }
};

double distance(QPointF a, QPointF b) { return QLineF(a, b).length(); }

} // namespace

class SceneWidgetTest : public QObject {
    Q_OBJECT
private slots:
    void cellsAreDrawnWhereTheyAreInTheirColours() {
        WatchedView view(ViewKind::Embedding, latticeProject());
        QVERIFY(similar(view.colourOf(latticeCell(2, 3)), Qt::red));
        QVERIFY(similar(view.colourOf(latticeCell(39, 19)), Qt::blue));
        const QPointF diagonal = view.positionOf(latticeCell(10, 10)) - view.positionOf(0);
        QVERIFY(diagonal.x() > 50);
        VERIFY_NEAR(diagonal.y(), -diagonal.x(), 0.01);
    }

    void aLassoCatchesTheSameCellsAtAnyZoom() {
        WatchedView view(ViewKind::Embedding, latticeProject());
        view.setTool(Tool::TargetLasso);
        const CellSet expected{latticeCell(19, 9), latticeCell(20, 9), latticeCell(19, 10), latticeCell(20, 10)};
        for (const Camera& camera : {Camera{}, Camera{0.47, 0.55, 4}}) {
            view.setCamera(camera);
            const QRectF box((view.positionOf(latticeCell(18, 8)) + view.positionOf(expected.front())) / 2,
                             (view.positionOf(latticeCell(21, 11)) + view.positionOf(expected.back())) / 2);
            view.dragAlong(box, Qt::ShiftModifier);
            view.releaseAt(box.topLeft());
            QVERIFY(!view.chosen.empty() && view.chosen.back() == expected);
            QCOMPARE(view.modifiers, Qt::ShiftModifier);
            QVERIFY(view.camera() == camera);
        }
    }

    void escapeAbandonsALasso() {
        WatchedView view(ViewKind::Embedding, latticeProject());
        view.setTool(Tool::TabooLasso);
        const QImage before = view.picture();
        view.dragAlong(QRectF(100, 100, 200, 200));
        QVERIFY(view.picture() != before);
        QTest::keyClick(&view, Qt::Key_Escape);
        view.releaseAt({100, 100});
        QVERIFY(view.chosen.empty());
        QCOMPARE(view.picture(), before);
    }

    void aClickChoosesAClusterOrItsLegendEntry() {
        WatchedView view(ViewKind::Embedding, latticeProject());
        view.setTool(Tool::TargetLasso);
        QTest::mouseClick(&view, Qt::LeftButton, {}, view.positionOf(latticeCell(3, 3)).toPoint());
        const std::optional<QPointF> entry = view.findTooltip({550, 0}, {550, 400}, "Right");
        QVERIFY(entry);
        QTest::mouseClick(&view, Qt::LeftButton, {}, (*entry + QPointF(0, 4)).toPoint());
        QCOMPARE(view.chosen.size(), 2U);
        QVERIFY(view.chosen[0].size() == 400 && view.chosen[0].front() == 0);
        QVERIFY(view.chosen[1].size() == 400 && view.chosen[1].front() == 20);
    }

    void aLegendEntrySpotlightsItsClusterAndOpensItsMenu() {
        WatchedView view(ViewKind::Embedding, latticeProject());
        const std::optional<QPointF> entry = view.findTooltip({550, 0}, {550, 400}, "Right");
        QVERIFY(entry);
        QCOMPARE(view.group, 1);
        view.setSpotlight(view.group);
        QVERIFY(similar(view.colourOf(latticeCell(30, 3)), Qt::blue));
        QVERIFY(view.colourOf(latticeCell(2, 3)).saturation() < 20);
        QTest::mouseClick(&view, Qt::LeftButton, {}, (*entry + QPointF(0, 4)).toPoint());
        QCOMPARE(view.menuOf, "Right");
        QCOMPARE(view.group, -1);
        view.moveTo(view.positionOf(latticeCell(30, 3)));
        QCOMPARE(view.group, -1);
    }

    void theCameraFollowsThePointerAndTheKeys() {
        for (const ViewKind kind : {ViewKind::Embedding, ViewKind::Phase}) {
            WatchedView view(kind, analysedProject());
            const QPointF start = view.positionOf(7);
            view.scrollAt(start, 3);
            VERIFY_NEAR(view.camera().zoom, 1.953, 0.001);
            // A plot's margin follows its ticks' labels.
            VERIFY_BETWEEN(distance(view.positionOf(7), start), 0, kind == ViewKind::Embedding ? 0.01 : 12);
            QTest::mouseDClick(&view, Qt::LeftButton);
            QCOMPARE(view.positionOf(7), start);
        }
        WatchedView view(ViewKind::Embedding, latticeProject());
        const QPointF start = view.positionOf(7);
        view.dragAlong(QPolygonF({{200, 200}, {215, 190}, {230, 180}}));
        view.releaseAt({230, 180});
        VERIFY_BETWEEN(distance(view.positionOf(7), start + QPointF(30, -20)), 0, 0.01);
        QTest::keyClick(&view, Qt::Key_0);
        QTest::keyClick(&view, Qt::Key_Plus);
        QTest::keyClick(&view, Qt::Key_Right);
        QTest::keyClick(&view, Qt::Key_Up);
        QVERIFY(view.camera().zoom > 1 && view.camera().centreX > 0.5 && view.camera().centreY > 0.5);
    }

    void hoveringNamesACellAndOtherViewsMarkIt() {
        WatchedView lattice(ViewKind::Embedding, latticeProject());
        lattice.moveTo(lattice.positionOf(45) + QPointF(1, 1));
        QCOMPARE(lattice.hovered, 45);
        QCOMPARE(lattice.hoverText(), "<b>cell 45\nLeft");
        lattice.moveTo({2, 2});
        QCOMPARE(lattice.hovered, -1);

        for (const ViewKind kind : {ViewKind::Phase, ViewKind::GeneTime, ViewKind::Clock, ViewKind::Hitting}) {
            WatchedView view(kind, analysedProject());
            const int cell = view.content()->clusters->cellsOf(1).front();
            const QImage before = view.picture();
            view.setMarkedCell(cell);
            QVERIFY(view.picture() != before);
            view.moveTo(view.positionOf(cell));
            QCOMPARE(view.positionOf(view.hovered), view.positionOf(cell));
            QCOMPARE(view.hoverText().contains("Velocity"), kind == ViewKind::Phase || kind == ViewKind::GeneTime);
        }
    }

    void newSetsAndColoursLeaveTheCellsInPlace() {
        Project project = analysedProject();
        project.view.flow = FlowStyle::None;
        const CellSet target = std::exchange(project.selections.target, {});
        WatchedView view(ViewKind::Embedding, project);
        const QPointF place = view.positionOf(3);
        const int before = pixelsLike(view.picture(), targetColour);
        project.selections.target = target;
        project.view.colourBy = ColourBy::ConditionalTime;
        view.setContent(prepareContent(project, nullptr, view.content(), {}));
        QCOMPARE(view.positionOf(3), place);
        QVERIFY(pixelsLike(view.picture(), targetColour) > before + 300);
    }

    void aClickOnARateOpensItsGene() {
        WatchedView view(ViewKind::Rates, analysedProject(), {1100, 190});
        const auto rateAt = [&](int x) {
            QTest::mouseClick(&view, Qt::LeftButton, {}, {x, 60});
            Project project = analysedProject();
            project.view.genes = {view.gene.toStdString()};
            return prepareContent(project, nullptr, view.content(), {})->genes.at(0)->lag.halfLife.value;
        };
        QVERIFY(rateAt(200) < rateAt(700));
    }

    void draggingTheMarkerChoosesABandwidth() {
        WatchedView view(ViewKind::Bandwidth, analysedProject(), {1100, 190});
        const double inUse = analysedProject().analysis.walk->epsilon;
        const std::optional<QPointF> marker = view.findTooltip({0, 80}, {900, 80}, "ε in use");
        QVERIFY(marker);
        view.dragAlong(QPolygonF({*marker, *marker + QPointF(90, 0)}));
        QCOMPARE(view.value, 0.0);
        view.releaseAt(*marker + QPointF(90, 0));
        QVERIFY(view.option == "epsilon" && view.value > inUse);
        const double dragged = view.value;
        QTest::keyClick(&view, Qt::Key_Left);
        VERIFY_NEAR(view.value / dragged, std::sqrt(0.5), 0.01);
    }

    void draggingALimitSetsAsideTheCellsBeyondIt() {
        Project project = analysedProject();
        project.view.tab = "quality";
        WatchedView view(ViewKind::Quality, project, {1000, 190});
        const QImage before = view.picture();
        const std::optional<QPointF> marker = view.findTooltip({100, 52}, {220, 52}, "Total counts\nUpper limit: none");
        QVERIFY(marker);
        const QPointF lower = *marker + QPointF(0, 50);
        view.dragAlong(QPolygonF({*marker, lower}));
        view.releaseAt(lower);
        QCOMPARE(view.option, "total-counts");
        QVERIFY2(view.text.startsWith(".."), qPrintable(view.text));
        const Dataset& input = *project.analysis.input;
        const std::vector<double> spliced = rowSums(input.spliced);
        const std::vector<double> unspliced = rowSums(input.unspliced);
        const double limit = view.text.mid(2).toDouble();
        const auto above =
            indicesWhere(spliced.size(), [&](int cell) { return spliced[cell] + unspliced[cell] > limit; });
        VERIFY_BETWEEN(above.size(), 10, 490);
        view.moveTo(lower);
        QVERIFY2(view.hoverText().endsWith(QString("%1 set aside").arg(above.size())), qPrintable(view.hoverText()));

        view.dragAlong(QPolygonF({lower, QPointF(lower.x(), 0)}));
        view.releaseAt({lower.x(), 0});
        QCOMPARE(view.text, "");
        view.dropMarkers();
        view.moveTo({1, 1});
        QCOMPARE(view.picture(), before);
    }

    void everyViewCopesWithEveryStageSizeAndPalette() {
        Project halfway = analysedProject();
        halfway.analysis.fates = nullptr;
        halfway.analysis.walk = nullptr;
        halfway.analysis.bandwidth = nullptr;
        const std::array contents{std::shared_ptr<const Content>(), contentOf(latticeProject()), contentOf(halfway),
                                  contentOf(analysedProject())};
        const QColor night(20, 20, 24);
        QPalette dark;
        dark.setColor(QPalette::Base, night);
        for (const ViewInfo& info : allViews) {
            SceneWidget view(kindOf(info));
            view.setPalette(dark);
            for (const auto& content : contents) {
                view.setContent(content);
                for (const QSize size : {QSize(120, 100), QSize(500, 130)}) {
                    view.resize(size);
                    QImage picture = view.grab().toImage();
                    QCOMPARE(picture.pixelColor(0, 0), night);
                    const QImage drawn = picture.copy();
                    picture.fill(night);
                    QVERIFY2(drawn != picture, std::string(info.name).c_str());
                }
            }
        }
    }
};

VELOSCOPE_TEST(SceneWidgetTest)
#include "scene_widget_test.moc"
