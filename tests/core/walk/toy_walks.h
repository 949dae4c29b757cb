#pragma once

#include "core/data/random.h"
#include "core/dynamics/flow_graph.h"
#include "core/dynamics/kernel.h"
#include "core/dynamics/latent_time.h"
#include "core/dynamics/step_graph.h"
#include "core/paper/model.h"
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

/// As the per-gene model makes it, with fifteen neighbours. The cells were prepared with `prepared` of them.
inline Walk walkOn(const VelocityField& field, double kappa = 4, double epsilon = 1, const CellSet& roots = {},
                   int prepared = 15) {
    Dynamics dynamics;
    dynamics.field = std::make_shared<const VelocityField>(field);
    const auto graph =
        std::make_shared<const Graph>(stepGraph(cellsAt(field.positions, prepared), 15, field.positions, {}));
    dynamics.flow = std::make_shared<const FlowGraph>(findSources(graph, field.positions, field.velocities, {}));
    std::vector<Island> islands;
    for (const CellSet& component : dynamics.flow->components) {
        islands.push_back({component});
    }
    dynamics.latent =
        std::make_shared<const LatentTime>(findLatentTime(dynamics, islands, {roots, {}}, {epsilon, kappa}, {}));
    return plainWalk(dynamics, {epsilon, kappa}, {});
}

/// A walk with these steps from cell 0, and no order.
inline Walk walkWith(Sparse<double> transitions) {
    const auto latent = std::make_shared<const LatentTime>(LatentTime{{0}, std::vector<double>(transitions.rows)});
    return {1, std::move(transitions), latent};
}

inline std::vector<EndRegion> endRegions(const Walk& walk) { return peakEnds(walk.transitions, *walk.latent, {}); }

inline CellSet cellRange(int begin, int end) {
    CellSet cells(end - begin);
    std::iota(cells.begin(), cells.end(), begin);
    return cells;
}

} // namespace veloscope::test
