#include "core/markov/elimination.h"

#include "core/markov/graph.h"

#include <algorithm>
#include <array>

namespace veloscope {
namespace {

/// Keeps times finite where the way out of a trap underflows.
constexpr double smallestPivot = 1e-200;

double dotProduct(const double* a, const double* b, int count) {
    std::array<double, 8> sums{};
    int k = 0;
    for (; k + 8 <= count; k += 8) {
#pragma GCC unroll 8
        for (int lane = 0; lane < 8; ++lane) {
            sums[lane] += a[k + lane] * b[k + lane];
        }
    }
    double sum = ((sums[0] + sums[2]) + (sums[4] + sums[6])) + ((sums[1] + sums[3]) + (sums[5] + sums[7]));
    for (; k < count; ++k) {
        sum += a[k] * b[k];
    }
    return sum;
}

/// Reverse Cuthill-McKee: each island breadth first from one of its far ends, then backwards.
std::vector<int> envelopeOrder(const Graph& graph, const Progress& progress) {
    const std::vector<CellSet> parts = connectedComponents(graph, progress);
    std::vector<int> partOf(graph.rows);
    std::vector<int> ends;
    for (const CellSet& part : parts) {
        for (const int state : part) {
            partOf[state] = static_cast<int>(ends.size());
        }
        ends.push_back(part.front());
    }
    for (const int state : breadthFirst(graph, ends, progress).order) {
        ends[partOf[state]] = state;
    }
    std::vector<int> order = breadthFirst(graph, ends, progress).order;
    std::ranges::stable_sort(order, {}, [&](int state) { return partOf[state]; });
    std::ranges::reverse(order);
    return order;
}

} // namespace

Elimination::Elimination(const Chain& chain, const Progress& progress)
    : place_(chain.size()), first_(chain.size()), starts_(1, 0) {
    const Graph graph = graphOfSteps(chain.moves, progress);
    order_ = envelopeOrder(graph, progress);
    for (int i = 0; i < chain.size(); ++i) {
        place_[order_[i]] = i;
    }
    for (int i = 0; i < chain.size(); ++i) {
        first_[i] = i;
        for (const int neighbour : graph.rowIndices(order_[i])) {
            first_[i] = std::min(first_[i], place_[neighbour]);
        }
        const int width = i - first_[i];
        starts_.push_back(starts_.back() + width);
        work_ += static_cast<double>(width) * width;
    }
}

void Elimination::factorise(const Chain& chain, const Progress& progress) {
    const int count = chain.size();
    lower_.assign(starts_.back(), 0);
    upper_.assign(starts_.back(), 0);
    pivots_.resize(count);
    std::vector<std::vector<int>> startingAt(count);
    for (int i = 0; i < count; ++i) {
        startingAt[first_[i]].push_back(i);
        for (std::int64_t e = chain.moves.offsets[order_[i]]; e < chain.moves.offsets[order_[i] + 1]; ++e) {
            const int j = place_[chain.moves.indices[e]];
            (j < i ? lower_[at(i, j)] : upper_[at(j, i)]) = chain.moves.values[e];
        }
    }
    // Crout's order, because pivot j needs the whole of row j of U. Both factors hold magnitudes.
    std::vector<double> leaks(count);
    std::vector<int> front;
    for (int j = 0; j < count; ++j) {
        progress.throwIfCancelled();
        front.insert(front.end(), startingAt[j].begin(), startingAt[j].end());
        std::erase(front, j);
        leaks[j] = chain.leaks[order_[j]] + dotProduct(lower_.data() + starts_[j], &leaks[first_[j]], j - first_[j]);
        double pivot = leaks[j];
        for (const int i : front) {
            const int from = std::max(first_[i], first_[j]);
            upper_[at(i, j)] += dotProduct(lower_.data() + at(j, from), upper_.data() + at(i, from), j - from);
            lower_[at(i, j)] += dotProduct(lower_.data() + at(i, from), upper_.data() + at(j, from), j - from);
            pivot += upper_[at(i, j)];
        }
        pivots_[j] = std::max(pivot, smallestPivot);
        for (const int i : front) {
            lower_[at(i, j)] /= pivots_[j];
        }
    }
}

std::vector<double> Elimination::solve(std::span<const double> b) const {
    const int count = static_cast<int>(order_.size());
    std::vector<double> y(count);
    for (int i = 0; i < count; ++i) {
        y[i] = b[order_[i]] + dotProduct(lower_.data() + starts_[i], &y[first_[i]], i - first_[i]);
    }
    std::vector<double> x(count);
    for (int i = count - 1; i >= 0; --i) {
        const double value = x[order_[i]] = y[i] / pivots_[i];
        const double* column = upper_.data() + starts_[i];
        for (int j = first_[i]; j < i; ++j) {
            y[j] += column[j - first_[i]] * value;
        }
    }
    return x;
}

} // namespace veloscope
