#pragma once

#include "core/walk/hitting.h"
#include "core/walk/walk.h"

#include <memory>

namespace veloscope {

/// Hitting times on one walk for one target after another. What does not depend on the target is done once, by the
/// first call that needs it. Safe to use from several threads.
class TargetSolver {
public:
    explicit TargetSolver(std::shared_ptr<const Walk> walk);

    /// Does that work ahead of the first target.
    void prepare(const Progress& progress) const;

    /// As hittingTimes() gives them without a step limit, and with rough tiny chances.
    [[nodiscard]] HittingTimes exact(const CellSet& target, const CellSet& taboo, const Progress& progress) const;
    /// From a chain of lumped cells, for about the cost of reading the walk once.
    [[nodiscard]] HittingTimes preliminary(const CellSet& target, const CellSet& taboo, const Progress& progress) const;

private:
    struct State;
    std::shared_ptr<State> state_;
};

} // namespace veloscope
