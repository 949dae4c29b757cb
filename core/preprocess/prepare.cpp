#include "core/preprocess/prepare.h"

#include "core/data/limits.h"
#include "core/data/parallel.h"
#include "core/data/set_algebra.h"
#include "core/data/sparse_edit.h"
#include "core/preprocess/gene_groups.h"
#include "core/preprocess/genes.h"
#include "core/preprocess/graph.h"
#include "core/preprocess/harmony.h"
#include "core/preprocess/kernels.h"
#include "core/preprocess/pca.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// Sums of squares of larger values would overflow a float.
constexpr float largestValue = 1e12F;

std::string cellsInWords(std::size_t count) { return count == 1 ? "1 cell" : fmt::format("{} cells", count); }

void checkLayer(const Dataset& data, const Counts& layer, std::string_view name, Preprocessing mode,
                const Progress& progress) {
    const float least = mode == Preprocessing::Counts ? 0 : -largestValue;
    const auto isBad = [&](float value) { return !(value >= least && value <= largestValue); };
    std::vector<char> badCells(layer.rows);
    reportingFor(progress, "checking counts", layer.rows, 4096, [&](int begin, int end) {
        for (int cell = begin; cell < end; ++cell) {
            badCells[cell] = std::ranges::any_of(layer.rowValues(cell), isBad) ? 1 : 0;
        }
    });
    const auto cell = static_cast<int>(std::ranges::find(badCells, 1) - badCells.begin());
    if (cell == layer.rows) {
        return;
    }
    const auto values = layer.rowValues(cell);
    const auto place = std::ranges::find_if(values, isBad) - values.begin();
    const bool onlyNegative = std::abs(values[place]) <= largestValue;
    throw Error(fmt::format("The {} layer has the value {} for gene {} in cell {}. {}", name, values[place],
                            data.geneNames[layer.rowIndices(cell)[place]], data.cellNames[cell],
                            onlyNegative
                                ? "Counts cannot be negative. Use the raw counts or, if these are model values "
                                  "with noise, set preprocessing to \"none\"."
                                : "That cannot be a count. Export the raw counts again."));
}

/// Keeps the cells whose counts in `genes` reach both minima, and returns how many it dropped.
std::size_t dropShallowCells(const Dataset& data, std::span<const int> genes, double minSpliced, double minUnspliced,
                             std::vector<int>& cells, const Progress& progress) {
    const std::vector<float> counted = membership<float>(genes, data.geneCount());
    const auto reaches = [&](const Counts& layer, int cell, double minimum) {
        double total = 0;
        for (auto k = layer.offsets[cell]; k < layer.offsets[cell + 1] && total < minimum; ++k) {
            total += layer.values[k] * counted[layer.indices[k]];
        }
        return total >= minimum;
    };
    return std::erase_if(cells, [&](int cell) {
        progress.throwIfCancelled();
        return !reaches(data.spliced, cell, minSpliced) || !reaches(data.unspliced, cell, minUnspliced);
    });
}

/// No threshold helps cells with hardly any counts.
std::string remedyFor(const Dataset& input, const char* usual) {
    const std::string shallow = shallownessOf(input);
    return shallow.empty() ? usual : shallow;
}

void requireEnoughCells(const Dataset& input, std::size_t left, std::string_view reason) {
    if (left < minCells) {
        throw Error(fmt::format(
            "Too few cells: {} of the {} have {}, and the analysis needs at least {}. {}", left, input.cellCount(),
            reason, minCells, remedyFor(input, "Lower the count thresholds, or check that both layers hold counts.")));
    }
}

void requireEnoughSound(const Dataset& input, const CellSet& rows, const CellSet& flagged) {
    if (const std::size_t left = without(rows, flagged).size(); left < minCells) {
        throw Error(fmt::format("Too few cells: {} of the {} are within the limits and not flagged, and the analysis "
                                "needs at least {}. Widen the limits, or flag fewer.",
                                left, input.cellCount(), minCells));
    }
}

