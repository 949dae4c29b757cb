#include "core/simulate/sequencing.h"

#include "core/data/parallel.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace veloscope {
namespace {

constexpr float countShape = 8; ///< variance = mean + mean²/8
constexpr int sideProgrammes = 3;
constexpr double sideShare = 0.04; ///< of the genes, in each programme
constexpr double leastLoading = 0.15;
constexpr double mostLoading = 0.5;

/// Draws rows of negative binomial counts by inverting the distribution function.
class CountSampler {
public:
    explicit CountSampler(int genes)
        : factors_(genes, 1), odds_(genes), zeroChance_(genes), draws_(genes + 1), detected_(genes) {}

    /// For the rows that follow. A gene's mean over the cells stays as it is.
    void drawStrengths(std::span<const SideGene> sideGenes, Random& random) {
        std::array<float, sideProgrammes> strengths{};
        std::ranges::generate(strengths, [&] { return static_cast<float>(random.normal()); });
        for (const auto [gene, programme, loading] : sideGenes) {
            factors_[gene] = std::exp(loading * (strengths[programme] - loading / 2));
        }
    }

    /// `step` is a fractional row of `expected`.
    void appendCell(const Matrix<float>& expected, double step, float depth, Random& random, Counts& layer) {
        const auto before = expected.row(static_cast<int>(step));
        const auto after = expected.row(static_cast<int>(step) + 1);
        const auto share = static_cast<float>(step - std::floor(step));
        const int genes = expected.columns();
        for (int g = 0; g < genes; ++g) {
            const float mean = depth * factors_[g] * (before[g] + share * (after[g] - before[g]));
            const float stop = countShape / (countShape + mean);
            const float fourth = stop * stop * stop * stop;
            odds_[g] = 1 - stop;
            zeroChance_[g] = fourth * fourth; // stop^countShape
        }
        for (int g = 0; g < genes; g += 2) {
            const std::uint64_t bits = random.bits();
            draws_[g] = static_cast<float>(static_cast<int>(bits >> 40U)) * 0x1p-24F;
            draws_[g + 1] = static_cast<float>(static_cast<int>(bits & 0xffffffU)) * 0x1p-24F;
        }
        // Most counts are zero; finding the others without a branch is several times faster.
        int found = 0;
        for (int g = 0; g < genes; ++g) {
            detected_[found] = g;
            found += draws_[g] >= zeroChance_[g] ? 1 : 0;
        }
        for (const int g : std::span(detected_).first(found)) {
            float chance = zeroChance_[g];
            float rest = draws_[g];
            float count = 0;
            // The second condition ends a draw that rounding has left beyond the far tail.
            while (rest >= chance && chance > 1e-7F * zeroChance_[g]) {
                rest -= chance;
                chance *= odds_[g] * (count + countShape) / (count + 1);
                ++count;
            }
            layer.append(g, count);
        }
        layer.endRow();
    }

private:
    std::vector<float> factors_;
    std::vector<float> odds_;
    std::vector<float> zeroChance_;
    std::vector<float> draws_;
    std::vector<int> detected_;
};

/// Adds the pieces' rows to a layer that will have `finalRows`.
void appendPieces(Counts& layer, const std::vector<Counts>& pieces, int finalRows) {
    for (const Counts& piece : pieces) {
        if (layer.rows == 0) {
            const auto entries = static_cast<std::size_t>(1.1 * piece.offsets.back() * finalRows / piece.rows);
            layer.indices.reserve(entries);
            layer.values.reserve(entries);
        }
        const std::int64_t start = layer.offsets.back();
        for (int row = 1; row <= piece.rows; ++row) {
            layer.offsets.push_back(start + piece.offsets[row]);
        }
        layer.indices.insert(layer.indices.end(), piece.indices.begin(), piece.indices.end());
        layer.values.insert(layer.values.end(), piece.values.begin(), piece.values.end());
        layer.rows += piece.rows;
    }
}

} // namespace

std::vector<SideGene> drawSideGenes(const SimulationOptions& options) {
    Random random(options.seed, ~std::uint64_t{0});
    std::vector<SideGene> genes;
    for (int gene = 0; gene < options.genes; ++gene) {
        if (const auto programme = static_cast<int>(random.uniform() / sideShare); programme < sideProgrammes) {
            genes.push_back({gene, programme, static_cast<float>(random.uniform(leastLoading, mostLoading))});
        }
    }
    return genes;
}

Dataset sequenceCells(const Expectations& expected, const SimulationOptions& options,
                      const std::function<SequencedCell(int cell, Random& random)>& drawCell,
                      const Progress& progress) {
    Dataset data;
    data.unspliced.columns = data.spliced.columns = options.genes;
    constexpr int cellsPerPiece = 256;
    constexpr int cellsPerRound = 64 * cellsPerPiece; // bounds the memory that is held twice
    for (int first = 0; first < options.cells; first += cellsPerRound) {
        progress.report("simulating cells", static_cast<double>(first) / options.cells);
        const int count = std::min(cellsPerRound, options.cells - first);
        std::vector<Counts> unspliced((count - 1) / cellsPerPiece + 1);
        std::vector<Counts> spliced(unspliced.size());
        parallelFor(count, cellsPerPiece, [&](int begin, int end) {
            CountSampler sampler(options.genes);
            const int piece = begin / cellsPerPiece;
            for (int cell = first + begin; cell < first + end; ++cell) {
                progress.throwIfCancelled();
                Random random(options.seed, cell + 1);
                const SequencedCell drawn = drawCell(cell, random);
                sampler.drawStrengths(expected.sideGenes, random);
                sampler.appendCell(expected.unspliced, drawn.step, drawn.unsplicedDepth, random, unspliced[piece]);
                sampler.appendCell(expected.spliced, drawn.step, drawn.splicedDepth, random, spliced[piece]);
            }
        });
        parallelInvoke([&] { appendPieces(data.unspliced, unspliced, options.cells); },
                       [&] { appendPieces(data.spliced, spliced, options.cells); });
    }
    return data;
}

} // namespace veloscope
