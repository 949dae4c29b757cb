#include "core/project/project_file.h"
#include "tests/support/registry.h"
#include "ui/canvas/figure.h"
#include "ui/model/content/text.h"
#include "ui/scenes/space/gl_window.h"

using namespace veloscope;
using namespace veloscope::test;

/// Holds each view against its stored picture. VELOSCOPE_STORE_PICTURES=1 stores them anew.
class PicturesTest : public QObject {
    Q_OBJECT

    /// Of difference(). Other fonts move the plots by their labels' widths. That came to at most 0.01 with
    /// Liberation Sans, Liberation Serif and Noto Sans in place of DejaVu Sans.
    static constexpr double tolerance = 0.025;

    std::shared_ptr<const Content> content_;

    static QString fileOf(const ViewInfo& view) {
        return fromPath(sourceFolder() / "tests/ui/window/pictures" / view.name) + ".png";
    }

    [[nodiscard]] QImage drawn(const FigurePanel& panel) const {
        return renderFigure(
            content_, {.panels = {panel}, .widthMm = 120, .heightMm = 90, .dpi = 100, .fontPoints = 6, .title = {}},
            {});
    }

    /// A quarter of the size, and each pixel the mean of the nine about it.
    static QImage blurred(const QImage& image) {
        const QImage small = image.scaled(image.size() / 4, Qt::IgnoreAspectRatio, Qt::SmoothTransformation);
        QImage result(small.size() - QSize(2, 2), QImage::Format_RGB32);
        for (int y = 0; y < result.height(); ++y) {
            for (int x = 0; x < result.width(); ++x) {
                std::array<int, 3> sums{};
                for (int near = 0; near < 9; ++near) {
                    const QRgb colour = small.pixel(x + near % 3, y + near / 3);
                    sums = {sums[0] + qRed(colour), sums[1] + qGreen(colour), sums[2] + qBlue(colour)};
                }
                result.setPixel(x, y, qRgb(sums[0] / 9, sums[1] / 9, sums[2] / 9));
            }
        }
        return result;
    }

    /// The patches of either picture whose colour the other has nowhere near, as a share of those with ink.
    static double difference(const QImage& first, const QImage& second) {
        constexpr int reach = 2;
        constexpr int width = 2 * reach + 1;
        const auto alike = [](QRgb a, QRgb b) {
            return std::max({std::abs(qRed(a) - qRed(b)), std::abs(qGreen(a) - qGreen(b)),
                             std::abs(qBlue(a) - qBlue(b))}) <= 20;
        };
        const std::array images{blurred(first), blurred(second)};
        const QRect all = images[0].rect();
        double inked = 1;
        double lost = 0;
        for (int side = 0; side < 2; ++side) {
            for (int place = 0; place < all.width() * all.height(); ++place) {
                const QPoint point(place % all.width(), place / all.width());
                const QRgb colour = images[side].pixel(point);
                bool found = false;
                for (int near = 0; near < width * width && !found; ++near) {
                    const QPoint other = point + QPoint(near % width - reach, near / width - reach);
                    found = all.contains(other) && alike(colour, images[1 - side].pixel(other));
                }
                inked += alike(colour, qRgb(255, 255, 255)) ? 0 : 1;
                lost += found ? 0 : 1;
            }
        }
        return lost / inked;
    }

private slots:
    /// A stored project, so that neither the CPU nor a change of the method moves a cell.
    void initTestCase() {
        Project project = loadProject(sourceFolder() / "tests/core/project/fixtures/format2-edited.h5ad", {});
        project.view = {};
        Settings settings = project.analysis.settings;
        settings.ownClusters = nullptr; // they are nearly all grey
        project.analysis = runAnalysis(withSettings(project.analysis, settings), {});
        content_ = prepareContent(project, nullptr, nullptr, {});
    }

    void eachViewLooksLikeItsStoredPicture_data() {
        QTest::addColumn<ViewKind>("kind");
        for (const ViewInfo& view : allViews) {
            QTest::addRow("%s", std::string(view.name).c_str()) << kindOf(view);
        }
    }

    /// With VELOSCOPE_STORE_PICTURES set, it stores them instead. Look at them before you commit them.
    void eachViewLooksLikeItsStoredPicture() {
        QFETCH(const ViewKind, kind);
        if (kind == ViewKind::Space && !GlWindow::isAvailable()) {
            QSKIP("There is no OpenGL.");
        }
        if (qEnvironmentVariableIsSet("VELOSCOPE_STORE_PICTURES")) {
            QVERIFY(drawn({kind}).save(fileOf(viewInfo(kind))));
        }
        const QImage stored(fileOf(viewInfo(kind)));
        const QImage now = drawn({kind});
        QCOMPARE(now.size(), stored.size());
        VERIFY_BETWEEN(difference(now, stored), 0, tolerance);
    }

    void theToleranceLetsNoWrongPictureThrough() {
        const auto offBy = [&](ViewKind kind, const FigurePanel& wrong) {
            return difference(drawn(wrong), QImage(fileOf(viewInfo(kind))));
        };
        QVERIFY(offBy(ViewKind::Embedding, {ViewKind::Paths}) > 2 * tolerance);
        QVERIFY(offBy(ViewKind::Fates, {ViewKind::Fates, {}, {}, PanelColouring{ColourBy::Fates}}) > 2 * tolerance);
        for (const ViewKind kind : {ViewKind::Phase, ViewKind::GeneTime, ViewKind::Trends}) {
            QVERIFY(offBy(kind, {kind, content_->project.analysis.data().geneNames[3]}) > 2 * tolerance);
        }
    }
};

VELOSCOPE_TEST(PicturesTest)
#include "pictures_test.moc"