/// Sets `inputRows`, and returns the genes with enough counts in the sound ones of those cells.
std::vector<int> filterCellsAndGenes(const Dataset& input, const PreprocessOptions& options, const CellSet& flagged,
                                     PreparedCells& cells, const Progress& progress) {
    constexpr double anyCount = 1e-30;
    const double minSpliced = std::max<double>(options.minSplicedCounts, anyCount);
    const bool both = input.hasUnspliced();
    const int minUnspliced = both ? options.minUnsplicedCounts : 0;
    const std::string thresholds = both ? fmt::format("at least {} spliced and {} unspliced counts",
                                                      std::max(1, options.minSplicedCounts), minUnspliced)
                                        : fmt::format("at least {} counts", std::max(1, options.minSplicedCounts));
    const std::size_t shallow =
        dropShallowCells(input, allIndices(input.geneCount()), minSpliced, minUnspliced, cells.inputRows, progress);
    requireEnoughCells(input, cells.inputRows.size(), thresholds);
    if (shallow > 0) {
        cells.warnings.push_back(fmt::format("Set aside {} without {}.", cellsInWords(shallow), thresholds));
    }
    std::vector<int> genes =
        genesWithSharedCounts(input, without(cells.inputRows, flagged), options.minSharedCounts, progress);
    if (genes.size() < 2) {
        throw Error(fmt::format(
            "Too few usable genes: {} of the {} have at least {} counts{}, and the analysis needs at least 2. {}",
            genes.size(), input.geneCount(), options.minSharedCounts,
            both ? " in cells where both spliced and unspliced RNA were seen" : "",
            remedyFor(input, "Lower the minimum of shared counts, or use more deeply sequenced data.")));
    }
    const std::size_t emptied =
        dropShallowCells(input, genes, anyCount, minUnspliced > 0 ? anyCount : 0, cells.inputRows, progress);
    requireEnoughCells(input, cells.inputRows.size(),
                       both ? "spliced and unspliced counts in the usable genes" : "counts in the usable genes");
    if (emptied > 0) {
        cells.warnings.push_back(fmt::format("Set aside {} with no {}counts in the usable genes.",
                                             cellsInWords(emptied), both ? "spliced or no unspliced " : ""));
    }
    return genes;
}

std::shared_ptr<const Dataset> keptCells(const std::shared_ptr<const Dataset>& input, std::span<const int> rows,
                                         const Progress& progress) {
    if (std::ssize(rows) == input->cellCount()) {
        return input;
    }
    const auto entries = static_cast<double>(input->spliced.values.size() + input->unspliced.values.size());
    requireMemory(8 * entries * static_cast<double>(rows.size()) / input->cellCount(), "Setting cells aside");
    return std::make_shared<const Dataset>(selectCells(*input, rows, progress));
}

const Matrix<float>& storedRepresentation(const Dataset& data, const std::string& name) {
    const Embedding* stored = findNamed(data.embeddings, name);
    if (stored == nullptr || stored->coordinates.empty()) {
        std::string known;
        for (const Embedding& embedding : data.embeddings) {
            known += (known.empty() ? "" : ", ") + embedding.name;
        }
        throw Error(
            fmt::format("The data have no representation called \"{}\" to take neighbours from (they have: {}). "
                        "Choose one that they have, or none to use principal components.",
                        name, known.empty() ? "none" : known));
    }
    std::size_t missing = 0;
    for (int cell = 0; cell < data.cellCount(); ++cell) {
        const auto isUsable = [](float value) { return std::abs(value) <= largestValue; };
        missing += std::ranges::all_of(stored->coordinates.row(cell), isUsable) ? 0 : 1;
    }
    if (missing > 0) {
        throw Error(
            fmt::format("\"{}\" has no coordinates for {}, so neighbours cannot be taken from it. Choose another "
                        "representation, or attach the file that it came from and keep only the cells listed there "
                        "(--keep-listed).",
                        name, cellsInWords(missing)));
    }
    return stored->coordinates;
}

/// Of ln(1 + normalised counts); without factors, of the values as they stand.
Matrix<float> splicedComponents(const Counts& spliced, std::span<const float> factors, const Detection& detection,
                                std::span<const int> genes, const CellSet& sound, int count, std::uint64_t seed,
                                const Progress& progress) {
    const std::vector<int> placeOf = invertedPlaces(genes, spliced.columns);
    const auto append = [&](int cell, Sparse<float>& matrix) {
        const std::size_t start = matrix.indices.size();
        appendRenumbered(spliced, cell, placeOf, matrix);
        for (std::size_t k = start; k < matrix.values.size() && !detection.empty(); ++k) {
            matrix.values[k] /= detection.rateAt(cell, genes[matrix.indices[k]]);
        }
        if (!factors.empty()) {
            logNormalise(std::span(matrix.values).subspan(start), factors[cell]);
        }
        matrix.endRow();
    };
    const auto appendSound = [&](int row, Sparse<float>& matrix) { append(sound[row], matrix); };
    const int columns = static_cast<int>(genes.size());
    return coordinatesOn(principalAxes({static_cast<int>(sound.size()), columns, appendSound}, count, seed, progress),
                         {spliced.rows, columns, append}, progress);
}

