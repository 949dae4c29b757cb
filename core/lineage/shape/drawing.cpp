#include "core/lineage/shape/drawing.h"

#include <algorithm>

namespace veloscope {
namespace {

constexpr int smoothingRounds = 2;

} // namespace

Drawing::Drawing(Matrix<float> centres, int start)
    : centres_(std::move(centres)), positions_(centres_), joined_(centres_.rows()), start_(start) {}

void Drawing::draw(const Path& path) {
    for (const int node : path) {
        if (!has(node)) {
            std::ranges::copy(centres_.row(node), positions_.row(node).begin());
        }
    }
    for (int round = 0; round < smoothingRounds; ++round) {
        const Matrix<float> before = selectRows(positions_, path);
        for (int k = 1; k + 1 < before.rows(); ++k) {
            weightedRowSum(viewOf(before), std::array{k - 1, k, k + 1}, std::array{0.25F, 0.5F, 0.25F},
                           positions_.row(path[k]));
        }
    }
    for (std::size_t k = 1; k < path.size(); ++k, ++edges_) {
        joined_[path[k - 1]].push_back(path[k]);
        joined_[path[k]].push_back(path[k - 1]);
    }
}

void Drawing::erase(const Path& path) {
    for (std::size_t k = 1; k < path.size(); ++k, --edges_) {
        std::erase(joined_[path[k - 1]], path[k]);
        std::erase(joined_[path[k]], path[k - 1]);
    }
}

std::vector<int> Drawing::nodes() const {
    return indicesWhere(joined_.size(), [&](int node) { return has(node); });
}

std::vector<int> Drawing::tips() const {
    return indicesWhere(joined_.size(), [&](int node) { return degreeOf(node) == 1; });
}

Sparse<double> Drawing::lengths() const {
    Sparse<double> matrix;
    matrix.columns = positions_.rows();
    for (std::vector<int> others : joined_) {
        std::ranges::sort(others);
        for (const int other : others) {
            matrix.append(other, distanceBetween(positions_.row(matrix.rows), positions_.row(other)));
        }
        matrix.endRow();
    }
    return matrix;
}

Path Drawing::walkOn(int from, int next) const {
    Path path{from, next};
    while (degreeOf(path.back()) == 2 && path.back() != from) {
        const std::vector<int>& both = joined_[path.back()];
        path.push_back(both[both[0] == path[path.size() - 2] ? 1 : 0]);
    }
    return path;
}

std::vector<Path> Drawing::segments() const {
    std::vector<int> joints = keptIf(nodes(), [&](int node) { return degreeOf(node) != 2; });
    if (joints.empty()) {
        joints = {nodes().front()};
    }
    std::vector<Path> paths;
    for (const int joint : joints) {
        for (const int next : joined_[joint]) {
            // Each is found from both its ends.
            if (Path path = walkOn(joint, next); std::pair(joint, next) < std::pair(path.back(), path.end()[-2])) {
                paths.push_back(std::move(path));
            }
        }
    }
    return paths;
}

Path Drawing::branchTo(int tip) const {
    Path path = walkOn(tip, joined_[tip].front());
    std::ranges::reverse(path);
    return path;
}

std::vector<char> Drawing::sideOf(const Path& segment) const {
    std::vector<char> reached(joined_.size());
    reached[segment.front()] = 1;
    for (std::vector<int> open{segment.front()}; !open.empty();) {
        const int node = open.back();
        open.pop_back();
        for (const int next : joined_[node]) {
            if (reached[next] == 0 && (node != segment[0] || next != segment[1])) {
                reached[next] = 1;
                open.push_back(next);
            }
        }
    }
    return reached;
}

} // namespace veloscope
