#include "core/lineage/space/depth_free.h"

#include "core/data/set_algebra.h"
#include "core/data/sparse_edit.h"
#include "core/data/statistics.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace veloscope {
namespace {

/// Larger counts follow the logarithm.
constexpr int tabledCounts = 128;
/// The sum swings ever more wildly as the share nears 2. The counts of still shallower cells are scaled up instead.
constexpr float mostKeptShare = 1.5F;
/// Cells that are scaled up by more than this lie aside of their kind.
constexpr double mostScale = 1.5;
/// The common depth, as a share of the median, is the highest that leaves all but a few cells unscaled. At its upper
/// limit a median cell's values are closest to ln(1 + count).
constexpr double highestCommonDepth = 0.56;
constexpr double fewCells = 0.005;
/// Lower down the values are hardly compressed, so it goes below this only for the sake of many cells.
constexpr double lowCommonDepth = 0.3;
constexpr double manyCells = 0.1;

} // namespace

void thinnedLog(std::span<float> counts, float keptShare) {
    if (counts.empty()) {
        return;
    }
    const float scale = std::max(1.0F, keptShare / mostKeptShare);
    const int needed = static_cast<int>(std::min<float>(tabledCounts - 1, scale * std::ranges::max(counts))) + 1;
    std::array<float, tabledCounts + 1> sums{};
    double lost = 1;
    for (int count = 1; count <= needed; ++count) {
        lost *= 1 - keptShare / scale;
        sums[count] = sums[count - 1] + static_cast<float>((1 - lost) / count);
    }
    for (float& value : counts) {
        if (const float count = scale * value; count < tabledCounts) {
            const auto whole = static_cast<int>(count);
            value = sums[whole] + (count - whole) * (sums[whole + 1] - sums[whole]);
        } else {
            value = sums.back() + std::log((count + 0.5F) / (tabledCounts + 0.5F));
        }
    }
}

DepthFreeCounts::DepthFreeCounts(const Counts& layer, const Detection& detection, std::vector<int> genes,
                                 const CellSet& flagged)
    : layer_(layer), detection_(detection), genes_(std::move(genes)),
      placeOfGene_(invertedPlaces(genes_, layer.columns)), depths_(rowSums(layer)) {
    const CellSet sound = without(allIndices(layer.rows), flagged);
    const double typical = median(pick(depths_, sound));
    for (double& depth : depths_) {
        depth /= typical;
    }
    const auto suiting = [&](double share) { return mostKeptShare * quantile(pick(depths_, sound), share); };
    commonDepth_ = std::clamp(suiting(fewCells), std::min(lowCommonDepth, suiting(manyCells)), highestCommonDepth);
}

void DepthFreeCounts::transform(int cell, std::span<const std::int32_t> genes, std::span<float> counts) const {
    for (std::size_t k = 0; k < counts.size() && !detection_.empty(); ++k) {
        counts[k] /= detection_.rateAt(cell, genes_[genes[k]]);
    }
    thinnedLog(counts, static_cast<float>(commonDepth_ / depths_[cell]));
}

void DepthFreeCounts::append(int cell, Sparse<float>& matrix) const {
    const std::size_t start = matrix.values.size();
    appendRenumbered(layer_, cell, placeOfGene_, matrix);
    transform(cell, std::span(matrix.indices).subspan(start), std::span(matrix.values).subspan(start));
    matrix.endRow();
}

CellSet DepthFreeCounts::deepEnoughCells() const {
    return indicesWhere(depths_.size(),
                        [&](int cell) { return mostScale * mostKeptShare * depths_[cell] >= commonDepth_; });
}

} // namespace veloscope
