#pragma once

#include "core/data/matrix.h"
#include "core/preprocess/neighbours.h"

#include <cstdint>
#include <vector>

namespace veloscope {

/// One island, whose cells neighbours join, summed up in a few dozen small groups. Everything counts within the island.
struct Landmarks {
    std::vector<int> cells; ///< rows of the points that it was found in
    Matrix<float> points;   ///< of those cells, averaged with their neighbours
    Neighbours neighbours;  ///< -1 for one on another island
    Matrix<float> centres;  ///< of the landmarks
    std::vector<int> landmarkOfCell;
    Matrix<float> links; ///< between landmarks, the share of their cells' edges that join them; 0 for too few
    double noise = 0;    ///< the typical distance of a point from its landmark
};

/// The largest first.
std::vector<Landmarks> findIslands(const Matrix<float>& points, std::uint64_t seed, const Progress& progress);

} // namespace veloscope
