#pragma once

#include <span>
#include <string>
#include <vector>

namespace veloscope {

std::vector<std::string> pickNames(const std::vector<std::string>& names, std::span<const int> places);

/// For each list, the places of the names that all have, in the order of the first. Repeats pair up in turn.
std::vector<std::vector<int>> placesInCommon(std::vector<std::vector<std::string>> lists);

/// Whether the names are 0, 1, 2, … or 1, 2, 3, ….
bool areRowNumbers(std::span<const std::string> names);

} // namespace veloscope
