#pragma once

#include "core/data/matrix.h"
#include "core/dynamics/dynamics.h"
#include "core/lineage/shape/options.h"

#include <span>
#include <vector>

namespace veloscope {

/// A stretch of cells without a fork, between two joints. A ring that nothing leaves has one joint for both.
struct Segment {
    int from = 0;
    int to = 0;
    int island = 0;
    double length = 0; ///< in expression
    int bins = 1;      ///< equal parts of its length
    /// The share of the resamples whose drawing has it; NaN for one that the user drew, and in a project from before
    /// that was measured.
    double support = 1;
    SegmentSource source = SegmentSource::Found;

    /// A cloud of cells with no extent beyond their noise is an island of one segment with one bin.
    [[nodiscard]] bool isCloud() const { return bins == 1; }
    [[nodiscard]] bool isDoubtful() const { return support < firmSupport; }
    bool operator==(const Segment&) const = default;
};

struct Place {
    int segment = 0;
    float along = 0; ///< 0 at the joint `from`, 1 at `to`
    /// False for a cell that is flagged, or far from every curve. It has the nearest place, but belongs to no segment.
    bool placed = true;
    bool flagged = false;
    TrustLevel mostTrust = TrustLevel::Good; ///< what it had before the user's edits

    bool operator==(const Place&) const = default;
};

/// The shape of the data. The bins of all segments are numbered in one run.
struct Skeleton {
    std::vector<Segment> segments;
    std::vector<Place> places; ///< of the cells

    [[nodiscard]] int segmentCount() const { return static_cast<int>(segments.size()); }
    [[nodiscard]] int jointCount() const;
    [[nodiscard]] int islandCount() const;
    /// For each segment, and one more for their number.
    [[nodiscard]] std::vector<int> firstBins() const;
    [[nodiscard]] std::vector<Place> binCentres() const;
    [[nodiscard]] std::vector<int> binsOf(std::span<const Place> some) const;
    /// The placed cells.
    [[nodiscard]] std::vector<std::vector<int>> cellsBySegment() const;
    /// Those that are far from every curve, and not flagged.
    [[nodiscard]] std::vector<int> unplacedCells() const;
    /// How many ends of segments meet at each joint.
    [[nodiscard]] std::vector<int> degrees() const;
    /// Between each two joints, the length of the shortest segment that joins them; 0 if none does.
    [[nodiscard]] Matrix<double> jointDistances() const;

    /// Makes the segment's first `bins` a segment of their own, with the rest right after it. No bin changes its
    /// number.
    void split(int segment, int bins);
    /// Swaps the segment's ends, and with them the order of its bins.
    void reverse(int segment);
};

} // namespace veloscope
