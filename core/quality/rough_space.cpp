#include "core/quality/rough_space.h"

#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"
#include "core/preprocess/genes.h"
#include "core/preprocess/kernels.h"
#include "core/preprocess/pca.h"

#include <utility>

namespace veloscope {
namespace {

constexpr int roughGenes = 1000;
/// The genes are chosen in this many cells.
constexpr int geneChoosingCells = 500;
/// More told doublets no better. With the genes' means they fill one vector.
constexpr int roughAxes = 14;
constexpr int roughPasses = 3;
constexpr int rowsAtOnce = 128;

} // namespace

// Both loops overwrite an unwanted entry with the next one, since a branch could not be predicted.
void RowSum::add(const Counts& counts, int row) {
    const auto values = counts.rowValues(row);
    std::size_t size = entries_;
    places_.resize(std::max(places_.size(), size + values.size()));
    values_.resize(places_.size());
    for (std::size_t k = 0; const int column : counts.rowIndices(row)) {
        const int place = placeOf_[column];
        places_[size] = place;
        values_[size] = values[k++];
        size += place >= 0 ? 1 : 0;
    }
    for (; entries_ < size; ++entries_) {
        sums_[places_[entries_]] += values_[entries_];
    }
}

void RowSum::moveTo(Counts& result) {
    std::size_t size = 0;
    for (const int place : std::span(places_).first(std::exchange(entries_, 0))) {
        const float sum = std::exchange(sums_[place], 0.0F);
        places_[size] = place;
        values_[size] = sum;
        size += sum > 0 ? 1 : 0;
    }
    result.indices.insert(result.indices.end(), places_.data(), places_.data() + size);
    result.values.insert(result.values.end(), values_.data(), values_.data() + size);
    result.endRow();
}

RoughSpace::RoughSpace(const Dataset& data, const DropletCounts& droplets, CountedLayers layers, const CellSet& learnt,
                       const Progress& progress)
    : data_(data), droplets_(droplets), placeOfGene_(allIndices(data.geneCount())), geneCount_(data.geneCount()) {
    const RoughCounts whole =
        countsOf(pick(learnt, Random(0).sample(static_cast<int>(learnt.size()), geneChoosingCells)), layers);
    typicalTotal_ = std::max(median(whole.totals), 1.0);
    const std::vector<char> seen = membership(whole.counts.indices, data.geneCount());
    const auto candidates = indicesWhere(seen.size(), [&](int gene) { return seen[gene] != 0; });
    if (!candidates.empty()) {
        const std::vector<int> genes =
            mostDispersedGenes(whole.counts, sizeFactors(whole.counts), candidates, roughGenes, progress);
        placeOfGene_ = invertedPlaces(genes, data.geneCount());
        geneCount_ = static_cast<int>(genes.size());
    }

    RoughCounts rows = countsOf(learnt, layers);
    takeLogarithms(rows);
    const auto append = [&](int row, Counts& matrix) {
        matrix.indices.insert(matrix.indices.end(), rows.counts.rowIndices(row).begin(),
                              rows.counts.rowIndices(row).end());
        matrix.values.insert(matrix.values.end(), rows.counts.rowValues(row).begin(), rows.counts.rowValues(row).end());
        matrix.endRow();
    };
    const PrincipalAxes principal = principalAxes({rows.counts.rows, geneCount(), append}, roughAxes, 0, progress,
                                                  {.passes = roughPasses, .leastWidth = vectorWidth});
    axes_ = principal.axes.rows();
    loadings_ = Matrix<float>(geneCount(), paddedWidth(axes_ + 1));
    for (int gene = 0; gene < geneCount(); ++gene) {
        for (int axis = 0; axis < axes_; ++axis) {
            loadings_(gene, axis) = principal.axes(axis, gene);
        }
        loadings_(gene, axes_) = principal.mean(0, gene);
    }
    centre_ = product(viewOf(principal.mean), viewOf(loadings_));
}

RoughCounts RoughSpace::countsOf(std::span<const int> cells, CountedLayers layers) const {
    RoughCounts rows;
    rows.counts.columns = geneCount();
    std::size_t entries = 0;
    for (const int cell : cells) {
        entries += std::min(geneCount_, static_cast<int>(droplets_.genes[cell]));
    }
    rows.counts.indices.reserve(entries);
    rows.counts.values.reserve(entries);
    RowSum sum(placeOfGene_, geneCount_);
    for (const int cell : cells) {
        double& total = rows.totals.emplace_back();
        if (layers != CountedLayers::Unspliced) {
            sum.add(data_.spliced, cell);
            total += droplets_.spliced[cell];
        }
        if (layers != CountedLayers::Spliced) {
            sum.add(data_.unspliced, cell);
            total += droplets_.unspliced[cell];
        }
        sum.moveTo(rows.counts);
    }
    return rows;
}

void RoughSpace::takeLogarithms(RoughCounts& rows) const {
    for (int row = 0; row < rows.counts.rows; ++row) {
        logNormalise(std::span(rows.counts.values).subspan(rows.counts.offsets[row], rows.counts.rowValues(row).size()),
                     static_cast<float>(typicalTotal_ / std::max(rows.totals[row], 1.0)));
    }
}

RoughPlaces RoughSpace::place(int count, const std::function<RoughCounts(int, int)>& make,
                              const Progress& progress) const {
    RoughPlaces places{{count, axes_}, std::vector<double>(count)};
    parallelFor(count, rowsAtOnce, progress, [&](int begin, int end) {
        RoughCounts rows = make(begin, end);
        takeLogarithms(rows);
        std::vector<float> sums(loadings_.columns());
        for (int row = 0; row < rows.counts.rows; ++row) {
            const auto values = rows.counts.rowValues(row);
            weightedRowSum(viewOf(loadings_), rows.counts.rowIndices(row), values, sums);
            const float fromMean = dot(values, values) - 2 * sums[axes_] + centre_(0, axes_);
            const auto point = places.points.row(begin + row);
            std::transform(sums.begin(), sums.begin() + axes_, centre_.values().begin(), point.begin(), std::minus());
            places.leftOut[begin + row] = std::max(fromMean - dot(point, point), 0.0F);
        }
    });
    return places;
}

RoughPlaces RoughSpace::place(const CellSet& cells, CountedLayers layers, const Progress& progress) const {
    const auto make = [&](int begin, int end) {
        return countsOf(std::span(cells).subspan(begin, end - begin), layers);
    };
    return place(static_cast<int>(cells.size()), make, progress);
}

} // namespace veloscope
