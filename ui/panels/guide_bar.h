#pragma once

#include "ui/panels/parts/banner.h"
#include "ui/panels/parts/commands.h"

namespace veloscope {

class LineageEditor;

/// The strip above the embedding. It says the one thing that matters most now: what the colours mean, what is
/// wrong, or what to do next.
class GuideBar : public Banner {
public:
    /// `menu` gets the switch for the first-run hint.
    GuideBar(Commands& commands, QMenu* menu, const LineageEditor& editor);

private:
    [[nodiscard]] Message mostUrgent() const;
    [[nodiscard]] std::optional<Message> aboutAnalysis() const;
    [[nodiscard]] std::optional<Message> aboutHitting() const;
    [[nodiscard]] std::optional<Message> aboutDirection() const;
    void wantHint(bool wanted);

    Commands& commands_;
    const LineageEditor& editor_;
    bool hintWanted_;
    QString told_;
};

} // namespace veloscope
