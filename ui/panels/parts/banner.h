#pragma once

#include "ui/panels/parts/widgets.h"

#include <vector>

namespace veloscope {

struct Message {
    struct Button {
        QString text;
        QAction* action = nullptr;

        bool operator==(const Button&) const = default;
    };

    Tone tone = Tone::Muted;
    QString text;
    std::vector<Button> buttons{}; ///< the first is the one to expect

    bool operator==(const Message&) const = default;
};

/// A strip with a message and what can be done about it. It blocks nothing.
class Banner : public QFrame {
public:
    /// One that can be closed is hidden until it has something to say, and again once a button is pressed.
    explicit Banner(bool closable);

    void say(const Message& message);
    [[nodiscard]] const Message& message() const { return message_; }

private:
    bool closable_;
    Message message_;
    IconView* icon_;
    QLabel* label_;
    QHBoxLayout* buttons_;
};

} // namespace veloscope
