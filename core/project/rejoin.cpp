#include "core/project/rejoin.h"

#include "core/data/limits.h"
#include "core/data/name_lists.h"
#include "core/data/parallel.h"
#include "core/io/anndata/h5ad_writer.h"
#include "core/io/tables/columns.h"
#include "core/project/cell_sets.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

Counts roomForBoth(const Counts& first, const Counts& second, int columns) {
    const std::size_t entries = first.values.size() + second.values.size();
    requireMemory(static_cast<double>(entries * (sizeof(float) + sizeof(std::int32_t))), "Opening the project");
    Counts counts;
    counts.columns = columns;
    counts.indices.reserve(entries);
    counts.values.reserve(entries);
    return counts;
}

/// Row r of the result is row order[r] of `kept` with `aside` below it.
Counts joinRows(const Counts& kept, const Counts& aside, const std::vector<int>& order) {
    Counts all = roomForBoth(kept, aside, kept.columns);
    for (const int source : order) {
        const Counts& part = source < kept.rows ? kept : aside;
        const int row = source < kept.rows ? source : source - kept.rows;
        all.indices.insert(all.indices.end(), part.rowIndices(row).begin(), part.rowIndices(row).end());
        all.values.insert(all.values.end(), part.rowValues(row).begin(), part.rowValues(row).end());
        all.endRow();
    }
    return all;
}

} // namespace

Counts joinGenes(const Counts& a, const std::vector<int>& aGenes, const Counts& b, const std::vector<int>& bGenes,
                 const Progress& progress) {
    Counts all = roomForBoth(a, b, a.columns + b.columns);
    all.rows = a.rows;
    all.offsets = a.offsets;
    std::ranges::transform(a.offsets, b.offsets, all.offsets.begin(), std::plus());
    allocateEntries(all);
    parallelEach(a.rows, 1024, progress, [&](int row) {
        auto j = b.offsets[row];
        auto to = all.offsets[row];
        const auto takeOthersBefore = [&](int gene) {
            for (; j < b.offsets[row + 1] && bGenes[b.indices[j]] < gene; ++j) {
                all.indices[to] = bGenes[b.indices[j]];
                all.values[to++] = b.values[j];
            }
        };
        for (auto i = a.offsets[row]; i < a.offsets[row + 1]; ++i) {
            takeOthersBefore(aGenes[a.indices[i]]);
            all.indices[to] = aGenes[a.indices[i]];
            all.values[to++] = a.values[i];
        }
        takeOthersBefore(all.columns);
    });
    return all;
}

Dataset joinCells(const Dataset& kept, const std::vector<int>& keptRows, const Dataset& aside) {
    std::vector<int> rows = keptRows;
    std::ranges::copy(without(allIndices(kept.cellCount() + aside.cellCount()), keptRows), std::back_inserter(rows));
    const std::vector<int> order = invertedPlaces(rows, rows.size());
    Dataset all;
    for (const int source : order) {
        all.cellNames.push_back(source < kept.cellCount() ? kept.cellNames[source]
                                                          : aside.cellNames[source - kept.cellCount()]);
    }
    for (const Column& column : kept.cellColumns) {
        const Column* more = findNamed(aside.cellColumns, column.name);
        const Column rest = more != nullptr ? *more : gatherRows(column, std::vector<int>(aside.cellCount(), -1));
        all.cellColumns.push_back(selectRows(concatenated(column, rest), order));
    }
    for (const Embedding& embedding : kept.embeddings) {
        Matrix<float> stacked(all.cellCount(), embedding.coordinates.columns(), NAN);
        const auto end = std::ranges::copy(embedding.coordinates.values(), stacked.values().begin()).out;
        const Embedding* more = findNamed(aside.embeddings, embedding.name);
        if (more != nullptr && more->coordinates.columns() == stacked.columns()) {
            std::ranges::copy(more->coordinates.values(), end);
        }
        all.embeddings.push_back({embedding.name, selectRows(stacked, std::span<const int>(order))});
    }
    all.geneNames = kept.geneNames;
    all.geneColumns = kept.geneColumns;
    all.spliced = joinRows(kept.spliced, aside.spliced, order);
    all.unspliced = joinRows(kept.unspliced, aside.unspliced, order);
    all.modelValues = kept.modelValues;
    all.provenance = kept.provenance;
    return all;
}

void takeEditsOfVar(std::vector<Column>& columns, std::vector<Column> shown, const std::vector<std::string>& ours,
                    const std::vector<int>& genes, int geneCount) {
    std::erase_if(shown, [&](const Column& column) { return std::ranges::count(ours, column.name) > 0; });
    std::vector<int> places(geneCount, -1);
    std::vector<int> overlaid(geneCount);
    std::iota(overlaid.begin(), overlaid.end(), genes.size());
    for (int place = 0; place < std::ssize(genes); ++place) {
        places[genes[place]] = overlaid[genes[place]] = place;
    }
    const std::vector<std::string> keys = storedKeys(namesIn(columns), ours);
    std::vector<Column> edited;
    for (std::size_t place = 0; place < keys.size(); ++place) {
        if (const auto found = std::ranges::find(shown, keys[place], &Column::name); found != shown.end()) {
            edited.push_back(selectRows(concatenated(*found, columns[place]), overlaid));
            edited.back().name = columns[place].name;
            shown.erase(found);
        }
    }
    for (const Column& added : shown) {
        edited.push_back(gatherRows(added, places));
    }
    columns = std::move(edited);
}

} // namespace veloscope
