#pragma once

#include "tests/ui/window/fixtures.h"
#include "ui/canvas/scene_widget.h"
#include "ui/panels/main_window.h"
#include "ui/panels/parts/theme.h"

#include <QAction>
#include <QMenu>

namespace veloscope::test {

/// To be called before the application exists.
void prepareForWindows();

/// Works the real window as a user would, by mouse, keys, menus and dialogs. What it cannot find, or finds
/// disabled, it throws an Error for.
class Driver {
public:
    Driver();

    MainWindow window;
    Workbench& bench = window.bench();
    Document& document = bench.document;

    /// The visible widget of that name, in the dialog that is open or else the window.
    template <class T = QWidget> T* find(const QString& name) {
        for (T* widget : front()->findChildren<T*>(name)) {
            if (widget->isVisible()) {
                return widget;
            }
        }
        throw Error("Nothing in view is called " + name.toStdString());
    }
    [[nodiscard]] SceneWidget* scene(ViewKind kind) const;
    [[nodiscard]] QWidget* front();
    [[nodiscard]] std::shared_ptr<const Content> drawn() const { return scene(ViewKind::Embedding)->content(); }
    /// The text of the closable banner or of the guide; empty while it is hidden.
    [[nodiscard]] QString message(const QString& banner = "banner") const;

    /// Waits until no work is under way.
    void wait();
    void click(const QString& name);
    /// Presses the button with this text in whatever is in front.
    void press(const QString& text);
    void type(const QString& name, const QString& text);
    /// Presses keys such as "Ctrl+4, Left" wherever the focus is.
    void keys(const QString& sequence);
    /// Follows entries from the menu bar down, each given by its start.
    void choose(const QStringList& entries);
    void chooseIn(QWidget* menu, const QStringList& entries);
    void answerFileDialog(const std::filesystem::path& file);
    void drop(const std::vector<std::filesystem::path>& files);
    /// Drops the file, accepts what was guessed and waits for the analysis.
    void open(const std::filesystem::path& file);

    /// The middle of these cells on the embedding, leaving out stragglers.
    [[nodiscard]] QRect boxAround(const CellSet& cells) const;
    /// With the left button, on the embedding.
    void drag(const QList<QPoint>& path, Qt::KeyboardModifiers keys = {});
    void lasso(const QRect& box, Qt::KeyboardModifiers keys = {});
    void rightClick(const QPoint& where, ViewKind kind = ViewKind::Embedding);
};

} // namespace veloscope::test
