#pragma once

#include "core/lineage/shape/geometry.h"
#include "core/lineage/shape/paths.h"

namespace veloscope {

/// A connected graph through some of the landmarks, which are its nodes. It starts as a single one.
class Drawing {
public:
    Drawing(Matrix<float> centres, int start);

    /// The path starts at a node that is drawn. The nodes on its way are smoothed.
    void draw(const Path& path);
    /// Takes away the path's edges.
    void erase(const Path& path);

    [[nodiscard]] int degreeOf(int node) const { return static_cast<int>(joined_[node].size()); }
    [[nodiscard]] bool has(int node) const { return degreeOf(node) > 0 || (edges_ == 0 && node == start_); }
    [[nodiscard]] std::vector<int> nodes() const;
    [[nodiscard]] std::vector<int> tips() const;
    [[nodiscard]] int loopCount() const { return edges_ + 1 - static_cast<int>(nodes().size()); }
    /// A row for each landmark.
    [[nodiscard]] const Matrix<float>& positions() const { return positions_; }
    /// The lengths of the edges.
    [[nodiscard]] Sparse<double> lengths() const;

    /// The drawing, cut at its tips and forks.
    [[nodiscard]] std::vector<Path> segments() const;
    /// The path to a tip from the nearest fork, or from the other tip if there is none.
    [[nodiscard]] Path branchTo(int tip) const;
    /// Marks the nodes that stay joined to the segment's first if the segment is cut. Its last is one if it is on a
    /// loop.
    [[nodiscard]] std::vector<char> sideOf(const Path& segment) const;

private:
    [[nodiscard]] Path walkOn(int from, int next) const;

    Matrix<float> centres_;
    Matrix<float> positions_;
    std::vector<std::vector<int>> joined_;
    int start_;
    int edges_ = 0;
};

} // namespace veloscope