/// Harmony moves cells by offsets, but a batch multiplies counts, which moves each state another way. So the first
/// alignment only serves to measure the detection rates, and the components are made again with those.
Matrix<float> alignedComponents(const PreparedCells& cells, std::span<const float> factors,
                                const PreprocessOptions& options, std::uint64_t seed, const Progress& progress) {
    const Column batches = batchesNamed(*cells.data, options.batch);
    const auto componentsWith = [&](const Detection& detection) {
        return splicedComponents(cells.data->spliced, factors, detection, cells.genes, cells.soundCells(),
                                 options.components, seed, progress);
    };
    if (batches.categories.size() < 2) {
        return componentsWith({});
    }
    const Matrix<float> first = harmonise(componentsWith({}), batches, seed, progress, cells.flagged);
    return harmonise(componentsWith(measureBatches(*cells.data, batches, first, progress, cells.flagged).spliced),
                     batches, seed, progress, cells.flagged);
}

void warnOfIdenticalCells(PreparedCells& cells) {
    const Matrix<float>& distances = cells.neighbours.distances;
    int identical = 0;
    for (int cell = 0; cell < distances.rows(); ++cell) {
        identical += distances(cell, 0) == 0 ? 1 : 0;
    }
    if (identical > 0) {
        cells.warnings.push_back(
            fmt::format("{} cells are identical to another cell in {}. They were kept; check "
                        "whether a sample was added twice or the cells have very few counts.",
                        identical, cells.representation.empty() ? "the analysed genes" : cells.representation));
    }
}

/// Sets `excludedGenes`, and returns the others of `genes`.
std::vector<int> withoutExcluded(std::span<const int> genes, const PreprocessOptions& options, PreparedCells& cells) {
    GeneMatch match = genesNamed(*cells.data, options.excludedGenes);
    if (const std::size_t unknown = match.unknown.size(); unknown > 0) {
        match.unknown.resize(std::min<std::size_t>(unknown, 5));
        const std::string names = fmt::format("{}{}", fmt::join(match.unknown, ", "),
                                              unknown > 5 ? fmt::format(" and {} more", unknown - 5) : "");
        const auto isGroup = [](const std::string& word) { return std::ranges::count(geneGroups, word) > 0; };
        if (match.genes.empty() && !std::ranges::all_of(options.excludedGenes, isGroup)) {
            throw Error(fmt::format("None of the genes to leave out is in the data: {}. Give names like \"{}\", a file "
                                    "of them, or one of {}.",
                                    names, cells.data->geneNames.front(), fmt::join(geneGroups, ", ")));
        }
        cells.warnings.push_back(
            fmt::format("No gene was left out for {}, as the data have none of that name or kind.", names));
    }
    std::vector<int> kept;
    std::ranges::set_difference(genes, match.genes, std::back_inserter(kept));
    if (kept.size() < std::min<std::size_t>(2, genes.size())) {
        throw Error("Too few genes remain once the chosen ones are left out. Leave out fewer.");
    }
    cells.excludedGenes = std::move(match.genes);
    return kept;
}

void warnOfCycleGenes(PreparedCells& cells, std::span<const float> factors) {
    if (const double share = cycleShareOfComponents(cells, factors); share > 1.0 / 3) {
        cells.warnings.push_back(fmt::format(
            "Cell-cycle genes make up {:.0f}% of a leading component, so the arrows may follow the cycle. "
            "To study differentiation, leave them out (--exclude-genes cell-cycle, or \"Leave out\" in the settings).",
            100 * share));
    }
}

