#include "core/dynamics/gathering.h"

#include <algorithm>
#include <numeric>

namespace veloscope {

std::vector<double> walksAfter(const Sparse<double>& transitions, int steps, std::vector<double> walks,
                               const Progress& progress) {
    for (int step = 0; step < steps; ++step) {
        progress.throwIfCancelled();
        std::vector<double> next(transitions.rows);
        for (int cell = 0; cell < transitions.rows; ++cell) {
            for (std::int64_t e = transitions.offsets[cell]; e < transitions.offsets[cell + 1]; ++e) {
                next[transitions.indices[e]] += walks[cell] * transitions.values[e];
            }
        }
        walks = std::move(next);
    }
    return walks;
}

int crossingOf(const Graph& graph, const CellSet& roots, const Progress& progress) {
    return std::ranges::max(breadthFirst(graph, roots, progress).hops);
}

double sumAt(std::span<const double> values, std::span<const int> cells) {
    return std::accumulate(cells.begin(), cells.end(), 0.0, [&](double sum, int cell) { return sum + values[cell]; });
}

} // namespace veloscope
