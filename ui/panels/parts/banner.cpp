#include "ui/panels/parts/banner.h"

#include <QStyle>

namespace veloscope {

Banner::Banner(bool closable)
    : closable_(closable), icon_(new IconView(18)), label_(plainLabel()), buttons_(rowOf({})) {
    setProperty("role", "banner");
    label_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    // Room for two lines, so that the plot below stays put when the message changes.
    label_->setMinimumHeight(2 * fontMetrics().lineSpacing() + 2);
    auto* layout = new QHBoxLayout(this);
    layout->setContentsMargins(12, 4, 8, 4);
    layout->setSpacing(9);
    layout->addWidget(icon_);
    layout->addWidget(label_, 1);
    layout->addLayout(buttons_);
    if (closable) {
        auto* close = new QToolButton;
        close->setIcon(themedIcon("close"));
        close->setToolTip("Dismiss");
        connect(close, &QToolButton::clicked, this, &QWidget::hide);
        layout->addWidget(close);
        hide();
    }
}

void Banner::say(const Message& message) {
    if (closable_) {
        show();
    }
    if (message == message_) {
        return;
    }
    message_ = message;
    const bool alarming = message.tone == Tone::Warning || message.tone == Tone::Bad;
    icon_->setIcon(themedIcon(alarming ? "warning" : "info", message.tone));
    label_->setText(message.text);
    setProperty("tone", message.tone == Tone::Bad       ? "bad"
                        : message.tone == Tone::Warning ? "warning"
                        : message.tone == Tone::Accent  ? "hint"
                                                        : "");
    style()->unpolish(this);
    style()->polish(this);
    update();

    while (const std::unique_ptr<QLayoutItem> item{buttons_->takeAt(0)}) {
        // It may be the button whose click led here.
        item->widget()->hide();
        item->widget()->deleteLater();
    }
    for (const Message::Button& wanted : message.buttons) {
        QPushButton* button = buttonFor(wanted.action, wanted.text, buttons_->count() == 0 ? "primary" : "");
        if (closable_) {
            connect(button, &QPushButton::clicked, this, [this, message] { setHidden(message == message_); });
        }
        buttons_->addWidget(button);
    }
}

} // namespace veloscope
