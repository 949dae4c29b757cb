#pragma once

#include "ui/canvas/figure.h"
#include "ui/panels/parts/commands.h"

#include <QDialog>
#include <QTimer>

class QLabel;

namespace veloscope {

class FigureForm;
class FigurePreview;

/// Composes a figure, with a preview that is drawn on a worker as the file will be.
class ExportDialog : public QDialog {
public:
    /// `zoomOf` tells how a view is zoomed on screen.
    ExportDialog(Commands& commands, std::function<Camera(ViewKind)> zoomOf);

    void openFor(ViewKind kind);
    void done(int result) override;
    /// What the preview shows; null while it is behind the controls.
    [[nodiscard]] QImage preview() const;

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    using ContentMaker = std::function<std::shared_ptr<const Content>(const Progress&)>;

    [[nodiscard]] Figure figure() const;
    [[nodiscard]] ContentMaker contentMaker() const;
    void drawPreview();
    void showProblem(const QString& message);
    void copy();
    void askToExport();

    Commands& commands_;
    std::function<Camera(ViewKind)> zoomOf_;
    QTimer pause_; ///< gathers a run of changes into one preview
    FigureForm* form_;
    FigurePreview* preview_;
    QLabel* caption_;
    QWidget* actions_;
    Runner previewer_;
    Runner copier_;
};

} // namespace veloscope
