#include "core/project/project_input.h"

#include "core/data/limits.h"
#include "core/data/name_lists.h"
#include "core/data/random.h"
#include "core/io/anndata/elements.h"
#include "core/io/anndata/h5ad_writer.h"
#include "core/io/counts/h5ad_reader.h"
#include "core/io/tables/columns.h"
#include "core/project/cell_sets.h"
#include "core/project/project_counts.h"
#include "core/project/project_file.h"
#include "core/project/rejoin.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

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

/// Gives the input's items their names and order again, and returns the computed ones. Added items come last, and
/// with them those of ours that `isEdited`, which are the user's now.
template <class T>
std::vector<T> takeComputed(const Hdf5Node& record, std::vector<T>& items,
                            const std::function<bool(const std::string&)>& isEdited = {}) {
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
        const bool isComputed = std::ranges::find(computedKeys, item.name) != computedKeys.end() &&
                                !(isEdited && isEdited(item.name) && findNamed(own, item.name) == nullptr);
        (isComputed ? computed : own).push_back(std::move(item));
    }
    items = std::move(own);
    return computed;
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

void requireFingerprint(const Hdf5Node& root, const std::string& part, const std::string& found) {
    if (root.at("uns/veloscope/input/fingerprints/" + part).text() != found) {
        refuseChangedProject(root, fmt::format("its {}{} differ", part, part.ends_with("spliced") ? " counts" : ""));
    }
}

/// Labels that are copied from the source as text or numbers are still shown as categories.
void restoreCategories(const Hdf5Node& rest, std::vector<Column>& columns) {
    const auto listed = rest.find("obs_keys/categories");
    const std::vector<std::string> names = listed ? readStrings(*listed) : std::vector<std::string>();
    for (Column& column : columns) {
        if (std::ranges::count(names, column.name) > 0 && (!column.isNumeric() || couldBeCategories(column))) {
            column = asCategories(column);
        }
    }
}

/// Adds all genes and their counts to the cells in `data`, and returns the places of the analysed ones.
std::vector<int> readGenes(const Hdf5Node& root, const Hdf5Node& rest, const Ownership& ownership, Dataset& data,
                           const Progress& progress) {
    DataFrame shown = readDataFrame(root.at("var"), maxGenes, "gene", progress);
    requireFingerprint(root, "genes", fingerprintOf(shown.index));
    DataFrame var = readDataFrame(rest.at("var"), maxGenes, "gene", progress);
    data.geneNames = std::move(var.index);
    data.geneColumns = std::move(var.columns);
    takeComputed(rest.at("var_keys"), data.geneColumns);
    std::vector<int> genes = readPlaces(rest.at("analysed_genes"), data.geneCount());
    if (genes.size() != shown.index.size()) {
        rest.fail("lists another number of analysed genes than var has");
    }
    takeEditsOfVar(data.geneColumns, std::move(shown.columns), ownership.keysIn("var"), genes, data.geneCount());
    const std::vector<int> others = without(allIndices(data.geneCount()), genes);
    const bool hasUnspliced = rest.find("fingerprints/unspliced").has_value();
    for (const CountLayer& layer : storedCountLayers(hasUnspliced)) {
        const auto element = root.find(std::string("layers/") + layer.name);
        if (!element) {
            refuseChangedProject(root, fmt::format("its {} counts are gone", layer.name));
        }
        Counts counts = readCounts(*element, data.cellCount(), std::ssize(genes), progress);
        requireFingerprint(root, layer.name, countsFingerprint(counts));
        if (!others.empty()) {
            const Counts more =
                readCounts(rest.at(std::string("other_") + layer.name), counts.rows, std::ssize(others), progress);
            counts = joinGenes(counts, genes, more, others, progress);
        }
        data.*layer.counts = std::move(counts);
    }
    if (!hasUnspliced) {
        data.unspliced = zerosLike(data.spliced);
    }
    return genes;
}

} // namespace

