#include "core/preprocess/leiden.h"

#include "core/data/dataset.h"

#include <igraph.h>

#include <algorithm>
#include <memory>
#include <mutex>
#include <numeric>

namespace veloscope {
namespace {

void checkIgraph(igraph_error_t status) {
    if (status != IGRAPH_SUCCESS) {
        throw Error(std::string("The cells could not be clustered: ") + igraph_strerror(status) + ".");
    }
}

std::vector<std::int32_t> numberedBySize(std::span<const igraph_integer_t> membership) {
    std::vector<int> sizes(std::ranges::max(membership) + 1);
    for (const igraph_integer_t community : membership) {
        ++sizes[community];
    }
    std::vector<int> order = allIndices(sizes.size());
    std::ranges::sort(order, {}, [&](int community) { return std::pair(-sizes[community], community); });
    const std::vector<int> numberOf = invertedPlaces(order, sizes.size());
    return mapped<std::int32_t>(membership, [&](igraph_integer_t community) { return numberOf[community]; });
}

} // namespace

std::vector<std::int32_t> leidenCommunities(const Sparse<float>& graph, double resolution, std::uint64_t seed,
                                            const Progress& progress) {
    std::vector<igraph_integer_t> ends;
    std::vector<igraph_real_t> weights;
    for (int cell = 0; cell < graph.rows; ++cell) {
        for (auto k = graph.offsets[cell]; k < graph.offsets[cell + 1] && graph.indices[k] < cell; ++k) {
            ends.push_back(cell);
            ends.push_back(graph.indices[k]);
            weights.push_back(graph.values[k]);
        }
    }
    if (weights.empty()) {
        return allIndices(graph.rows);
    }
    const std::vector<double> degrees = rowSums(graph);
    const double totalDegree = std::accumulate(degrees.begin(), degrees.end(), 0.0);

    // igraph keeps its random generator and its error handling in globals.
    static std::mutex igraphMutex;
    const std::lock_guard lock(igraphMutex);
    igraph_set_error_handler(igraph_error_handler_ignore);
    checkIgraph(igraph_rng_seed(igraph_rng_default(), seed + 1));

#if IGRAPH_VERSION_MAJOR >= 1
    const igraph_vector_int_t endsView = igraph_vector_int_view(ends.data(), std::ssize(ends));
    const igraph_vector_t weightsView = igraph_vector_view(weights.data(), std::ssize(weights));
    const igraph_vector_t degreesView = igraph_vector_view(degrees.data(), std::ssize(degrees));
#else
    igraph_vector_int_t endsView;
    igraph_vector_t weightsView;
    igraph_vector_t degreesView;
    igraph_vector_int_view(&endsView, ends.data(), std::ssize(ends));
    igraph_vector_view(&weightsView, weights.data(), std::ssize(weights));
    igraph_vector_view(&degreesView, degrees.data(), std::ssize(degrees));
#endif
    igraph_t network;
    checkIgraph(igraph_create(&network, &endsView, graph.rows, false));
    const std::unique_ptr<igraph_t, void (*)(igraph_t*)> networkOwner(&network, igraph_destroy);
    igraph_vector_int_t membership;
    checkIgraph(igraph_vector_int_init_range(&membership, 0, graph.rows));
    const std::unique_ptr<igraph_vector_int_t, void (*)(igraph_vector_int_t*)> membershipOwner(
        &membership, igraph_vector_int_destroy);
    // One iteration to a call, each from the last one's answer, so that it can be cancelled in between.
    constexpr int iterations = 2;
    constexpr double randomness = 0.01;
    for (int iteration = 0; iteration < iterations; ++iteration) {
        progress.report("clustering cells", static_cast<double>(iteration) / iterations);
        igraph_integer_t communities = 0;
#if IGRAPH_VERSION_MAJOR >= 1
        checkIgraph(igraph_community_leiden(&network, &weightsView, &degreesView, nullptr, resolution / totalDegree,
                                            randomness, true, 1, &membership, &communities, nullptr));
#else
        checkIgraph(igraph_community_leiden(&network, &weightsView, &degreesView, resolution / totalDegree, randomness,
                                            true, 1, &membership, &communities, nullptr));
#endif
    }
    return numberedBySize({VECTOR(membership), static_cast<std::size_t>(graph.rows)});
}

} // namespace veloscope