std::shared_ptr<const Moments> momentsOf(const PreparedCells& cells, Preprocessing mode, const Progress& progress) {
    const Dataset& data = *cells.data;
    if (mode == Preprocessing::None) {
        const std::vector<float> ones(data.cellCount(), 1);
        return std::make_shared<const Moments>(cells.data, ones, ones, Sparse<float>(), cells.genes);
    }
    return std::make_shared<const Moments>(cells.data, sizeFactors(data.unspliced), sizeFactors(data.spliced),
                                           smoothingWeights(cells.neighbours, progress, cells.flagged), cells.genes,
                                           cells.batches, cells.flagged);
}

} // namespace

CellSet PreparedCells::soundCells() const { return without(allIndices(data->cellCount()), flagged); }

void requireAnalysable(const Dataset& input, Preprocessing mode, const Progress& progress) {
    if (input.cellCount() < minCells) {
        throw Error(fmt::format("Too few cells: there are {}, and the analysis needs at least {}. Choose more cells.",
                                input.cellCount(), minCells));
    }
    if (input.geneCount() == 0) {
        throw Error("The data have no genes. Check that the right file was chosen.");
    }
    if (mode == Preprocessing::None && !input.hasUnspliced()) {
        throw Error("Values with one layer can be analysed only as counts. Set preprocessing to \"counts\".");
    }
    checkLayer(input, input.spliced, "spliced", mode, progress);
    checkLayer(input, input.unspliced, "unspliced", mode, progress);
}

PreparedCells prepareCells(const std::shared_ptr<const Dataset>& input, const PreprocessOptions& options,
                           std::uint64_t seed, const Progress& progress, const FaultyCells& faulty) {
    if (!options.batch.empty() && options.mode == Preprocessing::None) {
        throw Error("Batches are corrected only in counts. Set preprocessing to \"counts\", or choose no batch.");
    }
    // The neighbour graph while it is made symmetric, the components, and a block of moments with its workspace.
    requireMemory(input->cellCount() * (44.0 * options.neighbours + 8.0 * options.components + 1024),
                  "Preparing the cells");

    PreparedCells cells;
    cells.data = input;
    cells.inputRows = without(allIndices(input->cellCount()), faulty.setAside);
    requireEnoughSound(*input, cells.inputRows, faulty.flagged);
    cells.representation = options.representation;
    std::vector<float> factors;
    if (options.mode == Preprocessing::Counts) {
        const std::vector<int> usable =
            withoutExcluded(filterCellsAndGenes(*input, options, faulty.flagged, cells, progress), options, cells);
        requireEnoughSound(*input, cells.inputRows, faulty.flagged);
        flagCells(cells, faulty.flagged);
        cells.data = keptCells(input, cells.inputRows, progress);
        factors = sizeFactors(cells.data->spliced);
        cells.genes = mostDispersedGenes(cells.data->spliced, factors, usable, std::max(1, options.genes), progress,
                                         cells.flagged);
    } else {
        cells.genes = withoutExcluded(allIndices(input->geneCount()), options, cells);
    }
    const Matrix<float>& space =
        options.representation.empty() ? cells.components : storedRepresentation(*cells.data, options.representation);
    cells.components = alignedComponents(cells, factors, options, seed, progress);
    cells.neighbours = soundNeighbours(space, cells.flagged, std::max(1, options.neighbours), seed, progress);
    warnOfIdenticalCells(cells);
    if (options.mode == Preprocessing::Counts) {
        warnOfCycleGenes(cells, factors);
    }
    restoreMoments(cells, options, progress);
    return cells;
}

void flagCells(PreparedCells& cells, const CellSet& inputRows) {
    cells.flagged = indicesWhere(
        cells.inputRows.size(), [&](int cell) { return std::ranges::binary_search(inputRows, cells.inputRows[cell]); });
}

void restoreMoments(PreparedCells& cells, const PreprocessOptions& options, const Progress& progress) {
    cells.batches = measureBatches(*cells.data, batchesNamed(*cells.data, options.batch), neighbourSpace(cells),
                                   progress, cells.flagged);
    cells.moments = momentsOf(cells, options.mode, progress);
}

const Matrix<float>& neighbourSpace(const PreparedCells& cells) {
    const Embedding* stored =
        cells.representation.empty() ? nullptr : findNamed(cells.data->embeddings, cells.representation);
    return stored != nullptr ? stored->coordinates : cells.components;
}

} // namespace veloscope
