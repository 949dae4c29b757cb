#include "core/simulate/examples.h"
#include "tests/support/registry.h"
#include "tests/ui/views/fixtures.h"
#include "ui/canvas/figure.h"
#include "ui/canvas/painter_device.h"

#include <QProcess>
#include <QStandardPaths>
#include <QSvgRenderer>
#include <QTemporaryDir>
#include <QXmlStreamReader>

using namespace veloscope;
using namespace veloscope::test;

namespace {

/// What an SVG file holds. Lengths are in the units of its view box.
struct SvgContents {
    bool wellFormed = false;
    QString width;
    QRectF viewBox;
    QStringList texts;
    std::vector<QRectF> textBoxes;
    std::vector<double> fontSizes;
    std::map<QString, int> elements;

    explicit SvgContents(const QString& path) {
        QFile file(path);
        file.open(QIODevice::ReadOnly);
        QXmlStreamReader reader(&file);
        QTransform transform;
        while (!reader.atEnd()) {
            if (reader.readNext() != QXmlStreamReader::StartElement) {
                continue;
            }
            const QXmlStreamAttributes attributes = reader.attributes();
            const auto value = [&](const char* name) { return attributes.value(QLatin1String(name)).toString(); };
            ++elements[reader.name().toString()];
            if (reader.name() == u"svg") {
                width = value("width");
                const QStringList box = value("viewBox").split(' ');
                viewBox = {0, 0, box[2].toDouble(), box[3].toDouble()};
            } else if (const QStringList m = value("transform").remove("matrix(").remove(')').split(',');
                       m.size() == 6) {
                transform = {m[0].toDouble(), m[1].toDouble(), m[2].toDouble(),
                             m[3].toDouble(), m[4].toDouble(), m[5].toDouble()};
            } else if (reader.name() == u"text") {
                fontSizes.push_back(value("font-size").toDouble());
                QFont font = sceneFont(qRound(fontSizes.back()));
                font.setBold(value("font-weight").toInt() > 500);
                texts << reader.readElementText();
                const double height = 0.73 * fontSizes.back();
                textBoxes.push_back(
                    transform.mapRect(QRectF(value("x").toDouble(), value("y").toDouble() - height,
                                             QFontMetricsF(font).horizontalAdvance(texts.back()), height)));
            }
        }
        wellFormed = !reader.hasError();
    }

    /// The first text that leaves the page or touches another; empty if none does.
    [[nodiscard]] QString misplacedText() const {
        for (int i = 0; i < texts.size(); ++i) {
            const auto touches = [&](const QRectF& other) { return other.intersects(textBoxes[i]); };
            if (!viewBox.contains(textBoxes[i]) || std::any_of(textBoxes.begin(), textBoxes.begin() + i, touches)) {
                return texts[i];
            }
        }
        return {};
    }
};

QString outputOf(const QString& program, const QStringList& arguments) {
    QProcess process;
    process.start(program, arguments);
    process.waitForFinished();
    return QString::fromUtf8(process.readAllStandardOutput());
}

Figure figureOf(std::vector<FigurePanel> panels) {
    Figure figure;
    figure.panels = std::move(panels);
    figure.dpi = 127;
    return figure;
}

/// The mean difference of brightness, of 255, once both are too small for antialiasing to matter.
double unlikeness(const QImage& a, const QImage& b) {
    const auto small = [](const QImage& image) { return image.scaled(60, 50, {}, Qt::SmoothTransformation); };
    const QImage first = small(a);
    const QImage second = small(b);
    double sum = 0;
    for (int i = 0; i < 3000; ++i) {
        sum += std::abs(qGray(first.pixel(i % 60, i / 60)) - qGray(second.pixel(i % 60, i / 60)));
    }
    return sum / 3000;
}

} // namespace

class FigureTest : public QObject {
    Q_OBJECT

    QTemporaryDir folder_;

