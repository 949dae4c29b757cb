#include "core/project/project_input.h"

#include "core/data/limits.h"
#include "core/data/name_lists.h"
#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/io/anndata/elements.h"
#include "core/io/anndata/h5ad_writer.h"
#include "core/io/counts/h5ad_reader.h"
#include "core/io/tables/columns.h"
#include "core/project/cell_sets.h"
#include "core/project/project_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace veloscope {
namespace {

struct CountLayer {
    const char* name;
    Counts Dataset::* counts;
};
constexpr std::array<CountLayer, 2> countLayers{{{"spliced", &Dataset::spliced}, {"unspliced", &Dataset::unspliced}}};

// Fingerprints tell whether the saved results still belong to the cells, genes and counts in the file. They are
// part of the format: a change to them makes every saved project look edited.

std::string fingerprintOf(const std::vector<std::string>& names) {
    std::uint64_t hash = 0;
    for (const std::string& name : names) {
        for (const unsigned char letter : std::string_view(name).substr(0, name.find('\0'))) { // as HDF5 stores it
            hash = hash * 257 + letter;
        }
        hash = Random(hash).bits();
    }
    return fmt::format("{:016x}", hash);
}

std::string fingerprintOf(const Counts& counts) {
    std::vector<std::uint64_t> sums(counts.rows);
    parallelFor(counts.rows, 512, [&](int begin, int end) {
        for (int row = begin; row < end; ++row) {
            std::uint64_t sum = 0;
            for (auto k = counts.offsets[row]; k < counts.offsets[row + 1]; ++k) {
                const std::uint64_t weight = 2 * static_cast<std::uint64_t>(counts.indices[k]) + 1;
                sum += weight * weight * std::bit_cast<std::uint32_t>(counts.values[k]); // stored zeros add nothing
            }
            sums[row] = sum;
        }
    });
    std::uint64_t hash = 0;
    for (const std::uint64_t sum : sums) {
        hash = Random(hash, sum).bits();
    }
    return fmt::format("{:016x}", hash);
}

/// The input's items under keys that leave the computed ones their names, followed by those.
template <class T> std::vector<T> besideComputed(std::vector<T> items, const std::vector<T>& computed) {
    const std::vector<std::string> keys = storedKeys(namesIn(items), storedKeys(namesIn(computed)));
    for (std::size_t place = 0; place < items.size(); ++place) {
        items[place].name = keys[place];
    }
    items.insert(items.end(), computed.begin(), computed.end());
    return items;
}

/// As besideComputed(), noting in `record` how to undo it.
template <class T>
std::vector<T> recordedBeside(const ElementWriter& record, const std::vector<T>& items,
                              const std::vector<T>& computed) {
    std::vector<T> all = besideComputed(items, computed);
    const std::vector<std::string> keys = storedKeys(namesIn(all));
    record.strings("names", namesIn(items));
    record.strings("keys", std::span(keys).first(items.size()));
    record.strings("computed", std::span(keys).subspan(items.size()));
    return all;
}

/// Gives the input's items their names and order again, and returns the computed ones. Added items come last.
template <class T> std::vector<T> takeComputed(const Hdf5Node& record, std::vector<T>& items) {
    const std::vector<std::string> names = readStrings(record.at("names"));
    const std::vector<std::string> keys = readStrings(record.at("keys"));
    const std::vector<std::string> computedKeys = readStrings(record.at("computed"));
    if (names.size() != keys.size()) {
        record.fail("has names and keys of different lengths");
    }
    std::vector<T> own;
    for (std::size_t place = 0; place < keys.size(); ++place) {
        if (const auto found = std::ranges::find(items, keys[place], &T::name); found != items.end()) {
            own.push_back(std::move(*found));
            own.back().name = names[place];
            items.erase(found);
        }
    }
    std::vector<T> computed;
    for (T& item : items) {
        const bool isComputed = std::ranges::find(computedKeys, item.name) != computedKeys.end();
        (isComputed ? computed : own).push_back(std::move(item));
    }
    items = std::move(own);
    return computed;
}

/// log(1 + normalised spliced counts) of the analysed genes, which Scanpy and scVelo expect in X.
std::vector<float> loggedValues(const Counts& analysed, const Counts& allGenes) {
    const std::vector<double> totals = rowSums(allGenes);
    const double typical = median(totals);
    std::vector<float> values(analysed.values.size());
    parallelFor(analysed.rows, 512, [&](int begin, int end) {
        for (int cell = begin; cell < end; ++cell) {
            const auto factor = static_cast<float>(totals[cell] > 0 ? typical / totals[cell] : 0);
            for (auto k = analysed.offsets[cell]; k < analysed.offsets[cell + 1]; ++k) {
                values[k] = std::log(1 + factor * analysed.values[k]);
            }
        }
    });
    return values;
}

void writeCounts(const ProjectGroups& groups, const ElementWriter& rest, const ElementWriter& fingerprints,
                 const Analysis& analysis, const Progress& progress) {
    const Dataset& data = analysis.data();
    const std::vector<int> others = without(allIndices(data.geneCount()), analysis.cells->genes);
    for (const CountLayer& layer : countLayers) {
        const bool spliced = layer.counts == &Dataset::spliced;
        progress.report("writing counts", spliced ? 0 : 0.6);
        const Counts& all = data.*layer.counts;
        Counts selected;
        if (!others.empty()) {
            Counts left;
            parallelInvoke([&] { selected = selectColumns(all, analysis.cells->genes, progress); },
                           [&] { left = selectColumns(all, others, progress); });
            rest.sparse(std::string("other_") + layer.name, left);
        }
        const Counts& analysed = others.empty() ? all : selected;
        groups.layers.sparse(layer.name, analysed);
        fingerprints.text(layer.name, fingerprintOf(analysed));
        if (spliced && analysis.settings.preprocess.mode == Preprocessing::None) {
            groups.root.link("X", "/layers/spliced");
        } else if (spliced) {
            groups.root.sparseLike("X", "/layers/spliced", analysed.rows, analysed.columns,
                                   loggedValues(analysed, all));
        }
    }
}

void writeSetAside(const ElementWriter& group, const Dataset& cells, const ComputedSlots& computed) {
    std::vector<Column> columns = besideComputed(cells.cellColumns, computed.cellColumns);
    columns.resize(cells.cellColumns.size());
    std::vector<Embedding> embeddings = besideComputed(cells.embeddings, computed.embeddings);
    embeddings.resize(cells.embeddings.size());
    writeFrame(group, "obs", cells.cellNames, columns);
    writeEmbeddings(group.group("obsm"), embeddings);
    for (const CountLayer& layer : countLayers) {
        group.sparse(layer.name, cells.*layer.counts);
    }
}

Counts readCounts(const Hdf5Node& element, std::int64_t rows, std::int64_t columns, const Progress& progress) {
    if (matrixShape(element) != std::array{rows, columns}) {
        element.fail(fmt::format("is not a matrix of {} × {}", rows, columns));
    }
    Counts counts = readSparse<float>(element, progress);
    if (!std::ranges::all_of(counts.values, [](float value) { return std::isfinite(value); })) {
        element.fail("holds a count that is not a number");
    }
    return counts;
}

Counts roomForBoth(const Counts& first, const Counts& second, int columns) {
    const std::size_t entries = first.values.size() + second.values.size();
    requireMemory(static_cast<double>(entries * (sizeof(float) + sizeof(std::int32_t))), "Opening the project");
    Counts counts;
    counts.columns = columns;
    counts.indices.reserve(entries);
    counts.values.reserve(entries);
    return counts;
}

/// Undoes selectColumns() on two sets of genes that together are all.
Counts joinGenes(const Counts& a, const std::vector<int>& aGenes, const Counts& b, const std::vector<int>& bGenes,
                 const Progress& progress) {
    Counts all = roomForBoth(a, b, a.columns + b.columns);
    for (int row = 0; row < a.rows; ++row) {
        progress.throwIfCancelled();
        auto j = b.offsets[row];
        const auto takeOthersBefore = [&](int gene) {
            for (; j < b.offsets[row + 1] && bGenes[b.indices[j]] < gene; ++j) {
                all.append(bGenes[b.indices[j]], b.values[j]);
            }
        };
        for (auto i = a.offsets[row]; i < a.offsets[row + 1]; ++i) {
            takeOthersBefore(aGenes[a.indices[i]]);
            all.append(aGenes[a.indices[i]], a.values[i]);
        }
        takeOthersBefore(all.columns);
        all.endRow();
    }
    return all;
}

/// Row r of the result is row order[r] of `kept` with `aside` below it.
Counts joinCells(const Counts& kept, const Counts& aside, const std::vector<int>& order) {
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

/// The whole input. A column or embedding that Python added is missing in the cells that were set aside.
Dataset joinCells(const Dataset& kept, const std::vector<int>& keptRows, const Dataset& aside) {
    std::vector<int> rows = keptRows;
    std::ranges::copy(without(allIndices(kept.cellCount() + aside.cellCount()), keptRows), std::back_inserter(rows));
    std::vector<int> order(rows.size());
    for (int source = 0; source < std::ssize(rows); ++source) {
        order[rows[source]] = source;
    }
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
    all.spliced = joinCells(kept.spliced, aside.spliced, order);
    all.unspliced = joinCells(kept.unspliced, aside.unspliced, order);
    all.modelValues = kept.modelValues;
    all.provenance = kept.provenance;
    return all;
}

void requireFingerprint(const Hdf5Node& root, const std::string& part, const std::string& found) {
    if (root.at("uns/veloscope/input/fingerprints/" + part).text() != found) {
        refuseChangedProject(root, fmt::format("its {}{} differ", part, part.ends_with("spliced") ? " counts" : ""));
    }
}

/// Adds all genes and their counts to the cells in `data`, and returns the places of the analysed ones.
std::vector<int> readGenes(const Hdf5Node& root, const Hdf5Node& rest, Dataset& data, const Progress& progress) {
    const std::vector<std::string> analysedNames = readDataFrame(root.at("var"), maxGenes, "gene", progress).index;
    requireFingerprint(root, "genes", fingerprintOf(analysedNames));
    DataFrame var = readDataFrame(rest.at("var"), maxGenes, "gene", progress);
    data.geneNames = std::move(var.index);
    data.geneColumns = std::move(var.columns);
    takeComputed(rest.at("var_keys"), data.geneColumns);
    std::vector<int> genes = readPlaces(rest.at("analysed_genes"), data.geneCount());
    if (genes.size() != analysedNames.size()) {
        rest.fail("lists another number of analysed genes than var has");
    }
    const std::vector<int> others = without(allIndices(data.geneCount()), genes);
    for (const CountLayer& layer : countLayers) {
        const auto element = root.find(std::string("layers/") + layer.name);
        if (!element) {
            refuseChangedProject(root, fmt::format("its {} counts are gone", layer.name));
        }
        Counts counts = readCounts(*element, data.cellCount(), std::ssize(genes), progress);
        requireFingerprint(root, layer.name, fingerprintOf(counts));
        if (!others.empty()) {
            const Counts more =
                readCounts(rest.at(std::string("other_") + layer.name), counts.rows, std::ssize(others), progress);
            counts = joinGenes(counts, genes, more, others, progress);
        }
        data.*layer.counts = std::move(counts);
    }
    return genes;
}

} // namespace

void writeProjectInput(const ProjectGroups& groups, const Analysis& analysis, const ComputedSlots& computed,
                       const Progress& progress) {
    const Dataset& data = analysis.data();
    const PreparedCells& cells = *analysis.cells;
    const ElementWriter rest = groups.own.group("input");
    const ElementWriter fingerprints = rest.group("fingerprints");

    const std::vector<Column> obs = recordedBeside(rest.group("obs_keys"), data.cellColumns, computed.cellColumns);
    writeFrame(groups.root, "obs", data.cellNames, obs);
    writeColours(groups.uns, obs);
    writeEmbeddings(groups.root.group("obsm"),
                    recordedBeside(rest.group("obsm_keys"), data.embeddings, computed.embeddings));
    fingerprints.text("cells", fingerprintOf(data.cellNames));
    rest.array("analysed_cells", cells.inputRows);
    if (const auto aside = without(allIndices(analysis.input->cellCount()), cells.inputRows); !aside.empty()) {
        writeSetAside(rest.group("set_aside"), selectCells(*analysis.input, aside, progress), computed);
    }

    std::vector<Column> var;
    var.reserve(data.geneColumns.size());
    for (const Column& column : data.geneColumns) {
        var.push_back(selectRows(column, cells.genes));
    }
    const std::vector<std::string> geneNames = pickNames(data.geneNames, cells.genes);
    writeFrame(groups.root, "var", geneNames, besideComputed(var, computed.geneColumns));
    writeFrame(rest, "var", data.geneNames, recordedBeside(rest.group("var_keys"), data.geneColumns, {}));
    fingerprints.text("genes", fingerprintOf(geneNames));
    rest.array("analysed_genes", cells.genes);

    groups.uns.boolean("model_values", data.modelValues);
    rest.strings("provenance", data.provenance);
    writeCounts(groups, rest, fingerprints, analysis, progress);
}

ProjectInput readProjectInput(const Hdf5Node& root, const Progress& progress) {
    const Hdf5Node rest = root.at("uns/veloscope/input");
    ProjectInput result;
    Dataset data = readCellAnnotations(root, progress);
    requireFingerprint(root, "cells", fingerprintOf(data.cellNames));
    result.computed.cellColumns = takeComputed(rest.at("obs_keys"), data.cellColumns);
    result.computed.embeddings = takeComputed(rest.at("obsm_keys"), data.embeddings);
    result.cells.genes = readGenes(root, rest, data, progress);
    const auto modelValues = root.find("uns/model_values");
    data.modelValues = modelValues && modelValues->number() != 0;
    data.provenance = readStrings(rest.at("provenance"));

    Dataset aside;
    if (const auto group = rest.find("set_aside")) {
        aside = readCellAnnotations(*group, progress);
        takeComputed(rest.at("obs_keys"), aside.cellColumns);
        takeComputed(rest.at("obsm_keys"), aside.embeddings);
        for (const CountLayer& layer : countLayers) {
            aside.*layer.counts = readCounts(group->at(layer.name), aside.cellCount(), data.geneCount(), progress);
        }
    }
    result.cells.inputRows = readPlaces(rest.at("analysed_cells"), data.cellCount() + aside.cellCount());
    if (std::ssize(result.cells.inputRows) != data.cellCount() || data.cellCount() == 0) {
        rest.fail("lists another number of analysed cells than obs has");
    }
    result.cells.data = std::make_shared<const Dataset>(std::move(data));
    result.input = aside.cellCount() == 0
                       ? result.cells.data
                       : std::make_shared<const Dataset>(joinCells(*result.cells.data, result.cells.inputRows, aside));
    return result;
}

void refuseChangedProject(const Hdf5Node& root, std::string_view change) {
    throw ChangedProject(
        fmt::format("{} has been changed since Veloscope saved it ({}), so its saved results no longer "
                    "apply. Its counts must be analysed anew.",
                    root.fileName(), change));
}

std::vector<int> readPlaces(const Hdf5Node& element, int count) {
    std::vector<int> places = element.numbers<std::int32_t>();
    const bool ascend = std::ranges::adjacent_find(places, std::greater_equal()) == places.end();
    if (!ascend || (!places.empty() && (places.front() < 0 || places.back() >= count))) {
        element.fail(fmt::format("is not an ascending list of places below {}", count));
    }
    return places;
}

} // namespace veloscope
