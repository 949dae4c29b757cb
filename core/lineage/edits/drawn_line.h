#pragma once

// A curve through groups of cells, fitted in the cells' own space.

#include "core/lineage/graph/curves.h"

namespace veloscope {

/// The cells on which edits are made. Groups are given as its rows.
struct EditSample : CellSample {
    std::vector<int> islands; ///< of each, as they were found
    double spacing = 0;       ///< their usual distance from the curves
};

struct DrawnLine {
    Matrix<float> corners;       ///< the last is the first if it is closed
    std::vector<CellSet> groups; ///< that it runs through
    bool closed = false;
    bool isBranch = false; ///< its start hangs on the net
    bool isNew = false;    ///< no curve ran through its cells, so it takes the place of none
};

/// How two groups hang together.
enum class Contact : std::uint8_t {
    Direct,
    ThroughOthers,
    None,
};

struct Passage {
    Contact contact = Contact::None;
    CellSet between{}; ///< the cells on the way that are in neither, in order
};

/// The way from the middle of one group to that of another, from neighbour to neighbour. It avoids the `barred` cells.
Passage passageBetween(const EditSample& sample, const CellSet& from, const CellSet& to, const CellSet& barred = {});

/// The `cells` with their nearest neighbours.
CellSet surroundingsOf(const EditSample& sample, const CellSet& cells);

Position middleOf(const EditSample& sample, const CellSet& group);

/// The corners of the principal curve of the line's groups that starts as the straight lines through `stations`.
Matrix<float> curveThrough(const EditSample& sample, std::vector<Position> stations, const DrawnLine& line,
                           const Progress& progress);

/// How far the cells lie to one side of a curve, in their own standard deviations that way. `steps` lead from the curve
/// to each of them.
double offsetOf(const Matrix<float>& steps);

} // namespace veloscope
