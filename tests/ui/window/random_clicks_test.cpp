#include "core/data/random.h"
#include "tests/ui/window/driver.h"

#include <QApplication>
#include <QDialog>
#include <QMenuBar>

using namespace veloscope;
using namespace veloscope::test;

namespace {

/// Some entry of the menu or of its submenus; null if it leads nowhere.
QAction* randomEntry(QWidget* menu, Random& random) {
    const QList<QAction*> entries = menu->actions();
    QAction* entry = entries[random.below(static_cast<int>(entries.size()))];
    const bool tooSlow = entry->text() == "Open e&xample" || entry->text() == "&Theme";
    if (!entry->isEnabled() || entry->objectName() == "quit" || tooSlow) {
        return nullptr;
    }
    if (entry->menu() == nullptr) {
        return entry;
    }
    emit entry->menu()->aboutToShow();
    return randomEntry(entry->menu(), random);
}

QAction* submenuCalled(QMenuBar* bar, const QString& title) {
    for (const QAction* menu : bar->actions()) {
        for (QAction* entry : menu->menu()->actions()) {
            if (entry->menu() != nullptr && entry->text().remove('&').startsWith(title)) {
                return entry;
            }
        }
    }
    return nullptr;
}

} // namespace

class RandomClicksTest : public QObject {
    Q_OBJECT
private slots:
    void anyOrderKeepsEveryPromise() {
        const Scratch scratch;
        const std::filesystem::path counts = scratch.study();
        Driver user;
        Random random(testSeed());
        const auto anywhere = [&] { return QPoint(random.below(600), random.below(380)); };
        for (int step = 0; step < 300; ++step) {
            if (!user.document.isOpen() && user.bench.isIdle()) {
                user.drop({counts});
            }
            const int choice = random.below(20);
            if (choice < 4) {
                user.lasso(QRect(anywhere(), anywhere()), choice == 0 ? Qt::ShiftModifier : Qt::NoModifier);
            } else if (choice == 4) {
                user.rightClick(anywhere());
            } else if (choice == 5) {
                user.wait();
            } else if (choice < 10) {
                // From the menu bar the deeper menus would seldom be reached.
                const QStringList titles{"Selection", "Clusters", "Split by", "Compare by", "Embedding", "Fates"};
                QAction* submenu =
                    submenuCalled(user.window.menuBar(), titles[random.below(static_cast<int>(titles.size()))]);
                QVERIFY(submenu != nullptr);
                if (submenu->isEnabled()) {
                    emit submenu->menu()->aboutToShow();
                    if (QAction* entry = randomEntry(submenu->menu(), random)) {
                        entry->trigger();
                    }
                }
            } else if (QAction* entry = randomEntry(user.window.menuBar(), random)) {
                entry->trigger();
            }
            QTest::qWait(random.below(4));
            if (QWidget* menu = QApplication::activePopupWidget()) {
                if (QAction* entry = randomEntry(menu, random)) {
                    entry->trigger();
                }
                menu->close();
            }
            while (auto* dialog = qobject_cast<QDialog*>(user.front())) {
                const bool answerable = !dialog->inherits("QFileDialog") && !dialog->inherits("QMessageBox") &&
                                        !dialog->windowTitle().contains("Export");
                dialog->done(answerable ? QDialog::Accepted : QDialog::Rejected);
            }
            QCOMPARE(brokenPromise(user.bench), "");
        }
    }
};

VELOSCOPE_TEST(RandomClicksTest)
#include "random_clicks_test.moc"
