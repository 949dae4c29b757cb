#include "tests/ui/window/driver.h"

#include "core/data/statistics.h"
#include "ui/panels/parts/banner.h"

#include <QApplication>
#include <QFileDialog>
#include <QLineEdit>
#include <QMenuBar>
#include <QMimeData>

namespace veloscope::test {
namespace {

void require(bool holds, const QString& what) {
    if (!holds) {
        throw Error(what.toStdString());
    }
}

QString withoutMnemonic(QString text) { return text.remove('&'); }

} // namespace

void prepareForWindows() {
    if (qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) {
        qputenv("QT_QPA_PLATFORM", "offscreen");
    }
    QCoreApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
}

Driver::Driver() {
    window.resize(1366, 740);
    window.show();
    require(QTest::qWaitForWindowExposed(&window), "The window did not appear");
}

SceneWidget* Driver::scene(ViewKind kind) const { return window.findChild<SceneWidget*>(toQt(viewInfo(kind).name)); }

QWidget* Driver::front() {
    QCoreApplication::processEvents();
    QWidget* dialog = QApplication::activeModalWidget();
    return dialog != nullptr ? dialog : &window;
}

QString Driver::message(const QString& banner) const {
    const auto* found = static_cast<Banner*>(window.findChild<QFrame*>(banner));
    return found->isVisible() ? found->message().text : QString();
}

void Driver::wait() { require(settle(bench), "The work did not end"); }

void Driver::click(const QString& name) {
    auto* button = find<QAbstractButton>(name);
    require(button->isEnabled(), name + " is disabled");
    QTest::mouseClick(button, Qt::LeftButton, {}, {8, button->height() / 2});
}

void Driver::press(const QString& text) {
    for (QAbstractButton* button : front()->findChildren<QAbstractButton*>()) {
        if (button->isVisible() && button->isEnabled() && withoutMnemonic(button->text()) == text) {
            QTest::mouseClick(button, Qt::LeftButton);
            QCoreApplication::processEvents();
            return;
        }
    }
    require(false, "No button says " + text);
}

void Driver::type(const QString& name, const QString& text) {
    QWidget* field = name.isEmpty() ? front()->findChild<QLineEdit*>() : find(name);
    QTest::keyClick(field, Qt::Key_A, Qt::ControlModifier);
    QTest::keyClicks(field, text);
    QTest::keyClick(field, Qt::Key_Return);
}

void Driver::keys(const QString& sequence) {
    window.activateWindow();
    require(QTest::qWaitForWindowActive(&window), "The window has no keyboard");
    QTest::keySequence(window.windowHandle(), QKeySequence(sequence));
}

void Driver::choose(const QStringList& entries) { chooseIn(window.menuBar(), entries); }

void Driver::chooseIn(QWidget* menu, const QStringList& entries) {
    for (QAction* action : menu->actions()) {
        if (action->isEnabled() && withoutMnemonic(action->text()).startsWith(entries[0])) {
            if (entries.size() > 1) {
                emit action->menu()->aboutToShow();
                chooseIn(action->menu(), entries.mid(1));
                return;
            }
            if (menu->isWindow()) {
                menu->hide();
            }
            action->trigger();
            return;
        }
    }
    require(false, "No menu entry says " + entries[0]);
}

void Driver::answerFileDialog(const std::filesystem::path& file) {
    QDialog* dialog = qobject_cast<QFileDialog*>(front());
    if (dialog == nullptr) {
        throw Error("No file is asked for");
    }
    // Qt's own question about replacing a file would block the test.
    static_cast<QFileDialog*>(dialog)->setOption(QFileDialog::DontConfirmOverwrite);
    dialog->findChild<QLineEdit*>("fileNameEdit")->setText(fromPath(file));
    dialog->accept();
}

void Driver::drop(const std::vector<std::filesystem::path>& files) {
    QList<QUrl> urls;
    for (const std::filesystem::path& file : files) {
        urls.push_back(QUrl::fromLocalFile(fromPath(file)));
    }
    QMimeData data;
    data.setUrls(urls);
    const QPoint middle = window.rect().center();
    QDragEnterEvent enter(middle, Qt::CopyAction, &data, Qt::LeftButton, {});
    QCoreApplication::sendEvent(&window, &enter);
    require(enter.isAccepted(), "The window refuses the files");
    QDropEvent release(middle, Qt::CopyAction, &data, Qt::LeftButton, {});
    QCoreApplication::sendEvent(&window, &release);
}

void Driver::open(const std::filesystem::path& file) {
    drop({file});
    wait();
    if (bench.opener.undecided() != nullptr) {
        press("Continue");
        wait();
    }
    require(document.analysis().complete(), "No analysis: " + message());
}

QRect Driver::boxAround(const CellSet& cells) const {
    SceneWidget* embedding = scene(ViewKind::Embedding);
    embedding->grab();
    std::vector<double> xs;
    std::vector<double> ys;
    for (const int cell : cells) {
        xs.push_back(embedding->positionOf(cell).x());
        ys.push_back(embedding->positionOf(cell).y());
    }
    const auto corner = [&](double share) { return QPointF(quantile(xs, share), quantile(ys, share)).toPoint(); };
    return QRect(corner(0.1), corner(0.9)).adjusted(-6, -6, 6, 6);
}

void Driver::drag(const QList<QPoint>& path, Qt::KeyboardModifiers keys) {
    SceneWidget* embedding = scene(ViewKind::Embedding);
    QTest::mousePress(embedding, Qt::LeftButton, keys, path.front());
    for (const QPoint& corner : path.mid(1)) {
        QMouseEvent move(QEvent::MouseMove, corner, embedding->mapToGlobal(corner), Qt::NoButton, Qt::LeftButton, keys);
        QCoreApplication::sendEvent(embedding, &move);
    }
    QTest::mouseRelease(embedding, Qt::LeftButton, keys, path.back());
}

void Driver::lasso(const QRect& box, Qt::KeyboardModifiers keys) {
    drag({box.topLeft(), box.topRight(), box.bottomRight(), box.bottomLeft()}, keys);
}

void Driver::rightClick(const QPoint& where, ViewKind kind) {
    QContextMenuEvent event(QContextMenuEvent::Mouse, where, scene(kind)->mapToGlobal(where));
    QCoreApplication::sendEvent(scene(kind), &event);
}

} // namespace veloscope::test
