#include "core/lineage/graph/branches.h"

#include "core/data/dataset.h"
#include "core/data/eigen_map.h"
#include "core/data/vector_math.h"
#include "core/lineage/graph/paths.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

/// Landmarks, each linked to the next.
using Path = std::vector<int>;

constexpr float firmLink = 0.02F;
constexpr double cloudExtent = 2.6; // in units of the noise

class Tracer {
public:
    explicit Tracer(const Landmarks& island)
        : island_(island), count_(island.centres.rows()), distances_(count_, count_), costs_(count_, count_),
          drawn_(count_, count_), squared_(count_, island.points.rows()), sizes_(count_) {
        for (const int landmark : island.landmarkOfCell) {
            ++sizes_[landmark];
        }
        for (int a = 0; a < count_; ++a) {
            for (int b = 0; b < count_; ++b) {
                distances_(a, b) = std::sqrt(squaredDistance(island.centres.row(a), island.centres.row(b))) + 1e-9;
                // Paths keep to where the cells are dense.
                const double edges = island.links(a, b) * std::sqrt(sizes_[a] * sizes_[b]);
                costs_(a, b) = edges > 0 ? distances_(a, b) / std::sqrt(edges) : 0;
            }
            for (int cell = 0; cell < island.points.rows(); ++cell) {
                squared_(a, cell) = squaredDistance(island.centres.row(a), island.points.row(cell));
            }
        }
    }

    Tracing trace(int mostBranches, int mostLoops, double loopWidth) && {
        if (!drawTrunk()) {
            return {};
        }
        int branches = 0;
        while (branches < mostBranches && drawBranch()) {
            ++branches;
        }
        if (tips_.size() > 2) {
            redrawFromMiddle();
        }
        int loops = 0;
        while (loops < mostLoops && drawLoop(loopWidth)) {
            ++loops;
        }
        while (eraseStub()) {
        }
        return {polylines(), branches == mostBranches || loops == mostLoops};
    }

private:
    /// Forks that lie close together count as one.
    [[nodiscard]] std::vector<Polyline> polylines() const {
        std::vector<int> joints = allIndices(count_);
        std::vector<Path> paths = segments();
        std::erase_if(paths, [&](const Path& path) {
            const int from = joints[path.front()];
            const int to = joints[path.back()];
            const bool close = from != to && std::min(degreeOf(path.front()), degreeOf(path.back())) > 2 &&
                               std::max(lengthOf(path), distances_(from, to)) < 0.25 * extent_;
            if (close) {
                std::ranges::replace(joints, to, from);
            }
            return close;
        });
        return mapped<Polyline>(paths, [&](const Path& path) {
            return Polyline{joints[path.front()], joints[path.back()], selectRows(island_.centres, path)};
        });
    }

    void draw(const Path& path, bool present = true) {
        for (std::size_t k = 1; k < path.size(); ++k) {
            drawn_(path[k - 1], path[k]) = drawn_(path[k], path[k - 1]) =
                present ? distances_(path[k - 1], path[k]) : 0;
        }
    }

    [[nodiscard]] int degreeOf(int node) const {
        return count_ - static_cast<int>(std::ranges::count(drawn_.row(node), 0.0));
    }

    [[nodiscard]] std::vector<int> drawnNodes() const {
        return indicesWhere(count_, [&](int node) { return degreeOf(node) != 0; });
    }

    [[nodiscard]] double lengthOf(const Path& path) const {
        double length = 0;
        for (std::size_t k = 1; k < path.size(); ++k) {
            length += distances_(path[k - 1], path[k]);
        }
        return length;
    }

    /// The drawing, cut at its tips and forks.
    [[nodiscard]] std::vector<Path> segments() const {
        Matrix<double> left = drawn_;
        const auto nextOf = [&](int node) {
            return static_cast<int>(std::ranges::find_if(left.row(node), [](double d) { return d > 0; }) -
                                    left.row(node).begin());
        };
        std::vector<int> starts = drawnNodes();
        std::ranges::stable_partition(starts, [&](int node) { return degreeOf(node) != 2; });
        std::vector<Path> paths;
        for (const int start : starts) {
            while (nextOf(start) < count_) {
                Path& path = paths.emplace_back(1, start);
                do {
                    const int next = nextOf(path.back());
                    left(path.back(), next) = left(next, path.back()) = 0;
                    path.push_back(next);
                } while (degreeOf(path.back()) == 2 && path.back() != start);
            }
        }
        return paths;
    }

