#pragma once

// A few principal components of one sample, quickly found. They only have to tell which cells are of one kind.

#include "core/quality/measures.h"

namespace veloscope {

enum class CountedLayers : std::uint8_t { Spliced, Unspliced, Both };

/// Counts of a RoughSpace's genes, and each row's total over all genes. Unlike elsewhere, a row's genes are in no
/// order, which saves a pass over all genes.
struct RoughCounts {
    Counts counts;
    std::vector<double> totals;
};

struct RoughPlaces {
    Matrix<float> points;
    std::vector<double> leftOut; ///< the squared distance of each from the space
};

class RoughSpace {
public:
    /// Learnt from those layers of the `learnt` cells. The data and the droplets must outlive it.
    RoughSpace(const Dataset& data, const DropletCounts& droplets, CountedLayers layers, const CellSet& learnt,
               const Progress& progress);

    [[nodiscard]] RoughCounts countsOf(std::span<const int> cells, CountedLayers layers) const;
    [[nodiscard]] int geneCount() const { return geneCount_; }
    /// Places `count` rows, which `make` is asked for a few at a time, from several threads.
    [[nodiscard]] RoughPlaces place(int count, const std::function<RoughCounts(int begin, int end)>& make,
                                    const Progress& progress) const;
    [[nodiscard]] RoughPlaces place(const CellSet& cells, CountedLayers layers, const Progress& progress) const;

private:
    void takeLogarithms(RoughCounts& rows) const;

    const Dataset& data_;
    const DropletCounts& droplets_;
    std::vector<int> placeOfGene_; ///< -1 for a gene that is not used
    int geneCount_;
    double typicalTotal_ = 1;
    Matrix<float> loadings_; ///< a row for each gene: its part in each axis, and then its mean
    Matrix<float> centre_;   ///< the means, times the loadings
    int axes_ = 0;
};

/// Adds up sparse rows.
class RowSum {
public:
    /// `placeOf` gives each column's place in the sum, or -1 to leave it out. It must outlive this.
    RowSum(std::span<const int> placeOf, int places) : placeOf_(placeOf), sums_(places) {}

    void add(const Counts& counts, int row);
    /// Ends a row of `result` with the sum, and starts anew. Its entries are in no order.
    void moveTo(Counts& result);

private:
    std::span<const int> placeOf_;
    std::vector<float> sums_;
    std::vector<int> places_;
    std::vector<float> values_;
    std::size_t entries_ = 0; ///< of `places_` and `values_` that are in use
};

} // namespace veloscope
