#pragma once

#include "ui/model/content/views.h"
#include "ui/panels/parts/commands.h"

#include <QFrame>

class QLabel;
class QStackedWidget;
class QTabBar;
class QToolButton;

namespace veloscope {

/// The views under the embedding: a tab for each question, a menu of the views that answer it, and a caption.
/// It shows the one that ViewState::tab names.
class ViewTabs : public QFrame {
public:
    /// `menu` gets a command for each view.
    ViewTabs(Commands& commands, QMenu* menu, const std::function<QWidget*(ViewKind)>& makeView,
             const std::function<void(ViewKind, const QPoint&)>& openOptions);

    [[nodiscard]] QWidget* currentView() const;

private:
    [[nodiscard]] bool isOffered(ViewKind kind) const;
    void choose(ViewKind kind);
    void listViews(QMenu* menu);
    void follow();

    Commands& commands_;
    QTabBar* topics_;
    QStackedWidget* views_;
    QLabel* caption_;
    QToolButton* switch_;
    std::vector<ViewKind> kinds_; ///< of `views_`
    std::vector<ViewKind> lastOfTopic_;
};

} // namespace veloscope
