#include "core/io/counts/named_matrix.h"

#include "core/data/limits.h"
#include "core/data/name_lists.h"
#include "core/data/sparse_edit.h"
#include "core/io/files/input_checks.h"
#include "core/io/files/text.h"
#include "core/io/tables/columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

namespace veloscope {
namespace {

using NameAxis = std::vector<std::string> NamedMatrix::*;

std::vector<std::vector<std::string>> namesAlong(const std::vector<NamedMatrix>& matrices, NameAxis axis) {
    return mapped<std::vector<std::string>>(matrices, [&](const NamedMatrix& matrix) { return matrix.*axis; });
}

/// For each matrix, the places of the names that all have, in the order of the first. There must be some.
std::vector<std::vector<int>> commonPlaces(Sample& sample, const std::vector<NamedMatrix>& matrices, NameAxis axis,
                                           bool othersAreKept) {
    std::vector<std::vector<int>> places = placesInCommon(namesAlong(matrices, axis));
    const char* noun = axis == &NamedMatrix::rowNames ? "cell" : "gene";
    const std::int64_t shared = std::ssize(places.front());
    const std::int64_t most =
        std::max(std::ssize(matrices[0].*axis), std::ssize(matrices[matrices.size() > 1 ? 1 : 0].*axis));
    if (shared == 0 && matrices.size() > 1) {
        const auto example = [](const std::vector<std::string>& names) {
            return excerpt(names.empty() ? "" : names.front());
        };
        throw Error(fmt::format("The spliced and unspliced matrices of {} have no {} in common: one has names like "
                                "{}, the other like {}. They must come from the same run.",
                                sample.source, noun, example(matrices[0].*axis), example(matrices[1].*axis)));
    }
    if (shared < most) {
        sample.warnings.push_back(fmt::format(
            "The matrices of {} list different {}s. {}", sample.source, noun,
            othersAreKept
                ? fmt::format("Both have {}; the others have no counts where they are not listed.", withCommas(shared))
                : fmt::format("Only the {} that both have were kept, of up to {}.", withCommas(shared),
                              withCommas(most))));
    }
    return places;
}

} // namespace

NameUnion unionOfNames(std::vector<std::vector<std::string>> lists) {
    NameUnion all;
    std::unordered_map<std::string_view, int> placeOf;
    for (std::vector<std::string>& keys : lists) {
        const std::vector<std::string> names = keys;
        makeUnique(keys);
        std::vector<int>& places = all.places.emplace_back();
        for (std::size_t i = 0; i < keys.size(); ++i) {
            const auto [known, isNew] = placeOf.emplace(keys[i], all.names.size());
            places.push_back(known->second);
            if (isNew) {
                all.names.push_back(names[i]);
            }
        }
    }
    return all;
}

void spreadColumns(Counts& matrix, std::span<const int> places, int width, const Progress& progress) {
    matrix.columns = width;
    for (std::int32_t& column : matrix.indices) {
        column = places[column];
    }
    if (!std::ranges::is_sorted(places)) {
        [[maybe_unused]] const bool inRange = putInOrder(matrix, progress);
    }
}

std::vector<int> setAlignedLayers(Sample& sample, std::vector<NamedMatrix> matrices, UnlistedGenes unlisted,
                                  const Progress& progress) {
    const bool allGenes = unlisted == UnlistedGenes::Zero;
    const auto cells = commonPlaces(sample, matrices, &NamedMatrix::rowNames, false);
    const auto shared = commonPlaces(sample, matrices, &NamedMatrix::columnNames, allGenes);
    const NameUnion all = allGenes ? unionOfNames(namesAlong(matrices, &NamedMatrix::columnNames)) : NameUnion();
    Dataset& data = sample.data;
    data.cellNames = pick(matrices[0].rowNames, cells[0]);
    data.geneNames = allGenes ? all.names : pick(matrices[0].columnNames, shared[0]);
    requireWithinLimit(sample.source, data.geneCount(), maxGenes, "gene");
    std::vector<Counts> layers;
    for (std::size_t m = 0; m < matrices.size(); ++m) {
        Counts& layer = layers.emplace_back(std::move(matrices[m].values));
        if (std::ranges::is_sorted(cells[m])) {
            keepRows(layer, cells[m]);
        } else {
            requireMemory(8 * static_cast<double>(layer.values.size()), "Reading " + sample.source);
            layer = selectRows(layer, cells[m], progress);
        }
        if (allGenes) {
            spreadColumns(layer, all.places[m], data.geneCount(), progress);
        } else {
            rearrangeColumns(layer, shared[m], progress);
        }
    }
    setLayers(sample, std::move(layers));
    data.cellColumns =
        mapped<Column>(matrices[0].aboutRows, [&](const Column& column) { return selectRows(column, cells[0]); });
    const std::vector<int> genes = allGenes ? invertedPlaces(all.places[0], data.geneCount()) : shared[0];
    data.geneColumns =
        mapped<Column>(matrices[0].aboutColumns, [&](const Column& column) { return gatherRows(column, genes); });
    return cells[0];
}

void setLayers(Sample& sample, std::vector<Counts> layers) {
    sample.data.spliced = std::move(layers[0]);
    sample.data.unspliced = layers.size() > 1 ? std::move(layers[1]) : zerosLike(sample.data.spliced);
    if (layers.size() > 2) {
        sample.ambiguous = std::move(layers[2]);
    }
}

} // namespace veloscope
