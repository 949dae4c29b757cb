#include "core/data/random.h"
#include "tests/support/registry.h"
#include "tests/ui/views/fixtures.h"
#include "ui/canvas/clipping.h"
#include "ui/canvas/dot_raster.h"
#include "ui/canvas/painter_device.h"
#include "ui/model/content/numbers.h"
#include "ui/scenes/parts/cloud.h"
#include "ui/scenes/parts/ticks.h"

#include <vtkContext2D.h>
#include <vtkNew.h>

using namespace veloscope;
using namespace veloscope::test;

namespace {

QStringList labelsOf(const std::vector<Tick>& ticks) {
    QStringList labels;
    for (const Tick& tick : ticks) {
        labels << tick.label;
    }
    labels.removeAll(QString());
    return labels;
}

QPolygonF randomPolygon(Random& random, int corners) {
    QPolygonF polygon;
    for (int i = 0; i < corners; ++i) {
        polygon << QPointF(random.uniform(-50, 150), random.uniform(-50, 150));
    }
    return polygon;
}

} // namespace

class PaintingTest : public QObject {
    Q_OBJECT
private slots:
    void numbersReadAsPrinted() {
        QCOMPARE(formatNumber(0.031249), "0.0312");
        QCOMPARE(formatNumber(-12.5), "−12.5");
        QCOMPARE(formatNumber(2481), "2,480");
        QCOMPARE(formatNumber(999.9), "1,000");
        QCOMPARE(formatNumber(3e-6), "3×10⁻⁶");
        QCOMPARE(formatNumber(1e12), "10¹²");
        QCOMPARE(formatInterval({2, NAN, NAN}), "not determined");
        QCOMPARE(formatInterval({9.423, 5.8, 15.26}), "9.42 (5.80–15.3)");
        QCOMPARE(formatInterval({2.001, 1.996, 2.008}), "2.001 (1.996–2.008)");
        QCOMPARE(formatInterval({0.2, -0.5, 0.9}), "0.20 (−0.50 to 0.90)");
    }

    void ticksAreRoundDistinctAndInRange() {
        QCOMPARE(labelsOf(linearTicks(-0.04, 1.04, 4)), QStringList({"0", "0.5", "1.0"}));
        QCOMPARE(labelsOf(logarithmicTicks(0.05, 200, 5)), QStringList({"0.1", "1", "10", "100"}));
        QVERIFY(linearTicks(1, 1, 5).empty() && linearTicks(0, NAN, 5).empty());
        Random random(1);
        for (int i = 0; i < 300; ++i) {
            const double low = std::pow(10, random.uniform(-8, 8));
            const double high = low * (1 + std::pow(10, random.uniform(-3, 6)));
            const int most = 2 + random.below(8);
            for (const std::vector<Tick>& ticks : {linearTicks(low, high, most), logarithmicTicks(low, high, most)}) {
                QStringList labels = labelsOf(ticks);
                QCOMPARE(labels.removeDuplicates(), 0);
                VERIFY_BETWEEN(labels.size(), 1, most + 3);
                QVERIFY(ticks.front().value >= low - 1e-8 * high && ticks.back().value <= high * (1 + 1e-8));
            }
        }
    }

    void clippingKeepsExactlyWhatIsInside() {
        const QRectF box(0, 0, 100, 100);
        const auto parts = clippedLine(QPolygonF({{-50, 10}, {50, 10}, {250, 30}, {50, 50}, {NAN, 0}, {9, 9}}), box);
        QCOMPARE(parts.size(), 2U);
        QCOMPARE(parts[0], QPolygonF({{0, 10}, {50, 10}, {100, 15}}));
        QCOMPARE(parts[1], QPolygonF(QList<QPointF>{QPointF{100, 45}, {50, 50}}));
        Random random(2);
        for (int i = 0; i < 50; ++i) {
            const QPolygonF polygon = randomPolygon(random, 6);
            const QPolygonF clipped = clippedPolygon(polygon, box);
            for (const QPointF& point : randomPolygon(random, 40)) {
                QCOMPARE(clipped.containsPoint(point, Qt::OddEvenFill),
                         box.contains(point) && polygon.containsPoint(point, Qt::OddEvenFill));
            }
        }
    }

