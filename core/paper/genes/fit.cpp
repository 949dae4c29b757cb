#include "core/paper/genes/fit.h"

#include "core/data/parallel.h"
#include "core/paper/genes/fit_gene.h"
#include "core/preprocess/genes.h"

#include <fmt/core.h>

#include <algorithm>

namespace veloscope {
namespace {

/// Empty if the counts are fit to show kinetics. That they show none is then a finding, which the lineages' verdict
/// tells.
std::string remedy(const Dependence& dependence, const Dataset& data, std::size_t genes) {
    constexpr std::size_t fewestGenes = 20;
    const int cellCount = data.cellCount();
    if (std::string shallow = shallownessOf(data); !shallow.empty()) {
        return shallow;
    }
    if (2 * dependence.cellsPerMean > cellCount) {
        return fmt::format("Each cell is averaged with most of the {} cells, which hides their differences. Use fewer "
                           "neighbours, or more cells.",
                           cellCount);
    }
    return dependence.smoothed() && genes >= fewestGenes
               ? ""
               : "Use raw counts of all genes, and check that the unspliced layer holds intronic reads.";
}

GeneFit fitRow(const MomentBlock& block, int row, const Dependence& dependence, const FitOptions& options) {
    // Counts get no intervals, so wider bins do.
    GeneFit fit = fitValues(block.unspliced.row(row), block.spliced.row(row), dependence, options,
                            dependence.smoothed() ? 0.8 : 0.5);
    fit.gene = block.genes[row];
    return fit;
}

} // namespace

GeneFits fitGenes(const PreparedCells& cells, const FitOptions& options, const Progress& progress) {
    const Dependence& dependence = cells.moments->dependence(progress);
    GeneFits fits(cells.genes.size());
    cells.moments->forEachSampledBlock(progress, "fitting genes", [&](const MomentBlock& block, int first) {
        parallelEach(block.spliced.rows(), 1, progress,
                     [&](int row) { fits[first + row] = fitRow(block, row, dependence, options); });
    });

    const auto usable = std::ranges::count_if(fits, &GeneFit::ok);
    const int needed = dependence.smoothed() ? 5 : 1;
    if (const std::string advice = usable < needed ? remedy(dependence, *cells.data, fits.size()) : "";
        !advice.empty()) {
        throw Error(
            fmt::format("Too few usable genes: {} show splicing kinetics ({} were analysed), and {} are needed. {}",
                        usable, fits.size(), needed, advice));
    }
    return fits;
}

GeneFit fitOneGene(const PreparedCells& cells, int gene, const FitOptions& options) {
    return fitRow(cells.moments->sampled(std::span(&gene, 1)), 0, cells.moments->dependence(), options);
}

} // namespace veloscope