    QString exported(const std::shared_ptr<const Content>& content, const Figure& figure, const QString& name) {
        exportFigure(content, figure, folder_.filePath(name).toStdString(), {});
        return folder_.filePath(name);
    }

private slots:
    void svgHasItsSizeItsCellsAndPlainText() {
        Figure figure = figureOf({{}});
        figure.title = "γ/β <script> & \"more\"\x01";
        const auto content = contentOf(latticeProject("</text>α", "a&b"));
        const SvgContents svg(exported(content, figure, "a.svg"));
        QVERIFY(svg.wellFormed && !svg.elements.contains("script") && !svg.elements.contains("image"));
        QCOMPARE(svg.width, "89mm");
        QCOMPARE(svg.elements.at("circle"), 800 + 2);
        // Qt starts a new element where the alphabet changes.
        const QString text = svg.texts.join("");
        QVERIFY2(text.contains("</text>α") && text.contains("a&b"), qPrintable(text));
        QVERIFY(text.startsWith("γ/β <script> & \"more\""));

        figure.rasterisePoints = true;
        const SvgContents rasterised(exported(content, figure, "b.svg"));
        QVERIFY(rasterised.elements.at("image") == 1 && rasterised.elements.at("circle") == 2);
        QCOMPARE(rasterised.texts, svg.texts);
    }

    void theZoomIsKeptAndWhatIsOutOfViewLeftOut() {
        Project project = latticeProject();
        project.view.camera = {0.2, 0.5, 5};
        Figure figure = figureOf({{}});
        figure.legend = false;
        const auto content = contentOf(project);
        VERIFY_BETWEEN(SvgContents(exported(content, figure, "zoom.svg")).elements.at("circle"), 40, 90);
        const QImage image = renderFigure(content, figure, {});
        QVERIFY(pixelsLike(image, Qt::red) > 1000 && pixelsLike(image, Qt::blue) == 0);
    }

    void noTextOverlapsOrLeavesThePage() {
        const auto content = contentOf(analysedProject());
        for (const ViewInfo& view : allViews) {
            if (kindOf(view) == ViewKind::Space) {
                continue; // it needs a display
            }
            const SvgContents svg(exported(content, figureOf({{kindOf(view)}}), "view.svg"));
            QCOMPARE(svg.misplacedText(), QString());
            QVERIFY(svg.texts.size() > 5 && !svg.texts.join(' ').contains("hour"));
            const double points = std::ranges::min(svg.fontSizes) * 89 / svg.viewBox.width() * 72 / 25.4;
            VERIFY_BETWEEN(points, 5.5, 7.01);
        }
    }

    void aLegendCopesWithManyLongNames() {
        Project project = latticeProject();
        Dataset data = *project.analysis.input;
        std::vector<std::string> labels;
        labels.reserve(800);
        for (int cell = 0; cell < 800; ++cell) {
            labels.push_back("CD4-positive, alpha-beta memory T cell " +
                             std::to_string(cell % 40 / 4 + cell / 200 * 10));
        }
        data.cellColumns = {categoricalColumn("clusters", labels)};
        project.analysis.input = std::make_shared<const Dataset>(data);
        const SvgContents svg(exported(contentOf(project), figureOf({{}}), "many.svg"));
        QCOMPARE(svg.misplacedText(), QString());
        QCOMPARE(svg.texts.filter(" more").size(), 1);
    }

    void weakEvidenceIsStatedOnTheEmbedding() {
        Project project = analysedProject();
        for (const TrustLevel level : {TrustLevel::Good, TrustLevel::Weak, TrustLevel::None}) {
            auto field = std::make_shared<VelocityField>(*project.analysis.field);
            field->trust.overall.level = level;
            project.analysis.field = field;
            const QString text = SvgContents(exported(contentOf(project), figureOf({{}}), "trust.svg")).texts.join(' ');
            QCOMPARE(text.contains("Weak evidence"), level == TrustLevel::Weak);
            QCOMPARE(text.contains("No evidence"), level == TrustLevel::None);
            QVERIFY(text.contains(QString("Target: Fate A (%1)").arg(project.selections.target.size())));
        }
    }