    /// Lowers each cell's squared distance to that from the path.
    void approach(const Path& path, std::vector<float>& residuals) const {
        Eigen::Map<Eigen::Array<float, 1, Eigen::Dynamic>> least(residuals.data(), std::ssize(residuals));
        for (std::size_t k = 1; k < path.size(); ++k) {
            const auto toA = asEigen(squared_).row(path[k - 1]).array();
            const auto toB = asEigen(squared_).row(path[k]).array();
            const auto span = static_cast<float>(std::pow(distances_(path[k - 1], path[k]), 2));
            const auto lean = toA - toB + span;
            const auto share = (lean / std::max(2 * span, 1e-30F)).max(0.0F).min(1.0F);
            least = least.min(toA - share * lean + share * share * span);
        }
    }

    [[nodiscard]] std::vector<float> residuals() const {
        std::vector<float> result(island_.points.rows(), INFINITY);
        for (const Path& path : segments()) {
            approach(path, result);
        }
        return result;
    }

    /// Strays make landmarks of their own, which must not decide where a path ends.
    [[nodiscard]] bool canBeTip(int node) const { return sizes_[node] >= 4; }

    bool drawTrunk() {
        Path longest;
        int start = static_cast<int>(std::ranges::max_element(sizes_) - sizes_.begin());
        for (int round = 0; round < 3; ++round) {
            const ShortestPaths paths = shortestPaths(costs_, std::array{start});
            start = std::ranges::max(allIndices(count_), {},
                                     [&](int node) { return canBeTip(node) ? lengthOf(paths.to(node)) : -1; });
            longest = paths.to(start);
        }
        for (const int a : longest) {
            for (const int b : longest) {
                extent_ = std::max(extent_, distances_(a, b));
            }
        }
        draw(longest);
        tips_ = {longest.front(), longest.back()};
        return longest.size() > 2 && extent_ > cloudExtent * island_.noise;
    }

    /// Above 1 if a branch, which is not drawn, stands out from what is.
    [[nodiscard]] double worthOf(const Path& branch, const std::vector<float>& before) const {
        std::vector<float> after = before;
        approach(branch, after);
        double moved = 0;
        double width = 0;
        std::vector<float> gains;
        for (std::size_t cell = 0; cell < after.size(); ++cell) {
            if (after[cell] < before[cell]) {
                ++moved;
                width += after[cell];
                gains.push_back(before[cell] - after[cell]);
            }
        }
        const std::size_t fewest = std::max<std::size_t>(10, after.size() / 200);
        if (gains.size() < fewest) {
            return 0;
        }
        // How far its farthest few cells stand out.
        std::ranges::sort(gains, std::greater());
        const double reach = std::sqrt(gains[std::max(fewest / 2, gains.size() / 10)]);
        width = std::sqrt(width / moved);
        const double gain =
            std::reduce(gains.begin(), gains.end(), 0.0) / std::reduce(before.begin(), before.end(), 0.0);
        // A thick branch must be long, and a short one sharp.
        const double sharpness = reach / width;
        return std::max(std::min({sharpness / 1.5, std::sqrt(sharpness * reach / extent_ / 0.55), gain / 0.05}),
                        std::min(sharpness / 4.0, reach / extent_ / 0.12));
    }

    bool drawBranch() {
        const std::vector<float> before = residuals();
        const ShortestPaths paths = shortestPaths(costs_, drawnNodes());
        std::vector<double> away(count_);
        for (int cell = 0; const int landmark : island_.landmarkOfCell) {
            away[landmark] += (before[cell] - squared_(landmark, cell)) / sizes_[landmark];
            ++cell;
        }
        std::vector<int> tips = indicesWhere(count_, [&](int node) { return canBeTip(node) && degreeOf(node) == 0; });
        std::ranges::stable_sort(tips, std::greater(), [&](int node) { return away[node]; });
        tips.resize(std::min<std::size_t>(tips.size(), 6));
        for (const int tip : tips) {
            if (const Path branch = paths.to(tip); worthOf(branch, before) > 1) {
                draw(branch);
                tips_.push_back(tip);
                return true;
            }
        }
        return false;
    }

    /// For each landmark the tip that it is close to, or -1.
    [[nodiscard]] std::vector<int> territories(int middle) const {
        std::vector<int> owners(count_, -1);
        for (const int tip : tips_) {
            double room = distances_(tip, middle);
            for (const int other : tips_) {
                room = other == tip ? room : std::min(room, distances_(tip, other));
            }
            for (int node = 0; node < count_; ++node) {
                owners[node] = distances_(tip, node) < 0.5 * room ? tip : owners[node];
            }
        }
        return owners;
    }

