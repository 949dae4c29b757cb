#pragma once

// Damage changes the balance of a droplet's compartments. A cell that has leaked its cytoplasm has too little spliced
// RNA for its unspliced, or too much mitochondrial RNA; a fragment without a nucleus has too little unspliced. Each
// cell type has its own balance, so a cell is held against peers, which are chosen by what the damage spares.

#include "core/quality/measures.h"

namespace veloscope {

/// Several cuts of a sample into groups of peers, as places among its cells.
using PeerCuts = std::vector<std::vector<CellSet>>;

struct DamagePeers {
    PeerCuts byNucleus;   ///< alike in their unspliced counts
    PeerCuts byCytoplasm; ///< and in their spliced ones
};

/// Those whose balance is odd for the whole sample. They may be damaged, or of a rare type with a balance of its own.
/// So the space in which they get their peers must have seen enough of them to tell.
struct OddCells {
    CellSet richInIntrons;
    CellSet poorInIntrons;
};

OddCells oddCellsOf(const DropletCounts& droplets, const CellSet& cells);

DamagePeers findDamagePeers(const Matrix<float>& nuclei, const Matrix<float>& cytoplasms, const Progress& progress);

/// For each of the sample's `cells`, from 0 to 1. Above a half, one of the signs is clear.
std::vector<double> damageScores(const DropletCounts& droplets, const CellSet& cells, const DamagePeers& peers);

/// The same for counts of one layer, in which only a very high mitochondrial share shows damage. NaN if no gene is
/// named as mitochondrial.
std::vector<double> mitochondrialScores(const DropletCounts& droplets, const CellSet& cells);

} // namespace veloscope
