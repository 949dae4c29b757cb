#include "core/contrast/drivers.h"

#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/vector_math.h"
#include "core/field/gene_sample.h"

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
std::vector<GeneDrive> drivingGenes(const PreparedCells& cells, const GeneFits& fits, const Clock& clock,
                                    const VelocityField& field, const CellSet& region, const Progress& progress) {
    if (region.empty()) {
        return {};
    }
    CellSet scored = Random(0).sample(static_cast<int>(region.size()), scoredCells);
    std::ranges::transform(scored, scored.begin(), [&](int place) { return region[place]; });
    const Sparse<float> stencils = slopeStencils(field, scored, progress);
    const bool counts = cells.moments->isSmoothed();
    std::vector<double> terms(fits.size());
    cells.moments->forEachBlock(progress, "finding driving genes", [&](const MomentBlock& block, int first) {
        parallelFor(block.spliced.rows(), 8, [&](int begin, int end) {
            const auto gather = [](std::span<const float> values, std::span<const int> places) {
                std::vector<float> chosen(places.size());
                std::ranges::transform(places, chosen.begin(), [&](int place) { return values[place]; });
                return chosen;
            };
            for (int row = begin; row < end; ++row) {
                const int gene = first + row;
                if (!fits[gene].ok()) {
                    continue;
                }
                const std::vector<float> velocities =
                    coordinateVelocities(fits[gene], gather(block.unspliced.row(row), scored),
                                         gather(block.spliced.row(row), scored), counts);
                std::vector<float> around = gather(block.spliced.row(row), stencils.indices);
                geneCoordinates(around, counts, 0, around);
                for (int k = 0; k < stencils.rows; ++k) {
                    const auto weights = stencils.rowValues(k);
                    terms[gene] +=
                        velocities[k] * dot(weights, std::span(around).subspan(stencils.offsets[k], weights.size()));
                }
                // On counts the clock's β is too rough to rank genes by.
                const double rate = clock.chosen.splicingRates[gene];
                terms[gene] *= counts || !std::isfinite(rate) ? 1 : rate;
            }
        });
    });
    double total = 0;
    for (const double term : terms) {
        total += std::abs(term);
    }
    std::vector<GeneDrive> drives;
    for (std::size_t gene = 0; gene < fits.size(); ++gene) {
        if (fits[gene].ok()) {
            drives.push_back({cells.genes[gene], total > 0 ? terms[gene] / total : 0});
        }
    }
    std::ranges::stable_sort(drives, std::greater(), &GeneDrive::score);
    return drives;
}

} // namespace veloscope
