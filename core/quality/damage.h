#pragma once

// Damage changes the balance of a droplet's compartments. A cell that has leaked its cytoplasm has too little spliced
// RNA for its unspliced, or too much mitochondrial RNA; a fragment without a nucleus has too little unspliced. Each
// cell type has its own balance, so a cell is held against peers, which are chosen by what the damage spares.

#include "core/quality/measures.h"

namespace veloscope {

/// Several cuts of a sample into groups of peers, as places among its cells.
using PeerCuts = std::vector<std::vector<CellSet>>;

struct DamagePeers {
    PeerCuts byNucleus; ///< alike in their unspliced counts
    PeerCuts byWhole;   ///< alike in both layers
};

DamagePeers findDamagePeers(const Matrix<float>& nuclei, const Matrix<float>& wholeCells, const Progress& progress);

/// For each of the sample's `cells`, from 0 to 1. Above a half, one of the three signs is clear.
std::vector<double> damageScores(const DropletCounts& droplets, const CellSet& cells, const DamagePeers& peers);

} // namespace veloscope
