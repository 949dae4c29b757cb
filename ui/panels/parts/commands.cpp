#include "ui/panels/parts/commands.h"

#include "ui/panels/parts/widgets.h"

namespace veloscope {

Commands::Commands(QMainWindow* window, Workbench& bench)
    : window(window), bench(bench), document(bench.document),
      showing([&bench] { return bench.document.isOpen() && bench.opener.undecided() == nullptr; }),
      exploring([this] { return showing() && !this->bench.opener.runner().busy(); }),
      analysed([this] { return exploring() && document.analysis().complete(); }),
      targeted([this] { return analysed() && !document.selections().target.empty(); }) {}

QAction* Commands::add(QMenu* menu, const Command& command) {
    auto* action = new QAction(command.text, this);
    action->setObjectName(command.id);
    action->setShortcut(command.shortcut);
    action->setCheckable(command.checked != nullptr);
    if (command.icon != nullptr) {
        action->setIcon(themedIcon(command.icon));
        action->setIconVisibleInMenu(false);
    }
    const QString keys = command.shortcut.toString(QKeySequence::NativeText);
    const QString help = command.help.isEmpty() ? action->iconText() : command.help;
    action->setToolTip(tipText(keys.isEmpty() ? help : help + " (" + keys + ')'));
    const auto update = [action, enabled = command.enabled, checked = command.checked] {
        action->setEnabled(!enabled || enabled());
        action->setChecked(checked && checked());
    };
    connect(action, &QAction::triggered, this, [action, run = command.run, update] {
        if (action->isEnabled()) {
            run();
        }
        update();
    });
    follow(action, update);
    menu->addAction(action);
    return action;
}

void Commands::addSubmenu(QMenu* menu, const char* id, QMenu* submenu, const Condition& enabled) {
    submenu->setObjectName(id);
    menu->addMenu(submenu);
    follow(submenu, [submenu, enabled] { submenu->menuAction()->setEnabled(!enabled || enabled()); });
}

QAction* Commands::action(const char* id) const { return findChild<QAction*>(id); }

QMenu* Commands::submenu(const char* id) const { return window->findChild<QMenu*>(id); }

void Commands::follow(QObject* owner, const std::function<void()>& update) const {
    connect(&bench, &Workbench::changed, owner, update);
    update();
}

} // namespace veloscope
