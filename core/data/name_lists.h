#pragma once

#include "core/data/dataset.h"
#include <span>
#include <string>
#include <vector>

namespace veloscope {

template <class T> std::vector<std::string> namesIn(const std::vector<T>& items) {
    return mapped<std::string>(items, [&](const T& item) { return item.name; });
}

/// For each list, the places of the names that all have, in the order of the first. Repeats pair up in turn.
std::vector<std::vector<int>> placesInCommon(std::vector<std::vector<std::string>> lists);

/// The cells with exactly these names.
CellSet cellsCalled(const Dataset& data, const std::vector<std::string>& wanted);

/// Whether the names are 0, 1, 2, … or 1, 2, 3, ….
bool areRowNumbers(std::span<const std::string> names);

/// Appends -1, -2, … to repeats, never making a name that is already there. Returns the names that repeated.
std::vector<std::string> makeUnique(std::vector<std::string>& names);

/// The category that most of the cells are in, as a name: "Beta", "Cluster 3". Empty without clusters.
std::string commonestCluster(const Column* clusters, const CellSet& cells);

/// Numbers the names that repeat or are empty: "Beta 1", "Beta 2".
void tellApart(std::vector<std::string>& names, std::string_view unnamed);

} // namespace veloscope
