#pragma once

#include "ui/model/workbench.h"

#include <QAction>
#include <QMainWindow>

#include <functional>

namespace veloscope {

using Condition = std::function<bool()>;

struct Command {
    const char* id; ///< the action's object name
    QString text;
    std::function<void()> run;
    Condition enabled{}; ///< always, if empty
    QKeySequence shortcut{};
    const char* icon = nullptr;
    QString help{};
    Condition checked{}; ///< makes it checkable
};

/// The window's actions. Each works out from the model whether it is enabled, whenever the model changes.
class Commands : public QObject {
public:
    Commands(QMainWindow* window, Workbench& bench);

    QMainWindow* const window;
    Workbench& bench;
    Document& document;

    /// The project is in view.
    const Condition showing;
    /// And no data are being read, which would take its place and lose what is done meanwhile.
    const Condition exploring;
    /// And its analysis is complete.
    const Condition analysed;
    /// And it has a target.
    const Condition targeted;

    QAction* add(QMenu* menu, const Command& command);
    void addSubmenu(QMenu* menu, const char* id, QMenu* submenu, const Condition& enabled = {});
    [[nodiscard]] QAction* action(const char* id) const;
    [[nodiscard]] QMenu* submenu(const char* id) const;

    /// Calls `update` now and after each change of the model, for as long as `owner` lives.
    void follow(QObject* owner, const std::function<void()>& update) const;
};

} // namespace veloscope
