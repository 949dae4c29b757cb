#include "ui/panels/dialogs/export_dialog.h"

#include "ui/panels/dialogs/figure_form.h"
#include "ui/panels/parts/prompts.h"
#include "ui/panels/parts/widgets.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QPainter>

namespace veloscope {

/// The page on a grey desk, over a chequerboard where it is transparent; or a message.
class FigurePreview : public QWidget {
public:
    static constexpr int margin = 14;

    void display(const QImage& image, const QString& message = {}) {
        image_ = image;
        message_ = message;
        update();
    }
    [[nodiscard]] const QImage& image() const { return image_; }
    [[nodiscard]] QSizeF room() const { return size().shrunkBy({margin, margin, margin, margin}); }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.fillRect(rect(), palette().window().color().darker(112));
        if (image_.isNull()) {
            painter.drawText(rect().adjusted(40, 0, -40, 0), Qt::AlignCenter | Qt::TextWordWrap, message_);
            return;
        }
        QRect page({}, image_.size().scaled(room().toSize(), Qt::KeepAspectRatio));
        page.moveCenter(rect().center());
        QImage squares(2, 2, QImage::Format_RGB32);
        squares.fill(Qt::white);
        squares.setPixel(0, 0, 0xe4e4e4);
        squares.setPixel(1, 1, 0xe4e4e4);
        painter.fillRect(page, QBrush(squares.scaled(16, 16)));
        painter.setRenderHint(QPainter::SmoothPixmapTransform);
        painter.drawImage(page, image_);
    }

private:
    QImage image_;
    QString message_;
};

ExportDialog::ExportDialog(Commands& commands, std::function<Camera(ViewKind)> zoomOf)
    : QDialog(commands.window), commands_(commands), zoomOf_(std::move(zoomOf)),
      form_(new FigureForm([this] { pause_.start(); })), preview_(new FigurePreview), caption_(lineLabel({}, "muted")),
      actions_(new QWidget) {
    setWindowTitle("Export a figure");
    pause_.setSingleShot(true);
    pause_.setInterval(60);
    connect(&pause_, &QTimer::timeout, this, [this] { drawPreview(); });

    QPushButton* copyButton = pushButton("&Copy to the clipboard", [this] { copy(); });
    copyButton->setObjectName("copy");
    QPushButton* exportButton = pushButton("&Export as PDF, SVG or PNG…", [this] { askToExport(); }, "primary");
    exportButton->setObjectName("export");
    actions_->setLayout(rowOf({copyButton, exportButton}));
    actions_->layout()->setContentsMargins({});

    auto* left = new QVBoxLayout;
    left->addWidget(form_);
    left->addStretch();
    auto* body = new QHBoxLayout;
    body->setSpacing(16);
    body->addLayout(left);
    body->addWidget(preview_, 1);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(16, 14, 16, 12);
    layout->addLayout(body, 1);
    layout->addLayout(rowOf({caption_, nullptr, pushButton("Close", [this] { reject(); }), actions_}));
    preview_->setMinimumSize(360, 300);
    resize(1080, 600);
}

void ExportDialog::openFor(ViewKind kind) {
    preview_->display({}, "Drawing…");
    form_->start(kind, commands_.document.project());
    open();
}

void ExportDialog::done(int result) {
    pause_.stop();
    previewer_.cancel();
    QDialog::done(result);
}

QImage ExportDialog::preview() const { return pause_.isActive() || previewer_.busy() ? QImage() : preview_->image(); }

void ExportDialog::resizeEvent(QResizeEvent* /*event*/) { pause_.start(); }

Figure ExportDialog::figure() const {
    if (!commands_.analysed()) {
        throw Error("Figures can be made once the analysis is complete.");
    }
    Figure figure = form_->figure();
    const std::vector<std::string>& onScreen = commands_.document.view().genes;
    for (FigurePanel& panel : figure.panels) {
        // One gene's zoom would cut another's portrait anywhere.
        if (panel.gene.empty() || onScreen == std::vector{panel.gene}) {
            panel.camera = zoomOf_(panel.kind);
        }
    }
    return figure;
}

/// The Content on screen may lag behind the project, and never has its latest zoom.
ExportDialog::ContentMaker ExportDialog::contentMaker() const {
    return [project = commands_.document.project(), suggestion = commands_.document.suggestion(),
            previous = commands_.bench.feed.content()](const Progress& progress) {
        return prepareContent(project, suggestion, previous, progress);
    };
}

void ExportDialog::drawPreview() {
    try {
        Figure draft = figure();
        const QSizeF inches = QSizeF(draft.widthMm, draft.heightMm) / millimetresPerInch;
        caption_->setText(QString("%1; as PNG %2 × %3 pixels")
                              .arg(counted(std::ssize(draft.panels), "panel"))
                              .arg(qRound(inches.width() * draft.dpi))
                              .arg(qRound(inches.height() * draft.dpi)));
        const double shownWidth = inches.scaled(preview_->room(), Qt::KeepAspectRatio).width() * devicePixelRatioF();
        draft.dpi = std::clamp(qRound(shownWidth / inches.width()), 72, 1200);
        actions_->setEnabled(true);
        previewer_.start(
            [this, draft, make = contentMaker()](const Progress& progress, const Runner::Post&) -> Runner::Reply {
                return [this, image = renderFigure(make(progress), draft, progress)] { preview_->display(image); };
            },
            [this](const QString& message) { showProblem(message); });
    } catch (const Error& error) {
        showProblem(error.what());
    }
}

void ExportDialog::showProblem(const QString& message) {
    previewer_.cancel();
    preview_->display({}, message);
    caption_->clear();
    actions_->setEnabled(false);
}

void ExportDialog::copy() {
    try {
        caption_->setText("Copying…");
        copier_.start(
            [this, wanted = figure(), make = contentMaker()](const Progress& progress,
                                                             const Runner::Post&) -> Runner::Reply {
                return [this, image = renderFigure(make(progress), wanted, progress)] {
                    QGuiApplication::clipboard()->setImage(image);
                    caption_->setText("The figure is on the clipboard");
                };
            },
            [this](const QString& message) { showProblem(message); });
    } catch (const Error& error) {
        showProblem(error.what());
    }
}

void ExportDialog::askToExport() {
    try {
        askWhereToSave(this, "Export the figure", fileStemOf(commands_.document.source()) + "_figure",
                       {"PDF (*.pdf)", "SVG (*.svg)", "PNG (*.png)"},
                       [this, wanted = figure(), make = contentMaker()](const std::filesystem::path& file) {
                           commands_.bench.write(file, [=](const Progress& progress) {
                               exportFigure(make(progress), wanted, file, progress);
                           });
                           accept();
                       });
    } catch (const Error& error) {
        showProblem(error.what());
    }
}

} // namespace veloscope
