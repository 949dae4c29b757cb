#include "core/walk/fates.h"

#include "core/data/name_lists.h"
#include "core/data/set_algebra.h"
#include "core/data/statistics.h"
#include "core/lineage/routes.h"
#include "core/markov/chain.h"
#include "core/markov/graph.h"
#include "core/walk/fate_chances.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

bool touch(const Sparse<double>& transitions, const EndRegion& a, const EndRegion& b) {
    return mean(stepsInto(transitions, a.tip, membership(b.tip, transitions.rows))) > 0.005;
}

void nameEnds(std::vector<EndRegion>& ends, const Sparse<double>& transitions, const Column* clusters) {
    std::vector<EndRegion> named;
    for (EndRegion& end : ends) {
        const bool found = end.name.empty() && end.walks > 0;
        end.name = end.name.empty() ? commonestCluster(clusters, end.tip) : end.name;
        const auto twin = std::ranges::find_if(named, [&](const EndRegion& other) {
            return found && other.name == end.name &&
                   (touch(transitions, end, other) || touch(transitions, other, end));
        });
        if (twin == named.end()) {
            named.push_back(std::move(end));
        } else {
            *twin = {unionOf(twin->tip, end.tip), unionOf(twin->branch, end.branch), twin->walks + end.walks,
                     twin->name};
        }
    }
    std::vector<std::string> names = namesIn(named);
    tellApart(names, "End");
    for (std::size_t k = 0; k < named.size(); ++k) {
        named[k].name = names[k];
    }
    ends = std::move(named);
}

} // namespace

Fates findFates(const Walk& walk, std::vector<EndRegion> ends, const Column* clusters, const Progress& progress) {
    progress.report("finding the fates", 0);
    separateTips(ends, walk.transitions.rows);
    nameEnds(ends, walk.transitions, clusters);
    return solveFates(walk, std::move(ends), progress);
}

std::vector<double> commitmentOf(const Fates& fates) {
    std::vector<double> commitment(fates.probabilities.rows(), NAN);
    for (int cell = 0; cell < fates.probabilities.rows(); ++cell) {
        const auto chances = fates.probabilities.row(cell);
        if (std::reduce(chances.begin(), chances.end()) > 0) {
            const double entropy = std::transform_reduce(chances.begin(), chances.end(), 0.0, std::plus(),
                                                         [](double p) { return p > 0 ? -p * std::log(p) : 0; });
            commitment[cell] = chances.size() > 1 ? std::clamp(1 - entropy / std::log(chances.size()), 0.0, 1.0) : 1;
        }
    }
    return commitment;
}

Column endColumn(const Fates& fates, int cellCount) {
    std::vector<std::int32_t> codes(cellCount, -1);
    for (int end = 0; end < std::ssize(fates.ends); ++end) {
        for (const int cell : fates.ends[end].tip) {
            codes[cell] = end;
        }
    }
    return categoricalColumn({}, namesIn(fates.ends), std::move(codes));
}

} // namespace veloscope
