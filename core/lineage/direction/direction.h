#pragma once

// The second stage of the lineage model: which way the cells move along each segment. The lag of spliced behind
// unspliced counts decides where it can, and the user's roots and time points where it cannot.

#include "core/lineage/direction/lineages.h"
#include "core/lineage/graph/graph.h"

namespace veloscope {

/// The leads are t values over genes. Genes are not quite independent, and several segments are tested, so they ask for
/// more than a textbook would.
struct DirectionOptions {
    int mostGenes = 6000;       ///< whose counts are pooled, the analysed ones first. More add little, and take longer.
    double leastUnspliced = 20; ///< counts of a gene in a sample of the cells. Raising it leaves out noisier genes.
    double goodLead = 6;        ///< raising it calls fewer directions good
    double weakLead = 4.5;      ///< raising it leaves more segments without a direction
    double tellingLead = 2.5;   ///< a segment's own lead, where it only has to confirm or refute that of its path
    double widestGap = 0.1;     ///< as a share of a path. Raising it carries directions over longer empty stretches.
};

/// `graph` is `found` after the user's edits. No segment of it has more trust than most of its cells have in `found`.
Lineages findDirections(const PreparedCells& cells, const LineageGraph& graph, const LineageGraph& found,
                        const Knowledge& knowledge, const DirectionOptions& options, std::uint64_t seed,
                        const Progress& progress);

/// A ring is a cycle if RNA circulates round it. The cells and `progress` must outlive the test.
RingTest circulationTest(const PreparedCells& cells, const DirectionOptions& options, std::uint64_t seed,
                         const Progress& progress);

/// How many segments have their direction from what.
std::string summarise(const Lineages& lineages);

} // namespace veloscope