void writeProjectInput(const ProjectGroups& groups, const Analysis& analysis, const ComputedSlots& computed,
                       ForeignEntries& foreign, const Progress& progress) {
    const Dataset& data = analysis.data();
    const PreparedCells& cells = *analysis.cells;
    const ElementWriter rest = groups.own.slot("input");
    const ElementWriter fingerprints = rest.slot("fingerprints");

    const auto copiedIn = [&](const char* slot, const auto& items) -> LeftToCaller {
        return [&foreign, slot, count = items.size()](std::size_t place, const std::string& key) {
            return place < count && foreign.claim(slot, place, key);
        };
    };

    const ElementWriter obsKeys = rest.group("obs_keys");
    const std::vector<Column> obs = recordedBeside(obsKeys, data.cellColumns, computed.cellColumns);
    const auto categories =
        namesWhere(data.cellColumns, [](const Column& column) { return column.kind == Column::Kind::Categorical; });
    obsKeys.strings("categories", categories);
    writeFrame(groups.root, "obs", data.cellNames, obs, copiedIn("obs", data.cellColumns), foreign.indexKey("obs"));
    writeColours(groups.uns, obs, [&](std::size_t place, const std::string& key) {
        return foreign.claimColours(place, obs[place], key);
    });
    writeEmbeddings(groups.root.group("obsm"),
                    recordedBeside(rest.group("obsm_keys"), data.embeddings, computed.embeddings),
                    copiedIn("obsm", data.embeddings));
    fingerprints.text("cells", fingerprintOf(data.cellNames));
    rest.array("analysed_cells", cells.inputRows);
    if (const auto aside = without(allIndices(analysis.input->cellCount()), cells.inputRows); !aside.empty()) {
        writeSetAside(rest.group("set_aside"), selectCells(*analysis.input, aside, progress), computed);
    }

    auto var = mapped<Column>(data.geneColumns, [&](const Column& column) { return selectRows(column, cells.genes); });
    const std::vector<std::string> geneNames = pick(data.geneNames, cells.genes);
    writeFrame(groups.root, "var", geneNames, besideComputed(var, computed.geneColumns), copiedIn("var", var),
               foreign.indexKey("var"));
    writeFrame(rest, "var", data.geneNames, recordedBeside(rest.group("var_keys"), data.geneColumns, {}));
    fingerprints.text("genes", fingerprintOf(geneNames));
    rest.array("analysed_genes", cells.genes);

    groups.uns.boolean("model_values", data.modelValues);
    rest.strings("provenance", data.provenance);
}

ProjectInput readProjectInput(const Hdf5Node& root, const FileStamp& stamp, const Progress& progress) {
    const Hdf5Node rest = root.at("uns/veloscope/input");
    ProjectInput result;
    Dataset data = readCellAnnotations(root, progress);
    requireFingerprint(root, "cells", fingerprintOf(data.cellNames));
    const Ownership ownership(root);
    const auto editedIn = [&](const char* slot) {
        return [&ownership, slot](const std::string& key) {
            return ownership.stateOf(slot + key) == Ownership::State::Edited;
        };
    };
    result.computed.cellColumns = takeComputed(rest.at("obs_keys"), data.cellColumns, editedIn("obs/"));
    result.computed.embeddings = takeComputed(rest.at("obsm_keys"), data.embeddings, editedIn("obsm/"));
    restoreCategories(rest, data.cellColumns);
    result.cells.genes = readGenes(root, rest, ownership, data, progress);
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
    if (aside.cellCount() == 0) {
        data.sources = {sourceFileOf(root, stamp, data)};
    } else {
        Dataset all = joinCells(data, result.cells.inputRows, aside);
        data.sources = all.sources = {sourceFileOf(root, stamp, all)};
        selectInSources(data, &SourceFile::cells, result.cells.inputRows);
        result.input = std::make_shared<const Dataset>(std::move(all));
    }
    result.cells.data = std::make_shared<const Dataset>(std::move(data));
    if (!result.input) {
        result.input = result.cells.data;
    }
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
