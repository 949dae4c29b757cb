#include "core/walk/fates.h"

#include "core/data/name_lists.h"
#include "core/data/set_algebra.h"
#include "core/data/statistics.h"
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

/// Returns, for each end that is left, which of the given ones it joins.
std::vector<std::vector<int>> nameEnds(std::vector<EndRegion>& ends, const Sparse<double>& transitions,
                                       const Column* clusters, Namesakes namesakes) {
    std::vector<int> order = allIndices(ends.size());
    std::ranges::stable_sort(order, std::greater(), [&](int place) { return ends[place].walks; });
    std::vector<EndRegion> named;
    std::vector<std::vector<int>> joined;
    for (const int place : order) {
        EndRegion& end = ends[place];
        const bool joinable = namesakes == Namesakes::Joined && end.name.empty() && end.walks > 0;
        end.name = end.name.empty() ? commonestCluster(clusters, end.tip) : end.name;
        const auto twin = std::ranges::find_if(named, [&](const EndRegion& other) {
            return joinable && other.name == end.name &&
                   (touch(transitions, end, other) || touch(transitions, other, end));
        });
        if (twin == named.end()) {
            named.push_back(std::move(end));
            joined.push_back({place});
        } else {
            *twin = {unionOf(twin->tip, end.tip), unionOf(twin->branch, end.branch), twin->walks + end.walks,
                     twin->name};
            joined[twin - named.begin()].push_back(place);
        }
    }
    std::vector<std::string> names = namesIn(named);
    tellApart(names, "End");
    for (std::size_t k = 0; k < named.size(); ++k) {
        named[k].name = names[k];
    }
    ends = std::move(named);
    return joined;
}

/// The typical number of steps from a root to any end.
double lengthOfLineages(const Walk& walk, const Matrix<float>& weightedSteps) {
    auto steps = tabulate<double>(weightedSteps.rows(), [&](int cell) {
        return std::reduce(weightedSteps.row(cell).begin(), weightedSteps.row(cell).end(), 0.0);
    });
    auto ofRoots = mapped<double>(walk.latent->roots, [&](const int root) { return steps[root]; });
    std::erase(ofRoots, 0.0);
    std::erase(steps, 0.0);
    return ofRoots.empty() ? std::fmax(quantile(steps, 0.9), 0) : median(ofRoots);
}

} // namespace

Fates findFates(const Walk& walk, std::vector<EndRegion> ends, const Column* clusters, Namesakes namesakes,
                const Progress& progress) {
    progress.report("finding the fates", 0);
    const int cells = walk.transitions.rows;
    separateTips(ends, cells);
    const EndChances known = chancesOfEnds(walk, ends, progress);
    for (int place = 0; EndRegion & end : ends) {
        double arrivals = 0;
        for (int cell = 0; cell < cells; ++cell) {
            arrivals += known.chances(cell, place);
        }
        end.walks = end.walks > 0 ? arrivals : 0;
        ++place;
    }
    const std::vector<std::vector<int>> joined = nameEnds(ends, walk.transitions, clusters, namesakes);
    Matrix<float> probabilities(cells, static_cast<int>(ends.size()));
    for (int cell = 0; cell < cells; ++cell) {
        std::ranges::transform(joined, probabilities.row(cell).begin(), [&](const std::vector<int>& places) {
            const auto add = [&](float sum, int place) { return sum + known.chances(cell, place); };
            return std::min(std::accumulate(places.begin(), places.end(), 0.0F, add), 1.0F);
        });
    }
    return {std::move(ends), std::move(probabilities), lengthOfLineages(walk, known.weightedSteps)};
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
