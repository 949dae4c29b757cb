#include "core/quality/peers.h"

#include "core/preprocess/kmeans.h"

namespace veloscope {
namespace {

constexpr int groupingRounds = 3;
constexpr int groupsPerCut = 8;
/// The centres are found in this many points for each.
constexpr int pointsPerCentre = 100;
/// They start spread over this many, so that a rare cell type gets one.
constexpr int seedingPoints = 1000;

} // namespace

std::vector<CellSet> nearGroups(const Matrix<float>& points, int count, int least, Random& random,
                                const Progress& progress) {
    if (count < 2) {
        return {allIndices(points.rows())};
    }
    const Matrix<float> some = selectRows(points, random.sample(points.rows(), count * pointsPerCentre));
    const Matrix<float> centres =
        kMeans(some, spreadCentres(selectRows(some, random.sample(some.rows(), seedingPoints)), count, random),
               groupingRounds, progress);
    std::vector<CellSet> groups = nearestMembers(points, centres, progress);
    const auto large = indicesWhere(groups.size(), [&](int group) { return std::ssize(groups[group]) >= least; });
    if (large.empty()) {
        return {allIndices(points.rows())};
    }
    return large.size() == groups.size() ? groups : nearestMembers(points, selectRows(centres, large), progress);
}

std::vector<CellSet> peerGroups(const Matrix<float>& points, int size, Random& random, const Progress& progress) {
    std::vector<CellSet> groups;
    std::vector<CellSet> open{allIndices(points.rows())};
    while (!open.empty()) {
        const CellSet cells = std::move(open.back());
        open.pop_back();
        const int count = std::min(groupsPerCut, static_cast<int>(cells.size()) / size);
        const std::vector<CellSet> parts = nearGroups(selectRows(points, cells), count, size / 2, random, progress);
        for (const CellSet& part : parts) {
            (parts.size() == 1 ? groups : open).push_back(pick(cells, part));
        }
    }
    return groups;
}

} // namespace veloscope
