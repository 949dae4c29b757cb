#include "core/preprocess/dependence.h"

#include "core/data/random.h"

#include <algorithm>

namespace veloscope {
namespace {

constexpr double neighbourhoodsPerBlock = 2;
// Fewer blocks cannot estimate a covariance. With more, large data sets would get intervals far narrower
// than the error of the model itself.
constexpr int fewestBlocks = 8;
constexpr int mostBlocks = 128;

/// Grows the blocks breadth first, a cell each in turn, so that they are compact and alike in size.
std::vector<std::int32_t> growBlocks(const Sparse<float>& graph, int blocks, const Progress& progress) {
    struct Frontier {
        std::vector<int> cells;
        std::size_t current = 0;
        std::size_t edge = 0;
    };
    std::vector<std::int32_t> blockOfCell(graph.rows, -1);
    std::vector<Frontier> frontiers(blocks);
    const auto take = [&](int block, int cell) {
        blockOfCell[cell] = block;
        frontiers[block].cells.push_back(cell);
    };
    const auto grow = [&](int block) {
        for (Frontier& front = frontiers[block]; front.current < front.cells.size(); ++front.current, front.edge = 0) {
            const auto neighbours = graph.rowIndices(front.cells[front.current]);
            for (; front.edge < neighbours.size(); ++front.edge) {
                if (blockOfCell[neighbours[front.edge]] < 0) {
                    take(block, neighbours[front.edge]);
                    return true;
                }
            }
        }
        return false;
    };

    int seeded = 0;
    for (const int seed : Random(0).sample(graph.rows, blocks)) {
        take(seeded++, seed);
    }
    for (int cell = 0; cell < graph.rows;) {
        progress.throwIfCancelled();
        bool grew = false;
        for (int block = 0; block < blocks; ++block) {
            grew = grow(block) || grew;
        }
        while (cell < graph.rows && blockOfCell[cell] >= 0) {
            ++cell;
        }
        if (!grew && cell < graph.rows) { // an island without a seed
            const auto smallest =
                std::ranges::min_element(frontiers, {}, [](const Frontier& f) { return f.cells.size(); });
            take(static_cast<int>(smallest - frontiers.begin()), cell);
        }
    }
    return blockOfCell;
}

} // namespace

Dependence findDependence(const Sparse<float>& smoothing, const Progress& progress) {
    Dependence dependence;
    if (smoothing.rows == 0) {
        return dependence;
    }
    double squares = 0;
    for (const double weight : smoothing.values) {
        squares += weight * weight;
    }
    dependence.cellsPerMean = smoothing.rows / squares;
    dependence.blocks = std::clamp(static_cast<int>(squares / neighbourhoodsPerBlock), fewestBlocks, mostBlocks);
    dependence.blockOfCell = growBlocks(smoothing, dependence.blocks, progress);
    return dependence;
}

} // namespace veloscope
