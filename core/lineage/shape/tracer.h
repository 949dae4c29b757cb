#pragma once

// One drawing of an island, through the landmarks of one resample.
//
// It grows from the middle. The next tip is the landmark that lies farthest outside the convex hull of what is drawn: a
// cell between two fates lies inside it, and a new fate does not. Its path follows the cells, and leaves the drawing
// where it leaves the tube of noise round it.

#include "core/lineage/shape/drawing.h"
#include "core/lineage/shape/landmarks.h"
#include "core/lineage/shape/options.h"

#include <optional>

namespace veloscope {

class Tracer {
public:
    /// Traces the shape of those rows of the island, which must outlive it.
    Tracer(const CellSample& island, const CellSet& rows, const ShapeOptions& options);

    /// Closes the loops round holes that are `width` times wider than the cells' distance from the drawing.
    void closeLoops(double width);
    /// Draws a branch to the landmark nearest the point, unless that is near the drawing. Returns the node for it.
    int reach(std::span<const float> point);
    /// Erases the branch to a tip, unless nothing would be left.
    void eraseBranch(int tip);

    [[nodiscard]] const Drawing& drawing() const { return drawing_; }
    /// Nearer to the drawing than this, a landmark is on it.
    [[nodiscard]] double tubeRadius() const { return tubeRadius_; }
    /// The island's rows that lie well beyond the rest of the drawing, toward a tip.
    [[nodiscard]] CellSet cellsToward(int tip) const;
    /// For each row of the island, the edge that its landmark is nearest to; none for a row outside the resample.
    [[nodiscard]] std::vector<std::optional<Chord>> edgesOfCells() const;
    [[nodiscard]] bool limitReached() const { return limitReached_; }

private:
    /// The edge of the drawing that is nearest to a landmark.
    struct Anchor {
        Chord edge;
        float share = 0;
        float squared = 0;

        [[nodiscard]] int node() const { return share < 0.5F ? edge.from : edge.to; }
    };
    /// Where a branch leaves the hull of the rest of the drawing.
    struct Outlook {
        Position direction; ///< of length 1
        float rim = 0;      ///< how far the rest reaches in it
    };

    void grow();
    void prune();
    /// Of the longer segments on loops, the one with the fewest cells for its length, if they are only strays.
    bool eraseEmptyChord(double leastLength);
    void draw(const Path& path);
    void erase(const Path& path);
    void anchorTo(const Path& path);
    [[nodiscard]] bool isInTube(int landmark) const;
    [[nodiscard]] Path pathTo(int landmark) const;
    [[nodiscard]] int farthestOutside(std::vector<double>& bounds) const;
    [[nodiscard]] Position across(Chord edge, std::span<const float> step) const;
    [[nodiscard]] double offsetAlong(int landmark, std::span<const float> direction) const;
    [[nodiscard]] double deviationAlong(std::span<const float> direction, std::span<const char> leftOut) const;
    [[nodiscard]] Outlook outlookOf(const Path& branch) const;
    [[nodiscard]] double reachOf(const Path& branch, const Outlook& outlook) const;
    [[nodiscard]] double scatter() const;

    const CellSample* island_;
    ShapeOptions options_;
    Landmarks landmarks_;
    Sparse<double> costs_;
    int middle_;
    ShortestPaths fromMiddle_;
    double tubeRadius_;
    Drawing drawing_;
    std::vector<Anchor> anchors_;
    bool limitReached_ = false;
};

} // namespace veloscope
