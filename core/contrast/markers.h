#pragma once

// Genes that set some cells apart, among all those of the file. Values are spliced counts over the cell's total,
// brought to the median total; model values are taken as they stand.

#include "core/pipeline/analysis.h"

#include <vector>

namespace veloscope {

struct Marker {
    int gene = -1; ///< place in the Dataset
    /// Of the groups' means, each raised by one count shared among the smaller group. NaN if a mean is negative.
    double log2FoldChange = 0;
    double auc = 0.5; ///< the chance that one of the cells has more than one of the others; a tie counts half
    double pValue = 1;
    double qValue = 1;
};

inline constexpr const char* markerCaveat =
    "The p values are optimistic: cells picked by eye or by clustering were picked for differing.";

/// Wilcoxon's rank-sum test, two-sided and corrected for ties, for every gene; the highest AUC first. An empty
/// `against` stands for all other cells, and cells in both sets count only among `cells`.
std::vector<Marker> findMarkers(const Analysis& analysis, const CellSet& cells, const CellSet& against,
                                const Progress& progress);

/// The best markers of each cluster against the rest, cluster after cluster and without repeats.
std::vector<int> markersOfClusters(const Analysis& analysis, const Column& clusters, int genesEach,
                                   const Progress& progress);

/// Clusters × genes. Rows of clusters without cells are NaN.
struct ClusterExpression {
    Matrix<double> mean;
    Matrix<double> share; ///< of the cells with a value above 0
};

ClusterExpression expressionByCluster(const Analysis& analysis, const Column& clusters, std::span<const int> genes,
                                      const Progress& progress);

} // namespace veloscope
