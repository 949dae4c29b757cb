#include "ui/panels/sidebar/step_section.h"

#include "ui/panels/sidebar/settings_form.h"

namespace veloscope {

StepSection::StepSection(Commands& commands, const QString& title, Step first, Step last)
    : commands_(commands), first_(first), last_(last) {
    setProperty("role", "section");
    title_->setProperty("role", "step");
    title_->setObjectName(title.section(' ', -1).toLower() + "-step");
    title_->setText(title);
    title_->setIcon(themedIcon("folded", Tone::Muted));
    title_->setIconSize({14, 14});
    title_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    title_->setToolTip("Show or hide the settings");
    title_->setCheckable(true);

    auto* settings = new QWidget;
    stackIn(settings, {}, 0, {folded_, settingsForm(commands, first, last)});
    settings->hide();
    folded_->setContentsMargins(0, 2, 0, 2);
    folded_->setSpacing(2);
    body_->setSpacing(5);
    connect(title_, &QToolButton::toggled, this, [this, settings](bool open) {
        settings->setVisible(open);
        title_->setIcon(themedIcon(open ? "unfolded" : "folded", Tone::Muted));
    });

    stackIn(this, {12, 6, 12, 8}, 2, {rowOf({title_, nullptr, state_, mark_}), summaryLabel_, body_, settings});
    summaryLabel_->hide();
    commands.follow(this, [this] { showState(); });
    connect(&commands.document.runner(), &Runner::progressed, this, [this] {
        if (shown_ == StepState::Running) {
            state_->setText(QString("%1%").arg(qRound(100 * commands_.document.runner().fraction())));
        }
    });
}

void StepSection::setSummary(const std::function<QString()>& summary) {
    summary_ = summary;
    summaryLabel_->show();
}

void StepSection::showState() {
    Document& document = commands_.document;
    StepState state = document.stateOf(first_, last_);
    if (first_ == Step::Hitting && document.selections().target.empty()) {
        state = StepState::Waiting;
    }
    if (summary_) {
        const bool exists = state == StepState::Done || state == StepState::Outdated;
        summaryLabel_->setText(exists                        ? summary_()
                               : state == StepState::Running ? "Working…"
                               : document.runner().busy()    ? "Waiting"
                                                             : "Not computed");
    }
    if (std::exchange(shown_, state) != state) {
        state_->setText(state == StepState::Outdated ? "outdated" : "");
        mark_->setIcon(state == StepState::Done       ? themedIcon("done", Tone::Good)
                       : state == StepState::Outdated ? themedIcon("warning", Tone::Warning)
                       : state == StepState::Running  ? themedIcon("more", Tone::Accent)
                                                      : QIcon());
    }
}

} // namespace veloscope
