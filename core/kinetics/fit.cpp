#include "core/kinetics/fit.h"

#include "core/data/parallel.h"
#include "core/kinetics/fit_gene.h"
#include "core/preprocess/genes.h"

#include <fmt/core.h>

#include <algorithm>

namespace veloscope {
namespace {

std::string remedy(const Dependence& dependence, const Dataset& data) {
    const int cellCount = data.cellCount();
    if (std::string shallow = shallownessOf(data); !shallow.empty()) {
        return shallow;
    }
    if (2 * dependence.cellsPerMean > cellCount) {
        return fmt::format("Each cell is averaged with most of the {} cells, which hides their differences. Use fewer "
                           "neighbours, or more cells.",
                           cellCount);
    }
    return "Use raw counts of all genes, and check that the unspliced layer holds intronic reads.";
}

} // namespace

GeneFits fitGenes(const PreparedCells& cells, const FitOptions& options, const Progress& progress) {
    const Dependence& dependence = cells.moments->dependence(progress);
    GeneFits fits(cells.genes.size());
    cells.moments->forEachBlock(progress, "fitting genes", [&](const MomentBlock& block, int first) {
        parallelFor(block.spliced.rows(), 1, [&](int row, int) {
            progress.throwIfCancelled();
            fits[first + row] = fitValues(block.unspliced.row(row), block.spliced.row(row), dependence, options);
            fits[first + row].gene = block.genes[row];
        });
    });

    const auto usable = std::ranges::count_if(fits, &GeneFit::ok);
    const int needed = dependence.smoothed() ? 5 : 1;
    if (usable < needed) {
        throw Error(
            fmt::format("Too few usable genes: {} show splicing kinetics ({} were analysed), and {} are needed. {}",
                        usable, fits.size(), needed, remedy(dependence, *cells.data)));
    }
    return fits;
}

GeneFit fitOneGene(const PreparedCells& cells, int gene, const FitOptions& options) {
    const MomentBlock block = cells.moments->smoothed(std::span(&gene, 1));
    GeneFit fit = fitValues(block.unspliced.row(0), block.spliced.row(0), cells.moments->dependence(), options);
    fit.gene = gene;
    return fit;
}

} // namespace veloscope