    /// A tip that was found late may hang on another. Each is joined anew to the middle, by a path round the others.
    void redrawFromMiddle() {
        const int middle = std::ranges::min(drawnNodes(), {}, [&](int node) {
            const std::vector<double> costs = shortestPaths(costs_, std::array{node}).costs;
            return std::inner_product(costs.begin(), costs.end(), sizes_.begin(), 0.0);
        });
        const std::vector<int> owners = territories(middle);
        std::ranges::stable_sort(tips_, {}, [&](int tip) { return distances_(tip, middle); });
        drawn_ = Matrix<double>(count_, count_);
        for (const int tip : tips_) {
            Matrix<double> costs = costs_;
            for (int pair = 0; pair < count_ * count_; ++pair) {
                const int owner = owners[pair % count_];
                // Following the drawing is cheaper than leaving it, or paths would run side by side.
                costs.values()[pair] *= owner >= 0 && owner != tip ? 5.0 : drawn_.values()[pair] > 0 ? 0.6 : 1;
            }
            const Path path = shortestPaths(costs, std::array{middle}).to(tip);
            const auto last = std::find_if(path.rbegin(), path.rend(),
                                           [&](int node) { return degreeOf(node) > 0 || node == middle; });
            draw({last.base() - 1, path.end()});
        }
    }

    bool eraseStub() {
        std::pair<double, Path> weakest{1, {}};
        const std::vector<Path> paths = segments();
        for (const Path& path : paths) {
            if (paths.size() > 1 && std::min(degreeOf(path.front()), degreeOf(path.back())) == 1) {
                draw(path, false);
                weakest = std::min(weakest, {worthOf(path, residuals()), path});
                draw(path);
            }
        }
        draw(weakest.second, false);
        return !weakest.second.empty();
    }

    /// The least distance between opposite points of a closed path.
    [[nodiscard]] double widthOf(const Path& loop) const {
        std::vector<double> travelled{0};
        for (std::size_t k = 1; k < loop.size(); ++k) {
            travelled.push_back(travelled.back() + distances_(loop[k - 1], loop[k]));
        }
        double width = INFINITY;
        for (std::size_t a = 0; a < loop.size(); ++a) {
            const double opposite = std::fmod(travelled[a] + travelled.back() / 2, travelled.back());
            width = std::min(
                width, distances_(loop[a], loop[std::ranges::lower_bound(travelled, opposite) - travelled.begin()]));
        }
        return width;
    }

    bool drawLoop(double loopWidth) {
        const ShortestPaths outward = shortestPaths(costs_, drawnNodes());
        std::vector<ShortestPaths> within(count_);
        std::pair<double, Path> cheapest{INFINITY, {}};
        for (int a = 0; a < count_; ++a) {
            for (int b = 0; b < a; ++b) {
                if (island_.links(a, b) < firmLink || drawn_(a, b) > 0) {
                    continue;
                }
                Path closure = outward.to(a);
                const Path back = outward.to(b);
                closure.insert(closure.end(), back.rbegin(), back.rend());
                ShortestPaths& drawnPaths = within[closure.back()];
                if (drawnPaths.costs.empty()) {
                    drawnPaths = shortestPaths(drawn_, std::array{closure.back()});
                }
                Path loop = drawnPaths.to(closure.front());
                loop.insert(loop.end(), closure.begin() + 1, closure.end());
                const double width = closure.front() == closure.back() ? 0 : widthOf(loop);
                if (width > std::max(loopWidth * island_.noise, 0.2 * extent_)) {
                    cheapest = std::min(cheapest, {outward.costs[a] + costs_(a, b) + outward.costs[b], closure});
                }
            }
        }
        draw(cheapest.second);
        return !cheapest.second.empty();
    }

    const Landmarks& island_;
    int count_;
    Matrix<double> distances_;
    Matrix<double> costs_;
    Matrix<double> drawn_;  ///< the lengths of the edges that are part of the drawing
    Matrix<float> squared_; ///< landmarks × cells
    std::vector<int> sizes_;
    std::vector<int> tips_;
    double extent_ = 0;
};

} // namespace

Tracing traceBranches(const Landmarks& island, int mostBranches, int mostLoops, double loopWidth) {
    return Tracer(island).trace(mostBranches, mostLoops, loopWidth);
}

} // namespace veloscope
