#include "core/lineage/shape/branches.h"

#include "core/data/dataset.h"
#include "core/data/eigen_map.h"
#include "core/data/vector_math.h"
#include "core/lineage/shape/paths.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

/// Landmarks, each linked to the next.
using Way = std::vector<int>;

constexpr int mostBranches = 12;
constexpr int mostLoops = 3;
constexpr float firmLink = 0.02F;
constexpr double cloudExtent = 2.6; // in units of the noise

class Tracer {
public:
    explicit Tracer(const Island& island)
        : island_(island), count_(island.centres.rows()), distances_(count_, count_), costs_(count_, count_),
          drawn_(count_, count_), squared_(count_, island.points.rows()), sizes_(count_) {
        for (const int landmark : island.landmarkOfCell) {
            ++sizes_[landmark];
        }
        for (int a = 0; a < count_; ++a) {
            for (int b = 0; b < count_; ++b) {
                distances_(a, b) = std::sqrt(squaredDistance(island.centres.row(a), island.centres.row(b))) + 1e-9;
                // Ways keep to where the cells are dense.
                const double edges = island.links(a, b) * std::sqrt(sizes_[a] * sizes_[b]);
                costs_(a, b) = edges > 0 ? distances_(a, b) / std::sqrt(edges) : 0;
            }
            for (int cell = 0; cell < island.points.rows(); ++cell) {
                squared_(a, cell) = squaredDistance(island.centres.row(a), island.points.row(cell));
            }
        }
    }

    std::vector<Course> trace(double loopWidth) && {
        if (!drawTrunk()) {
            return {};
        }
        for (int added = 0; added < mostBranches && drawBranch(); ++added) {
        }
        if (tips_.size() > 2) {
            redrawFromMiddle();
        }
        for (int added = 0; added < mostLoops && drawLoop(loopWidth); ++added) {
        }
        while (eraseStub()) {
        }
        return courses();
    }

private:
    /// Forks that lie close together count as one.
    [[nodiscard]] std::vector<Course> courses() const {
        std::vector<int> joints = allIndices(count_);
        std::vector<Way> ways = segments();
        std::erase_if(ways, [&](const Way& way) {
            const int from = joints[way.front()];
            const int to = joints[way.back()];
            const bool close = from != to && std::min(degreeOf(way.front()), degreeOf(way.back())) > 2 &&
                               std::max(lengthOf(way), distances_(from, to)) < 0.25 * extent_;
            if (close) {
                std::ranges::replace(joints, to, from);
            }
            return close;
        });
        std::vector<Course> result(ways.size());
        std::ranges::transform(ways, result.begin(), [&](const Way& way) {
            return Course{joints[way.front()], joints[way.back()], selectRows(island_.centres, way)};
        });
        return result;
    }

    void draw(const Way& way, bool present = true) {
        for (std::size_t k = 1; k < way.size(); ++k) {
            drawn_(way[k - 1], way[k]) = drawn_(way[k], way[k - 1]) = present ? distances_(way[k - 1], way[k]) : 0;
        }
    }

    [[nodiscard]] int degreeOf(int node) const {
        return count_ - static_cast<int>(std::ranges::count(drawn_.row(node), 0.0));
    }

    [[nodiscard]] std::vector<int> drawnNodes() const {
        std::vector<int> nodes = allIndices(count_);
        std::erase_if(nodes, [&](int node) { return degreeOf(node) == 0; });
        return nodes;
    }

    [[nodiscard]] double lengthOf(const Way& way) const {
        double length = 0;
        for (std::size_t k = 1; k < way.size(); ++k) {
            length += distances_(way[k - 1], way[k]);
        }
        return length;
    }

    /// The drawing, cut at its tips and forks.
    [[nodiscard]] std::vector<Way> segments() const {
        Matrix<double> left = drawn_;
        const auto nextOf = [&](int node) {
            return static_cast<int>(std::ranges::find_if(left.row(node), [](double d) { return d > 0; }) -
                                    left.row(node).begin());
        };
        std::vector<int> starts = drawnNodes();
        std::ranges::stable_partition(starts, [&](int node) { return degreeOf(node) != 2; });
        std::vector<Way> ways;
        for (const int start : starts) {
            while (nextOf(start) < count_) {
                Way& way = ways.emplace_back(1, start);
                do {
                    const int next = nextOf(way.back());
                    left(way.back(), next) = left(next, way.back()) = 0;
                    way.push_back(next);
                } while (degreeOf(way.back()) == 2 && way.back() != start);
            }
        }
        return ways;
    }

