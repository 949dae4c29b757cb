#pragma once

#include "ui/panels/parts/commands.h"
#include "ui/panels/parts/widgets.h"

namespace veloscope {

/// One step in the sidebar: its state and a summary, with its settings folded away under the title.
class StepSection : public QFrame {
public:
    StepSection(Commands& commands, const QString& title, Step first, Step last);

    /// What it says once its results exist.
    void setSummary(const std::function<QString()>& summary);
    /// Always in view, under the title.
    [[nodiscard]] QVBoxLayout* body() const { return body_; }
    /// Folded away, above the settings.
    [[nodiscard]] QVBoxLayout* folded() const { return folded_; }
    [[nodiscard]] QToolButton* title() const { return title_; }

private:
    void showState();

    Commands& commands_;
    Step first_;
    Step last_;
    std::function<QString()> summary_;
    QToolButton* title_ = new QToolButton;
    QLabel* state_ = lineLabel({}, "small");
    IconView* mark_ = new IconView(16);
    QLabel* summaryLabel_ = plainLabel({}, "muted");
    QVBoxLayout* body_ = new QVBoxLayout;
    QVBoxLayout* folded_ = new QVBoxLayout;
    std::optional<StepState> shown_;
};

} // namespace veloscope
