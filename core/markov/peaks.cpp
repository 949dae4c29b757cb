#include "core/markov/peaks.h"

#include "core/data/prefetch.h"
#include "core/data/statistics.h"

#include <algorithm>

namespace veloscope {
namespace {

/// Lowers a flood from the top. Every dry patch is named after its summit.
class Flood {
public:
    Flood(std::span<const double> heights, std::span<const double> prominence, int minCells)
        : heights_(heights), prominence_(prominence), minCells_(minCells), parent_(heights.size(), -1),
          dry_(heights.size()), closed_(heights.size()) {}

    void uncover(int cell, std::span<const std::int32_t> neighbours) {
        int patch = parent_[cell] = cell;
        for (const int neighbour : neighbours) {
            if (parent_[neighbour] >= 0 && setOf(parent_, neighbour) != patch) {
                patch = join(patch, setOf(parent_, neighbour), heights_[cell]);
            }
        }
        if (closed_[patch] == 0) {
            dry_[patch].push_back(cell);
        }
    }

    std::vector<Peak> finish() {
        for (int cell = 0; cell < std::ssize(parent_); ++cell) {
            if (parent_[cell] == cell) {
                peaks_.push_back({cell, std::move(dry_[cell])});
            }
        }
        for (Peak& peak : peaks_) {
            std::ranges::sort(peak.slopes, [this](int a, int b) { return above(a, b); });
        }
        return std::move(peaks_);
    }

private:
    [[nodiscard]] bool above(int a, int b) const {
        return heights_[a] != heights_[b] ? heights_[a] > heights_[b] : a < b;
    }

    int join(int a, int b, double saddle) {
        const int high = above(a, b) ? a : b;
        const int low = a + b - high;
        const double rise = heights_[low] - saddle;
        CellSet cells = std::move(dry_[low]);
        if (closed_[low] != 0 || (rise >= prominence_[low] && std::ssize(cells) >= minCells_)) {
            peaks_.push_back({low, std::move(cells)});
            closed_[high] = 1;
        } else if (closed_[high] == 0) {
            if (cells.size() > dry_[high].size()) {
                cells.swap(dry_[high]);
            }
            dry_[high].insert(dry_[high].end(), cells.begin(), cells.end());
        }
        parent_[low] = high;
        return high;
    }

    std::span<const double> heights_;
    std::span<const double> prominence_;
    int minCells_;
    std::vector<int> parent_;
    std::vector<CellSet> dry_;
    std::vector<char> closed_; ///< the patch has met another prominent one, so its slopes grow no more
    std::vector<Peak> peaks_;
};

} // namespace

std::vector<int> highestFirst(std::span<const double> heights) {
    return lowestFirst(mapped<double>(heights, std::negate()));
}

std::vector<Peak> prominentPeaks(const Graph& graph, std::span<const double> heights,
                                 std::span<const double> prominence, int minCells, const Progress& progress) {
    Flood flood(heights, prominence, minCells);
    const std::vector<int> order = highestFirst(heights);
    for (std::size_t k = 0; k < order.size(); ++k) {
        progress.throwIfCancelled();
        prefetch(graph.rowIndices(order[std::min(k + 4, order.size() - 1)]));
        flood.uncover(order[k], graph.rowIndices(order[k]));
    }
    return flood.finish();
}

} // namespace veloscope