    /// Lowers each cell's squared distance to that from the way.
    void approach(const Way& way, std::vector<float>& residuals) const {
        Eigen::Map<Eigen::Array<float, 1, Eigen::Dynamic>> least(residuals.data(), std::ssize(residuals));
        for (std::size_t k = 1; k < way.size(); ++k) {
            const auto toA = asEigen(squared_).row(way[k - 1]).array();
            const auto toB = asEigen(squared_).row(way[k]).array();
            const auto span = static_cast<float>(std::pow(distances_(way[k - 1], way[k]), 2));
            const auto lean = toA - toB + span;
            const auto share = (lean / std::max(2 * span, 1e-30F)).max(0.0F).min(1.0F);
            least = least.min(toA - share * lean + share * share * span);
        }
    }

    [[nodiscard]] std::vector<float> residuals() const {
        std::vector<float> result(island_.points.rows(), INFINITY);
        for (const Way& way : segments()) {
            approach(way, result);
        }
        return result;
    }

    /// Strays make landmarks of their own, which must not decide where a way ends.
    [[nodiscard]] bool canBeTip(int node) const { return sizes_[node] >= 4; }

    bool drawTrunk() {
        Way longest;
        int start = static_cast<int>(std::ranges::max_element(sizes_) - sizes_.begin());
        for (int round = 0; round < 3; ++round) {
            const CheapestWays ways = cheapestWays(costs_, std::array{start});
            start = std::ranges::max(allIndices(count_), {},
                                     [&](int node) { return canBeTip(node) ? lengthOf(ways.to(node)) : -1; });
            longest = ways.to(start);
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
    [[nodiscard]] double worthOf(const Way& branch, const std::vector<float>& before) const {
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
        const CheapestWays ways = cheapestWays(costs_, drawnNodes());
        std::vector<double> away(count_);
        for (int cell = 0; const int landmark : island_.landmarkOfCell) {
            away[landmark] += (before[cell] - squared_(landmark, cell)) / sizes_[landmark];
            ++cell;
        }
        std::vector<int> tips = allIndices(count_);
        std::erase_if(tips, [&](int node) { return !canBeTip(node) || degreeOf(node) > 0; });
        std::ranges::stable_sort(tips, std::greater(), [&](int node) { return away[node]; });
        tips.resize(std::min<std::size_t>(tips.size(), 6));
        for (const int tip : tips) {
            if (const Way branch = ways.to(tip); worthOf(branch, before) > 1) {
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

    /// A tip that was found late may hang on another. Each is joined anew to the middle, by a way round the others.
    void redrawFromMiddle() {
        const int middle = std::ranges::min(drawnNodes(), {}, [&](int node) {
            const std::vector<double> costs = cheapestWays(costs_, std::array{node}).costs;
            return std::inner_product(costs.begin(), costs.end(), sizes_.begin(), 0.0);
        });
        const std::vector<int> owners = territories(middle);
        std::ranges::stable_sort(tips_, {}, [&](int tip) { return distances_(tip, middle); });
        drawn_ = Matrix<double>(count_, count_);
        for (const int tip : tips_) {
            Matrix<double> costs = costs_;
            for (int pair = 0; pair < count_ * count_; ++pair) {
                const int owner = owners[pair % count_];
                // Following the drawing is cheaper than leaving it, or ways would run side by side.
                costs.values()[pair] *= owner >= 0 && owner != tip ? 5.0 : drawn_.values()[pair] > 0 ? 0.6 : 1;
            }
            const Way way = cheapestWays(costs, std::array{middle}).to(tip);
            const auto last =
                std::find_if(way.rbegin(), way.rend(), [&](int node) { return degreeOf(node) > 0 || node == middle; });
            draw({last.base() - 1, way.end()});
        }
    }

    bool eraseStub() {
        std::pair<double, Way> weakest{1, {}};
        const std::vector<Way> ways = segments();
        for (const Way& way : ways) {
            if (ways.size() > 1 && std::min(degreeOf(way.front()), degreeOf(way.back())) == 1) {
                draw(way, false);
                weakest = std::min(weakest, {worthOf(way, residuals()), way});
                draw(way);
            }
        }
        draw(weakest.second, false);
        return !weakest.second.empty();
    }

    /// The least distance between opposite points of a closed way.
    [[nodiscard]] double widthOf(const Way& loop) const {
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
        const CheapestWays outward = cheapestWays(costs_, drawnNodes());
        std::vector<CheapestWays> within(count_);
        std::pair<double, Way> cheapest{INFINITY, {}};
        for (int a = 0; a < count_; ++a) {
            for (int b = 0; b < a; ++b) {
                if (island_.links(a, b) < firmLink || drawn_(a, b) > 0) {
                    continue;
                }
                Way closure = outward.to(a);
                const Way back = outward.to(b);
                closure.insert(closure.end(), back.rbegin(), back.rend());
                CheapestWays& drawnWays = within[closure.back()];
                if (drawnWays.costs.empty()) {
                    drawnWays = cheapestWays(drawn_, std::array{closure.back()});
                }
                Way loop = drawnWays.to(closure.front());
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

    const Island& island_;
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

std::vector<Course> traceBranches(const Island& island, double loopWidth) { return Tracer(island).trace(loopWidth); }

} // namespace veloscope
