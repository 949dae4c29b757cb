#pragma once

#include "core/data/random.h"
#include "core/field/kernel.h"
#include "core/walk/walk.h"

namespace veloscope::test {

inline Sparse<double> walkOf(const std::vector<std::vector<double>>& rows) {
    Matrix<double> dense(static_cast<int>(rows.size()), static_cast<int>(rows.size()));
    for (int i = 0; i < dense.rows(); ++i) {
        std::ranges::copy(rows[i], dense.row(i).begin());
    }
    return toSparse(dense);
}

/// Each cell steps to the next on a ring and to three others, with random chances.
inline Sparse<double> randomWalk(int cells, std::uint64_t seed) {
    Random random(seed);
    Matrix<double> dense(cells, cells);
    for (int i = 0; i < cells; ++i) {
        double left = 1;
        for (int k = 0; k < 3; ++k) {
            const double chance = left * random.uniform(0.1, 0.6);
            dense(i, random.below(cells)) += chance;
            left -= chance;
        }
        dense(i, (i + 1) % cells) += left;
    }
    return toSparse(dense);
}

/// Cells along a band of length 1 in order, flowing toward its end, or from `watershed` toward both ends.
inline VelocityField bandField(int cells, float watershed = 0) {
    Random random(1);
    VelocityField field;
    field.positions = field.velocities = Matrix<float>(cells, 2);
    for (int cell = 0; cell < cells; ++cell) {
        field.positions(cell, 0) = static_cast<float>(cell) / static_cast<float>(cells);
        field.positions(cell, 1) = static_cast<float>(random.uniform(0, 0.1));
        field.velocities(cell, 0) = field.positions(cell, 0) >= watershed ? 1 : -1;
    }
    return field;
}

/// Only what the walk reads of prepared cells.
inline PreparedCells cellsAt(const Matrix<float>& positions, int neighbours) {
    PreparedCells cells;
    cells.data = std::make_shared<const Dataset>();
    cells.components = positions;
    cells.neighbours = nearestNeighbours(positions, neighbours, 0, {});
    return cells;
}

inline Walk walkOn(const VelocityField& field, double kappa = 4, double epsilon = 1, const CellSet& roots = {}) {
    return buildWalk(cellsAt(field.positions, 15), field, {}, {.neighbours = 15, .kappa = kappa, .epsilon = epsilon},
                     roots, {});
}

inline CellSet cellRange(int begin, int end) {
    CellSet cells(end - begin);
    std::iota(cells.begin(), cells.end(), begin);
    return cells;
}

} // namespace veloscope::test
