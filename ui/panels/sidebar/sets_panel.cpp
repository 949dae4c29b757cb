#include "ui/panels/sidebar/sets_panel.h"

#include "ui/panels/menus/set_menus.h"
#include "ui/panels/parts/widgets.h"

#include <QHeaderView>
#include <QShortcut>
#include <QTreeWidget>

namespace veloscope {
namespace {

enum SetField : std::uint8_t { SetName, SetSize, SetMenu, SetFieldCount };

} // namespace

SetsPanel::SetsPanel(Commands& commands)
    : commands_(commands), list_(new QTreeWidget),
      empty_(plainLabel("Name the target, or a cluster from its right-click menu, to use it again.", "small")) {
    list_->setObjectName("sets");
    list_->setAccessibleName("Named cell sets");
    list_->setProperty("role", "sets");
    list_->setColumnCount(SetFieldCount);
    list_->setHeaderHidden(true);
    list_->setRootIsDecorated(false);
    list_->setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    list_->setContextMenuPolicy(Qt::CustomContextMenu);
    list_->header()->setStretchLastSection(false);
    list_->header()->setMinimumSectionSize(20);
    list_->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
    list_->header()->setSectionResizeMode(SetName, QHeaderView::Stretch);

    stackIn(this, {12, 8, 12, 8}, 3,
            {rowOf({lineLabel("Cell sets", "heading"), nullptr,
                    buttonFor(commands.action("save-target"), "Name the target…", "link")}),
             empty_, list_});
    list_->hide();

    connect(list_, &QWidget::customContextMenuRequested, this,
            [this](const QPoint& where) { openMenu(list_->mapToGlobal(where)); });
    connect(list_, &QTreeWidget::itemClicked, this, [this](QTreeWidgetItem* item, int field) {
        if (field == SetMenu) {
            openMenu(list_->mapToGlobal(list_->visualItemRect(item).bottomRight()));
        }
    });
    connect(list_, &QTreeWidget::itemActivated, this, [this] {
        if (const NamedSet* set = findNamed(commands_.document.selections().saved, chosenName())) {
            commands_.document.chooseCells(SetRole::Target, set->cells);
        }
    });
    // Not QKeySequence::Delete, which on some desktops is also Ctrl+D.
    new QShortcut(
        Qt::Key_Delete, list_, this, [this] { deleteSet(commands_.document, chosenName()); }, Qt::WidgetShortcut);
    new QShortcut(Qt::Key_F2, list_, this, [this] { askToRenameSet(commands_, chosenName()); }, Qt::WidgetShortcut);
    commands.follow(this, [this] { showSets(); });
}

void SetsPanel::showSets() {
    const Selections& sets = commands_.document.selections();
    setHidden(parent() == nullptr || (sets.saved.empty() && sets.target.empty()));
    QStringList texts;
    for (const NamedSet& set : sets.saved) {
        texts << toQt(set.name) << formatCount(std::ssize(set.cells));
    }
    if (std::exchange(shown_, texts) == texts) {
        return;
    }
    list_->clear();
    for (qsizetype i = 0; i < texts.size(); i += 2) {
        auto* item = new QTreeWidgetItem(list_, texts.mid(i, 2));
        item->setToolTip(SetName, tipText(texts[i] + "\nDouble-click to make it the target"));
        item->setTextAlignment(SetSize, Qt::AlignRight | Qt::AlignVCenter);
        item->setIcon(SetMenu, themedIcon("more"));
    }
    empty_->setVisible(texts.isEmpty());
    list_->setVisible(!texts.isEmpty());
    // The sidebar scrolls, so the list need not.
    list_->setFixedHeight(list_->topLevelItemCount() * std::max(0, list_->sizeHintForRow(0)) + 2);
}

void SetsPanel::openMenu(const QPoint& where) {
    if (!chosenName().empty()) {
        auto* menu = new QMenu(this);
        menu->setAttribute(Qt::WA_DeleteOnClose);
        fillSavedSetMenu(menu, commands_, chosenName());
        menu->popup(where);
    }
}

std::string SetsPanel::chosenName() const {
    const QTreeWidgetItem* item = list_->currentItem();
    return item != nullptr ? item->text(SetName).toStdString() : std::string();
}

} // namespace veloscope
