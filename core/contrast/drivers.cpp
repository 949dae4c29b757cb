#include "core/contrast/drivers.h"

#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/vector_math.h"
#include "core/dynamics/gene_sample.h"
#include "core/pipeline/gene_velocities.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

constexpr int scoredCells = 300;
constexpr int scoredNeighbours = 30;

/// Weights on a cell's neighbours that sum to 0 and lean its arrow's way: with a gene's coordinates they give
/// the change of that gene along the arrow.
Sparse<float> slopeStencils(const VelocityField& field, const CellSet& cells, const Progress& progress) {
    const Neighbours nearest =
        nearestAmong(field.positions, selectRows(field.positions, cells), scoredNeighbours, 0, progress);
    Sparse<float> stencils;
    stencils.columns = field.positions.rows();
    for (int k = 0; k < std::ssize(cells); ++k) {
        std::vector<int> around(nearest.indices.row(k).begin(), nearest.indices.row(k).end());
        std::ranges::sort(around);
        std::vector<float> ahead;
        float centre = 0;
        for (const int other : around) {
            ahead.push_back(dot(field.positions.row(other), field.velocities.row(cells[k])));
            centre += ahead.back() / static_cast<float>(around.size());
        }
        std::ranges::transform(ahead, ahead.begin(), [centre](float value) { return value - centre; });
        const float spread = std::sqrt(dot(ahead, ahead));
        for (std::size_t j = 0; j < around.size() && std::isnormal(spread); ++j) {
            stencils.append(around[j], ahead[j] / spread);
        }
        stencils.endRow();
    }
    return stencils;
}

} // namespace

// The inner product of the velocity with the step along the arrow is a sum over genes. A gene's score is its term,
// summed over the region, as a share of the magnitudes of all.
std::vector<GeneDrive> drivingGenes(const Analysis& analysis, const CellSet& region, const Progress& progress) {
    const PreparedCells& cells = *analysis.cells;
    if (region.empty()) {
        return {};
    }
    const CellSet scored = pick(region, Random(0).sample(static_cast<int>(region.size()), scoredCells));
    const Sparse<float> stencils = slopeStencils(*analysis.field, scored, progress);
    const bool counts = cells.moments->isSmoothed();
    const GeneVelocities geneVelocities(analysis, scored);
    std::vector<GeneDrive> drives(cells.genes.size());
    cells.moments->forEachBlock(progress, "finding driving genes", [&](const MomentBlock& block, int first) {
        parallelEach(block.spliced.rows(), 8, [&](int row) {
            const int gene = first + row;
            if (!geneVelocities.exist(gene)) {
                return;
            }
            const std::vector<float> spliced = pick(block.spliced.row(row), scored);
            const std::vector<float> velocities =
                geneVelocities.of(gene, pick(block.unspliced.row(row), scored), spliced);
            std::vector<float> around = pick(block.spliced.row(row), stencils.indices);
            geneCoordinates(around, counts, 0, around);
            double score = 0;
            double rise = 0;
            for (int k = 0; k < stencils.rows; ++k) {
                const auto weights = stencils.rowValues(k);
                const double velocity = velocities[k] / (counts ? 1 + spliced[k] : 1);
                score += velocity * dot(weights, std::span(around).subspan(stencils.offsets[k], weights.size()));
                rise += velocity;
            }
            drives[gene] = {cells.genes[gene], std::isfinite(score) ? score : 0, rise > 0};
        });
    });
    double total = 0;
    for (const GeneDrive& drive : drives) {
        total += std::abs(drive.score);
    }
    std::erase_if(drives, [&](const GeneDrive& drive) { return drive.gene < 0 || total == 0; });
    for (GeneDrive& drive : drives) {
        drive.score /= total;
    }
    std::ranges::stable_sort(drives, std::greater(), &GeneDrive::score);
    return drives;
}

} // namespace veloscope
