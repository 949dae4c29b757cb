#include "ui/model/document/history.h"

namespace veloscope {

History::History(Selections selections, Settings settings)
    : edits_{{{}, std::move(selections), std::move(settings), 0}} {}

void History::push(const QString& label, Selections selections, Settings settings) {
    // An edit of a million cells takes megabytes.
    constexpr std::size_t maxEdits = 100;
    edits_.resize(position_ + 1);
    edits_.push_back({label, std::move(selections), std::move(settings), ++lastId_});
    if (edits_.size() > maxEdits) {
        edits_.erase(edits_.begin());
    }
    position_ = edits_.size() - 1;
}

void History::undo() { position_ -= canUndo() ? 1 : 0; }

void History::redo() { position_ += canRedo() ? 1 : 0; }

} // namespace veloscope
