#include "ui/panels/parts/widgets.h"

#include <QActionGroup>
#include <QCollator>
#include <QEvent>
#include <QHeaderView>
#include <QPainter>
#include <QTableView>

namespace veloscope {
namespace {

class WheelGuard : public QObject {
public:
    using QObject::QObject;

    bool eventFilter(QObject* /*watched*/, QEvent* event) override {
        if (event->type() != QEvent::Wheel) {
            return false;
        }
        event->ignore();
        return true;
    }
};

/// A long word in it, such as a path, does not widen the window.
class WrappingLabel : public QLabel {
public:
    WrappingLabel() { setWordWrap(true); }

    [[nodiscard]] QSize minimumSizeHint() const override { return {1, fontMetrics().height()}; }
};

QLabel* withText(QLabel* label, const QString& text, const char* role) {
    label->setTextFormat(Qt::PlainText);
    label->setText(text);
    label->setProperty("role", role);
    return label;
}

} // namespace

QLabel* lineLabel(const QString& text, const char* role) { return withText(new QLabel, text, role); }

QLabel* plainLabel(const QString& text, const char* role) { return withText(new WrappingLabel, text, role); }

QString tipText(const QString& text) { return "<p>" + text.toHtmlEscaped().replace('\n', "<br>") + "</p>"; }

QString menuText(const QString& text) {
    constexpr int longest = 60;
    const QString shown = text.simplified();
    return QString(shown.size() > longest ? shown.left(longest) + "…" : shown).replace("&", "&&");
}

QFrame* styledFrame(const char* role) {
    auto* frame = new QFrame;
    frame->setProperty("role", role);
    return frame;
}

QPushButton* pushButton(const QString& text, const std::function<void()>& onClick, const char* role) {
    auto* button = new QPushButton(text);
    button->setProperty("role", role);
    button->setAutoDefault(false);
    button->setFocusPolicy(Qt::TabFocus);
    QObject::connect(button, &QPushButton::clicked, button, onClick);
    return button;
}

QPushButton* buttonFor(QAction* action, const QString& text, const char* role) {
    QPushButton* button = pushButton(text, [action] { action->trigger(); }, role);
    button->setObjectName(action->objectName());
    button->setToolTip(action->toolTip());
    button->setEnabled(action->isEnabled());
    QObject::connect(action, &QAction::enabledChanged, button, &QWidget::setEnabled);
    return button;
}

QToolButton* menuButton(QMenu* menu, const QIcon& icon, const QString& help) {
    auto* button = new QToolButton;
    button->setMenu(menu);
    button->setPopupMode(QToolButton::InstantPopup);
    button->setIcon(icon);
    button->setToolTip(help);
    button->setAccessibleName(help);
    return button;
}

QScrollArea* scrolling(QWidget* content) {
    auto* area = new QScrollArea;
    area->setFrameShape(QFrame::NoFrame);
    area->setWidgetResizable(true);
    area->setFocusPolicy(Qt::NoFocus);
    area->setWidget(content);
    return area;
}

QHBoxLayout* rowOf(std::initializer_list<QWidget*> widgets) {
    auto* row = new QHBoxLayout;
    row->setSpacing(6);
    for (QWidget* widget : widgets) {
        if (widget == nullptr) {
            row->addStretch(1);
        } else {
            row->addWidget(widget);
        }
    }
    return row;
}

QVBoxLayout* stackIn(QWidget* owner, const QMargins& margins, int spacing, std::initializer_list<Stacked> items) {
    auto* stack = new QVBoxLayout(owner);
    stack->setContentsMargins(margins);
    stack->setSpacing(spacing);
    for (const auto& [item, stretch] : items) {
        if (auto* widget = qobject_cast<QWidget*>(item)) {
            stack->addWidget(widget, stretch);
        } else {
            stack->addLayout(qobject_cast<QLayout*>(item), stretch);
        }
    }
    return stack;
}

QMenu* liveMenu(const QString& title, QWidget* parent, const std::function<void(QMenu*)>& fill) {
    auto* menu = new QMenu(title, parent);
    menu->setToolTipsVisible(true);
    QObject::connect(menu, &QMenu::aboutToShow, menu, [menu, fill] {
        menu->clear();
        qDeleteAll(menu->findChildren<QMenu*>(Qt::FindDirectChildrenOnly));
        fill(menu);
        if (menu->isEmpty()) {
            menu->addAction("None")->setEnabled(false);
        }
    });
    return menu;
}

void addByName(QMenu* menu, const QStringList& names, int room, const std::function<void(QMenu*, int)>& add) {
    std::vector<int> order = allIndices(names.size());
    if (names.size() <= room) {
        std::ranges::for_each(order, [&](int index) { add(menu, index); });
        return;
    }
    QCollator collator(QLocale::English);
    collator.setNumericMode(true);
    std::ranges::stable_sort(order, collator, [&](int index) { return names[index]; });
    const auto groups = std::clamp<qsizetype>((names.size() + mostMenuEntries - 1) / mostMenuEntries, 2, room);
    for (qsizetype group = 0; group < groups; ++group) {
        const std::vector<int> members(order.begin() + group * names.size() / groups,
                                       order.begin() + (group + 1) * names.size() / groups);
        addByName(menu->addMenu(menuText(names[members.front()] + " – " + names[members.back()])),
                  mapped<QString, QList>(members, [&](int index) { return names[index]; }), mostMenuEntries,
                  [&](QMenu* inner, int place) { add(inner, members[place]); });
    }
}

QAction* addChoice(QMenu* menu, const QString& text, bool chosen, const std::function<void()>& choose) {
    QAction* action = menu->addAction(menuText(text), menu, choose);
    action->setCheckable(true);
    action->setChecked(chosen);
    // In a group it is drawn as one choice among several.
    (new QActionGroup(action))->addAction(action);
    return action;
}

void styleAsList(QTableView* table) {
    table->setSelectionBehavior(QAbstractItemView::SelectRows);
    table->setShowGrid(false);
    table->setWordWrap(false);
    table->setTabKeyNavigation(false);
    table->setAlternatingRowColors(true);
    table->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    table->verticalHeader()->hide();
    table->verticalHeader()->setMinimumSectionSize(1);
    table->verticalHeader()->setDefaultSectionSize(table->fontMetrics().height() + 8);
    QHeaderView* header = table->horizontalHeader();
    header->setDefaultAlignment(Qt::AlignLeft | Qt::AlignVCenter);
    header->setHighlightSections(false);
}

void ignoreWheel(QWidget* editor) {
    editor->setFocusPolicy(Qt::StrongFocus);
    editor->installEventFilter(new WheelGuard(editor));
}

IconView::IconView(int size, const QIcon& icon) : icon_(icon) { setFixedSize(size, size); }

void IconView::setIcon(const QIcon& icon) {
    icon_ = icon;
    update();
}

void IconView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    icon_.paint(&painter, rect());
}

} // namespace veloscope