    void lassosAgreeWithQt() {
        Random random(4);
        std::vector<Point> points{{NAN, NAN}};
        for (const QPointF& point : randomPolygon(random, 500)) {
            points.push_back({static_cast<float>(point.x()), static_cast<float>(point.y())});
        }
        const Cloud cloud{{}, {{3, 90}, {1.5, -0.7}}, points, {}};
        for (int round = 0; round < 10; ++round) {
            const QPolygonF lasso = randomPolygon(random, 12);
            std::vector<std::size_t> expected;
            for (std::size_t i = 1; i < points.size(); ++i) {
                if (lasso.containsPoint(cloud.mapping(points[i]), Qt::WindingFill)) {
                    expected.push_back(i);
                }
            }
            QVERIFY(cloud.inside(lasso) == expected);
        }
    }

    void rasterDotsLookLikeQPainters_data() {
        QTest::addColumn<int>("count");
        QTest::addColumn<double>("radius");
        QTest::newRow("few and large") << 60 << 6.0;
        QTest::newRow("so many that hidden ones are skipped") << 6000 << 1.2;
    }

    void rasterDotsLookLikeQPainters() {
        QFETCH(const int, count);
        QFETCH(const double, radius);
        QImage exact(100, 100, QImage::Format_ARGB32_Premultiplied);
        exact.fill(0);
        QImage quick = exact.copy();
        QPainter painter(&exact);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setPen(Qt::NoPen);
        Random random(5);
        std::vector<float> points;
        std::vector<unsigned char> colours;
        for (int i = 0; i < count; ++i) {
            const QPointF centre(random.uniform(10, 90), random.uniform(10, 90));
            const QColor colour(random.below(256), random.below(256), random.below(256));
            painter.setBrush(colour);
            painter.drawEllipse(centre, radius, radius);
            points.insert(points.end(), {static_cast<float>(centre.x()), static_cast<float>(centre.y())});
            colours.insert(colours.end(), {uchar(colour.red()), uchar(colour.green()), uchar(colour.blue())});
        }
        painter.end();
        rasteriseDots(
            {.points = points.data(), .colours = colours.data(), .colourStride = 3, .count = count, .radius = radius},
            reinterpret_cast<std::uint32_t*>(quick.bits()), 100, 100);
        double difference = 0;
        for (qsizetype i = 0; i < exact.sizeInBytes(); ++i) {
            difference += std::abs(exact.constBits()[i] - quick.constBits()[i]);
        }
        // Centres are rounded by up to an eighth of a pixel, which changes each pixel on a rim by a few percent.
        VERIFY_BETWEEN(difference / exact.sizeInBytes() / 255, 0, 0.025);
    }

    void theDeviceFollowsVtksConventions() {
        QImage image(100, 100, QImage::Format_RGB32);
        image.fill(Qt::white);
        QPainter painter(&image);
        const vtkNew<vtkContext2D> context;
        context->Begin(PainterDevice::create(painter, image.size(), 1));
        Sketch sketch(*context, 100);
        sketch.clip({0, 0, 20, 50});
        sketch.fill(QRectF(10, 10, 30, 20), Qt::red);
        sketch.unclip();
        QCOMPARE(pixelsLike(image, Qt::red), 200);
        QCOMPARE(image.pixelColor(15, 15), QColor(Qt::red));
        // In VTK's own coordinates y is upward.
        context->DrawRect(60, 0, 10, 10);
        QCOMPARE(image.pixelColor(65, 95), QColor(Qt::red));
        // Overlapping quadrilaterals of opposite sense are filled once.
        sketch.fillQuads(QPolygonF({{0, 60}, {20, 60}, {20, 80}, {0, 80}, {10, 60}, {10, 80}, {30, 80}, {30, 60}}),
                         {0, 0, 0, 128});
        QCOMPARE(pixelsLike(image, {127, 127, 127}), 600);

        const Lettering lettering{Qt::black};
        const QString shortened = sketch.elided("A very long name of a cluster 12", 90, lettering);
        QVERIFY(shortened.startsWith("A very") && shortened.endsWith("12") && sketch.width(shortened, lettering) <= 90);
    }
};

VELOSCOPE_TEST(PaintingTest)
#include "painting_test.moc"
