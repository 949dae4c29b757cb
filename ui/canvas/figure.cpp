#include "ui/canvas/figure.h"

#include "core/io/files/atomic_file.h"
#include "ui/canvas/painter_device.h"
#include "ui/model/content/fate_content.h"
#include "ui/model/content/text.h"
#include "ui/scenes/scene.h"
#include "ui/scenes/space/gl_window.h"

#include <vtkContext2D.h>
#include <vtkNew.h>

#include <QBuffer>
#include <QFile>
#include <QPdfWriter>
#include <QSvgGenerator>

#include <algorithm>

namespace veloscope {
namespace {

/// Above this many cells a file of vector dots is more than viewers and editors can open.
constexpr int mostVectorDots = 200'000;

QSize pixelSize(const Figure& figure) {
    return (QSizeF(figure.widthMm, figure.heightMm) * figure.dpi / millimetresPerInch).toSize().expandedTo({1, 1});
}

void checkFigure(const Figure& figure, bool hasPixels) {
    const auto within = [](double value, double low, double high) { return value >= low && value <= high; };
    if (figure.panels.empty()) {
        throw Error("The figure has no panel. Choose at least one view or gene.");
    }
    if (!within(figure.widthMm, 10, 2000) || !within(figure.heightMm, 10, 2000)) {
        throw Error("A figure's width and height must be between 10 and 2,000 mm.");
    }
    if (!within(figure.fontPoints, 2, 72) || !within(figure.pointSize, 0.05, 10) || !within(figure.dpi, 1, 4800)) {
        throw Error("Choose a font of 2 to 72 points, a point size of 0.05 to 10 and at most 4,800 DPI.");
    }
    if (const QSize size = pixelSize(figure);
        hasPixels && (std::max(size.width(), size.height()) > 32'000 || 1.0 * size.width() * size.height() > 2.5e8)) {
        throw Error("The figure would have more than 250 million pixels, or 32,000 a side. Lower its size or its DPI.");
    }
}

/// The content with what only this panel needs: its paths, its cascade, its colours, or its gene as the only one.
std::shared_ptr<const Content> contentFor(const std::shared_ptr<const Content>& content, const FigurePanel& panel,
                                          const Progress& progress) {
    if (!content || !content->project.analysis.input) {
        return content;
    }
    Project project = content->project;
    ViewState& view = project.view;
    if (viewInfo(panel.kind).topic != Topic::None) {
        view.tab = viewInfo(panel.kind).name; // some views are prepared only while they are shown
    }
    view.overlay = panel.kind == ViewKind::Paths ? Overlay::Paths : view.overlay;
    view.space.shown = view.space.shown || panel.kind == ViewKind::Space;
    if (panel.kind == ViewKind::Dots && view.dotGenes.empty()) {
        view.dotGenes = genesForDotPlot(project.analysis, progress);
    }
    if (!panel.gene.empty() || (showsGene(panel.kind) && view.genes.empty())) {
        view.genes = {panel.gene.empty() ? bestFittedGene(project.analysis) : panel.gene};
    }
    if (panel.colouring) {
        view.colourBy = panel.colouring->by;
        view.column = panel.colouring->column;
    }
    const auto own =
        view == content->project.view ? content : prepareContent(project, content->suggestion, content, progress);
    return withGenesFor(panel.kind, showsGene(panel.kind) && !panel.colouring ? forGeneViews(own) : own);
}

/// Whether one legend would be true of both.
bool colouredAlike(const Content* a, const Content* b) {
    return a == b || a->colouring == b->colouring ||
           (a->colouring->title == b->colouring->title && a->colouring->shades == b->colouring->shades);
}

/// A panel needs no legend of its cells if another explains them. A scale holds only for one kind of view, since some
/// draw their cells paler.
bool needsCellLegend(const std::vector<FigurePanel>& panels,
                     const std::vector<std::shared_ptr<const Content>>& contents, std::size_t own) {
    const auto precedence = [&](std::size_t i) { return std::pair(!mapsCells(panels[i].kind), i); };
    for (std::size_t other = 0; other < panels.size() && contents[own] && contents[own]->colouring; ++other) {
        if (showsCells(panels[other].kind) && precedence(other) < precedence(own) &&
            colouredAlike(contents[other].get(), contents[own].get()) &&
            (panels[other].kind == panels[own].kind || contents[own]->colouring->scale == Colouring::Scale::None)) {
            return false;
        }
    }
    return showsCells(panels[own].kind) || panels.size() == 1;
}

/// A to Z, then AA.
QString panelLetter(int index) {
    return (index < 26 ? QString() : panelLetter(index / 26 - 1)) + QChar('A' + index % 26);
}

/// A figure's scenes, laid out in units that make its font as large as Style::em.
class Page {
public:
    Page(const std::shared_ptr<const Content>& content, const Figure& figure, const Progress& progress)
        : figure_(figure), progress_(progress) {
        style_.pointSize = figure.pointSize;
        style_.colourMap = figure.colourMap;
        style_.legend = style_.cellLegend = figure.legend;
        size_ = QSizeF(figure.widthMm, figure.heightMm) * (72 / millimetresPerInch * style_.em / figure.fontPoints);

        const std::vector<FigurePanel>& panels = figure.panels;
        style_.pixelRatio = pixelSize(figure).width() / size_.width();
        auto contents = mapped<std::shared_ptr<const Content>>(
            panels, [&](const FigurePanel& panel) { return contentFor(content, panel, progress); });
        listsGenes_ =
            panels.size() > 1 && showsGene(panels[0].kind) &&
            std::ranges::count(panels, panels[0].kind, &FigurePanel::kind) == std::ssize(panels) &&
            std::ranges::all_of(contents, [&](const auto& own) { return colouredAlike(own.get(), contents[0].get()); });
        // Of many lineages, each gene's panel features its own.
        const bool shared = listsGenes_ && !(content && content->key && content->key->routes.size() > fewFates);
        auto together = content ? std::make_shared<Content>(*contents[0]) : std::make_shared<Content>();
        together->genes.clear();
        for (auto panel = panels.begin(); panel != panels.end(); ++panel) {
            const std::shared_ptr<const Content>& own = contents[panel - panels.begin()];
            Style style = style_;
            style.legend = figure.legend && !shared;
            style.cellLegend = style.legend && needsCellLegend(panels, contents, panel - panels.begin());
            View& view = scenes_.emplace_back(std::make_unique<Scene>(panel->kind))->view();
            view.setContent(own);
            view.setStyle(style);
            view.setCamera(own && (panel->kind == ViewKind::Embedding || panel->kind == ViewKind::Paths)
                               ? own->project.view.camera
                               : panel->camera);
            if (own) {
                together->genes.insert(together->genes.end(), own->genes.begin(), own->genes.end());
            }
        }
        if (shared && content) {
            sharedLegend_ = std::make_unique<Scene>(newGeneLegendView(panels[0].kind));
            sharedLegend_->view().setContent(together);
            sharedLegend_->view().setStyle(style_);
        }
    }

    [[nodiscard]] QSizeF size() const { return size_; }

    /// A preview may say why a panel is empty, but a file must not have one. Among the genes of a list,
    /// one without a curve keeps its place and its reason.
    void requireEveryPanel() const {
        for (std::size_t i = 0; i < scenes_.size(); ++i) {
            const QString problem = scenes_[i]->view().problem();
            if (!problem.isEmpty() && !(listsGenes_ && figure_.panels[i].kind == ViewKind::GeneTime)) {
                throw Error(problem.toStdString());
            }
        }
        const QSizeF panel = gridOf({{}, size_}, std::ssize(scenes_), columns(size_), style_.em).front().size();
        if (std::min(panel.width(), panel.height()) < 7 * style_.em) {
            throw Error("The panels are too small for their text. Choose a larger figure or a smaller font.");
        }
    }

    /// `scale` is in the paint device's units for each of the page's.
    void paint(QPainter& painter, double scale, double dotResolution) {
        const double em = style_.em;
        if (!figure_.transparent) {
            painter.fillRect(QRectF({}, (size_ + QSizeF(em, em)) * scale), style_.background);
        }
        painter.scale(scale, scale);
        const auto paintScene = [&](Scene& scene, const QRectF& box) {
            painter.save();
            painter.translate(box.topLeft());
            const QSize size = box.size().toSize().expandedTo({1, 1});
            scene.paint(*PainterDevice::create(painter, size, dotResolution), size);
            painter.restore();
        };
        const vtkNew<vtkContext2D> context;
        context->Begin(PainterDevice::create(painter, size_.toSize(), dotResolution));
        Sketch sketch(*context, size_.toSize().height());

        QRectF area = QRectF({}, size_).adjusted(0.4 * em, 0.4 * em, -0.4 * em, -0.4 * em);
        if (!figure_.title.trimmed().isEmpty()) {
            const Lettering lettering{style_.ink, style_.em + 2, Lettering::Align::Centre, true};
            area.setTop(area.top() + sketch.paragraph(area, figure_.title, lettering) + 0.3 * em);
        }
        if (sharedLegend_) {
            paintScene(*sharedLegend_, area);
            area = sharedLegend_->view().pictureArea().translated(area.topLeft());
        }
        const int count = static_cast<int>(scenes_.size());
        std::vector<QRectF> boxes = gridOf(area, count, columns(area.size()), 0.8 * em);
        for (int i = 0; i < count; ++i) {
            progress_.report("drawing the figure", 1.0 * i / count);
            if (count > 1) {
                const Lettering lettering{.colour = style_.ink, .size = style_.em + 3, .bold = true};
                sketch.text(boxes[i].topLeft() + QPointF(0, 0.6 * em), panelLetter(i), lettering);
                boxes[i].setLeft(boxes[i].left() + (count > 26 ? 2.4 : 1.4) * em);
            }
            paintScene(*scenes_[i], boxes[i]);
        }
    }

private:
    [[nodiscard]] int columns(QSizeF room) const {
        const int count = static_cast<int>(scenes_.size());
        return figure_.columns > 0 ? std::min(figure_.columns, count) : bestColumns(room, count, 1.2);
    }

    const Figure& figure_;
    const Progress& progress_;
    Style style_;
    QSizeF size_;
    std::vector<std::unique_ptr<Scene>> scenes_;
    std::unique_ptr<Scene> sharedLegend_;
    bool listsGenes_ = false; ///< all panels are one view, each of another gene
};

QImage paintImage(Page& page, const Figure& figure) {
    QImage image(pixelSize(figure), figure.transparent ? QImage::Format_ARGB32_Premultiplied : QImage::Format_RGB32);
    if (image.isNull()) {
        throw Error("There is not enough memory for the figure. Lower its size or its DPI.");
    }
    image.fill(Qt::transparent);
    QPainter painter(&image);
    page.paint(painter, image.width() / page.size().width(), 1);
    painter.end();
    const int dotsPerMetre = qRound(figure.dpi * 1000 / millimetresPerInch);
    image.setDotsPerMeterX(dotsPerMetre);
    image.setDotsPerMeterY(dotsPerMetre);
    return image;
}

void paintPdf(Page& page, const Figure& figure, bool rasterise, QIODevice& output) {
    QPdfWriter writer(&output);
    writer.setCreator(QStringLiteral("Veloscope"));
    writer.setTitle(figure.title);
    writer.setPageSize(QPageSize({figure.widthMm, figure.heightMm}, QPageSize::Millimeter, {}, QPageSize::ExactMatch));
    writer.setPageMargins({});
    QPainter painter(&writer);
    page.paint(painter, figure.widthMm / millimetresPerInch * writer.resolution() / page.size().width(),
               rasterise ? 1.0 * figure.dpi / writer.resolution() : 0);
}

void paintSvg(Page& page, const Figure& figure, bool rasterise, QIODevice& output) {
    // Sizes are whole numbers, so they are given in hundredths of a millimetre.
    constexpr int resolution = 2540;
    QSvgGenerator generator;
    generator.setOutputDevice(&output);
    generator.setResolution(resolution);
    generator.setSize(QSizeF(100 * figure.widthMm, 100 * figure.heightMm).toSize());
    generator.setViewBox(QRectF({}, page.size()));
    generator.setTitle(QStringLiteral("Veloscope figure"));
    generator.setDescription({});
    QPainter painter(&generator);
    page.paint(painter, 1, rasterise ? pixelSize(figure).width() / page.size().width() : 0);
}

} // namespace

QStringList colourMapNames() { return sequentialMapNames(); }

void prepareSpaceFigures() { GlWindow::isAvailable(); }

QImage renderFigure(const std::shared_ptr<const Content>& content, const Figure& figure, const Progress& progress) {
    checkFigure(figure, true);
    Page page(content, figure, progress);
    return paintImage(page, figure);
}

void exportFigure(const std::shared_ptr<const Content>& content, const Figure& figure,
                  const std::filesystem::path& file, const Progress& progress) {
    const QString suffix = fromPath(file.extension()).toLower();
    if (suffix != ".pdf" && suffix != ".svg" && suffix != ".png") {
        throw Error("Cannot tell the format of " + file.filename().string() + ". End its name in .pdf, .svg or .png.");
    }
    const bool rasterise =
        figure.rasterisePoints || (content && content->drawOrder && std::ssize(*content->drawOrder) > mostVectorDots);
    checkFigure(figure, rasterise || suffix == ".png");
    Page page(content, figure, progress);
    page.requireEveryPanel();

    // Qt's writers do not report a full disk, so they write to memory.
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (suffix == ".pdf") {
        paintPdf(page, figure, rasterise, buffer);
    } else if (suffix == ".svg") {
        paintSvg(page, figure, rasterise, buffer);
    } else if (!paintImage(page, figure).save(&buffer, "PNG")) {
        throw Error("The figure could not be encoded as PNG. Lower its size or its DPI.");
    }
    progress.throwIfCancelled();
    writeAtomically(file, [&](const std::filesystem::path& temporary) {
        QFile output(temporary);
        if (!output.open(QIODevice::WriteOnly) || output.write(buffer.data()) != buffer.size() || !output.flush()) {
            throw Error("Cannot write " + file.string() + ": " + output.errorString().toStdString() + ".");
        }
    });
}

} // namespace veloscope
