#pragma once

#include "ui/model/content/text.h"
#include "ui/panels/parts/theme.h"

#include <QBoxLayout>
#include <QFrame>
#include <QLabel>
#include <QMenu>
#include <QPushButton>
#include <QScrollArea>
#include <QToolButton>

#include <functional>

class QTableView;

namespace veloscope {

// Small parts that every panel uses. A `role` picks a look from resources/style.qss.

/// Wraps, and never reads its text as markup.
QLabel* plainLabel(const QString& text = {}, const char* role = "");
/// The same on one line.
QLabel* lineLabel(const QString& text = {}, const char* role = "");
/// Users' text, made safe for a tooltip, and for a menu or button.
QString tipText(const QString& text);
QString menuText(const QString& text);

QFrame* styledFrame(const char* role);
QPushButton* pushButton(const QString& text, const std::function<void()>& onClick, const char* role = "");
/// Triggers the action and is enabled with it.
QPushButton* buttonFor(QAction* action, const QString& text, const char* role = "");
QToolButton* menuButton(QMenu* menu, const QIcon& icon, const QString& help);
QScrollArea* scrolling(QWidget* content);

/// A null widget stands for a stretch.
QHBoxLayout* rowOf(std::initializer_list<QWidget*> widgets);

/// A widget or a layout, and its share of the spare height.
struct Stacked {
    Stacked(QWidget* widget, int share = 0) : item(widget), stretch(share) {}
    Stacked(QLayout* layout, int share = 0) : item(layout), stretch(share) {}
    QObject* item;
    int stretch;
};
/// Lays the items out from top to bottom in `owner`, which may be null.
QVBoxLayout* stackIn(QWidget* owner, const QMargins& margins, int spacing, std::initializer_list<Stacked> items);

/// A menu that `fill` writes anew each time it opens.
QMenu* liveMenu(const QString& title, QWidget* parent, const std::function<void(QMenu*)>& fill);
QAction* addChoice(QMenu* menu, const QString& text, bool chosen, const std::function<void()>& choose);
/// Calls `add` with a menu and the place of each name. More names than the `room` that the menu has for them are sorted
/// into submenus.
void addByName(QMenu* menu, const QStringList& names, int room, const std::function<void(QMenu*, int)>& add);
inline constexpr int mostMenuEntries = 12;

/// Compact rows without a grid, chosen whole.
void styleAsList(QTableView* table);

/// Keeps the wheel from changing a value while the user scrolls past it.
void ignoreWheel(QWidget* editor);

/// Draws an icon at the screen's scale, in the colours of the moment.
class IconView : public QWidget {
public:
    explicit IconView(int size, const QIcon& icon = {});
    void setIcon(const QIcon& icon);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    QIcon icon_;
};

} // namespace veloscope
