#include "ui/model/content/outline.h"

#include "ui/model/content/density_grid.h"

#include <algorithm>
#include <array>
#include <map>

namespace veloscope {
namespace {

/// Below a lone cell's peak, so that it gets a ring of its own.
constexpr float outlineLevel = 0.4F;

/// Marching squares. A crossing is known by its grid edge, the pair of nodes (inside, outside).
std::vector<std::vector<Point>> contours(const DensityGrid& grid) {
    using Edge = std::pair<int, int>;
    const int width = grid.columns();
    const auto inside = [&](int node) {
        const int row = node / width;
        const int column = node % width;
        return grid.value(node) > outlineLevel && row > 0 && column > 0 && row < grid.rows() - 1 && column < width - 1;
    };
    std::map<Edge, Edge> following;
    for (int node = 0; node + width + 1 < grid.nodeCount(); ++node) {
        const std::array<int, 4> corners{node, node + 1, node + width + 1, node + width};
        for (int side = 0; side < 4; ++side) {
            if (inside(corners[side]) && !inside(corners[(side + 1) % 4])) {
                int back = (side + 1) % 4;
                while (!inside(corners[(back + 1) % 4])) {
                    back = (back + 1) % 4;
                }
                following[{corners[side], corners[(side + 1) % 4]}] = {corners[(back + 1) % 4], corners[back]};
            }
        }
    }
    std::vector<std::vector<Point>> loops;
    while (!following.empty()) {
        std::vector<Point>& loop = loops.emplace_back();
        for (auto link = following.begin(); link != following.end();) {
            const auto [in, out] = link->first;
            const float share = (grid.value(in) - outlineLevel) / std::max(grid.value(in) - grid.value(out), 1e-9F);
            loop.push_back(grid.placeOf(in) + (grid.placeOf(out) - grid.placeOf(in)) * std::min(share, 1.0F));
            const Edge next = link->second;
            following.erase(link);
            link = following.find(next);
        }
        loop.push_back(loop.front());
    }
    return loops;
}

} // namespace

Outline outlineOf(const Places& places, const CellSet& cells) {
    Outline outline;
    outline.cells = static_cast<int>(cells.size());
    if (cells.empty() || cells.back() >= std::ssize(places.ofCell)) {
        return outline;
    }
    // The other cells push the line back, so that it runs between the set and its neighbours. A set that
    // is scattered among them would vanish that way, and is outlined without them.
    for (const float othersWeight : {-0.7F, 0.0F}) {
        DensityGrid grid(places);
        auto member = cells.begin();
        for (int cell = 0; cell < std::ssize(places.ofCell); ++cell) {
            const bool inSet = member != cells.end() && *member == cell;
            member += inSet ? 1 : 0;
            if (places.ofCell[cell].finite()) {
                grid.add(places.ofCell[cell], inSet ? 1 : othersWeight);
            }
        }
        grid.blur(std::min(0.9F * places.grain(), 0.022F));
        const auto enclosed =
            std::ranges::count_if(cells, [&](int cell) { return grid.at(places.ofCell[cell]) > outlineLevel; });
        if (enclosed >= 0.7 * outline.cells || othersWeight == 0) {
            outline.loops = contours(grid);
            break;
        }
    }
    return outline;
}

} // namespace veloscope
