#pragma once

#include "core/project/project.h"

#include <QString>

#include <vector>

namespace veloscope {

/// The user's sets and settings after one change. The sets count cells as the input does, so they outlast a
/// change of thresholds.
struct Edit {
    QString label; ///< completes "Undo …"
    Selections selections;
    Settings settings;
    int id = 0;
};

class History {
public:
    History() = default;
    History(Selections selections, Settings settings);

    [[nodiscard]] const Edit& current() const { return edits_[position_]; }
    /// Drops what could be redone.
    void push(const QString& label, Selections selections, Settings settings);
    void undo();
    void redo();
    [[nodiscard]] bool canUndo() const { return position_ > 0; }
    [[nodiscard]] bool canRedo() const { return position_ + 1 < edits_.size(); }
    [[nodiscard]] QString undoLabel() const { return canUndo() ? current().label : QString(); }
    [[nodiscard]] QString redoLabel() const { return canRedo() ? edits_[position_ + 1].label : QString(); }

private:
    std::vector<Edit> edits_{Edit()};
    std::size_t position_ = 0;
    int lastId_ = 0;
};

} // namespace veloscope