    void aGridIsLetteredAndSharesItsLegend() {
        const std::vector<std::string>& genes = analysedProject().analysis.data().geneNames;
        Figure figure = figureOf({{ViewKind::Phase, genes[0]}, {ViewKind::Phase, genes[1]}, {ViewKind::Phase}});
        figure.widthMm = 183;
        const SvgContents svg(exported(contentOf(analysedProject()), figure, "grid.svg"));
        for (const std::string& text :
             std::vector<std::string>{"A", "B", "C", genes[1], "Steady state", "Progenitor"}) {
            QCOMPARE(svg.texts.count(QString::fromStdString(text)), 1);
        }
        QCOMPARE(svg.misplacedText(), QString());
    }

    void pngHasItsPixelsResolutionAndTransparency() {
        Figure figure = figureOf({{}});
        figure.transparent = true;
        const QImage image(exported(contentOf(latticeProject()), figure, "a.PNG"));
        QCOMPARE(image.size(), QSize(445, 375));
        QCOMPARE(image.dotsPerMeterX(), 5000);
        QCOMPARE(image.pixelColor(1, 1).alpha(), 0);
        VERIFY_NEAR(1.0 * pixelsLike(image, Qt::red) / pixelsLike(image, Qt::blue), 1, 0.1);
    }

    void svgLooksLikeThePng() {
        const auto content = contentOf(analysedProject());
        const Figure figure = figureOf({{ViewKind::Phase, "", {0.5, 0.5, 2}}});
        const QImage expected = renderFigure(content, figure, {});
        QImage image(expected.size(), QImage::Format_RGB32);
        QPainter painter(&image);
        QSvgRenderer(exported(content, figure, "same.svg")).render(&painter);
        painter.end();
        VERIFY_BETWEEN(unlikeness(image, expected), 0, 1.5);
    }

    void pdfIsVectorsWithGreekTextAndLooksLikeThePng() {
        if (QStandardPaths::findExecutable("pdftotext").isEmpty()) {
            QSKIP("Poppler's tools are not installed.");
        }
        Project project;
        project.analysis = runAnalysis(startAnalysis(simulateExample("on-stage", {500, 10}, {})), {});
        project.view.genes = {bestFittedGene(project.analysis)};
        const auto content = contentOf(project);
        Figure figure = figureOf({{ViewKind::Phase}});
        for (const bool rasterise : {false, true}) {
            figure.rasterisePoints = rasterise;
            const QString file = exported(content, figure, "a.pdf");
            const QString text = outputOf("pdftotext", {file, "-"});
            QVERIFY2(text.contains("γ/β") && text.contains("Unspliced"), qPrintable(text));
            QVERIFY(outputOf("pdfinfo", {file}).contains("252 x 213 pts"));
            QCOMPARE(outputOf("pdfimages", {"-list", file}).contains(" image "), rasterise);
            outputOf("pdftoppm", {"-r", "254", "-png", "-singlefile", file, folder_.filePath("page")});
            VERIFY_BETWEEN(unlikeness(QImage(folder_.filePath("page.png")), renderFigure(content, figure, {})), 0, 2.5);
        }
    }

    void whatCannotBeDrawnIsRefusedAndTheOldFileStays() {
        const auto content = contentOf(latticeProject());
        const QString file = exported(content, figureOf({{}}), "kept.png");
        const QImage before(file);
        Figure huge = figureOf({{}});
        huge.widthMm = huge.heightMm = huge.dpi = 2000;
        for (const Figure& figure : {figureOf({}), figureOf({{ViewKind::Hitting}}), huge}) {
            QVERIFY_THROWS_EXCEPTION(Error, exported(content, figure, "kept.png"));
        }
        QVERIFY_THROWS_EXCEPTION(
            Error, exported(contentOf(analysedProject()), figureOf({{ViewKind::Phase, "None"}}), "kept.png"));
        QVERIFY_THROWS_EXCEPTION(Error, exported(content, figureOf({{}}), "kept.jpg"));
        QVERIFY_THROWS_EXCEPTION(Error, exported(content, figureOf({{}}), "absent/kept.png"));
        QCOMPARE(QImage(file), before);
    }
};

VELOSCOPE_TEST(FigureTest)
#include "figure_test.moc"
