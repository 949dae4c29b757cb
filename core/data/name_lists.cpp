#include "core/data/name_lists.h"

#include <algorithm>
#include <fmt/core.h>
#include <map>
#include <unordered_map>
#include <unordered_set>

namespace veloscope {

std::vector<std::vector<int>> placesInCommon(std::vector<std::vector<std::string>> lists) {
    std::vector<std::unordered_map<std::string_view, int>> placeOf(lists.size());
    for (std::size_t list = 0; list < lists.size(); ++list) {
        makeUnique(lists[list]);
        for (int place = 0; place < std::ssize(lists[list]); ++place) {
            placeOf[list].emplace(lists[list][place], place);
        }
    }
    std::vector<std::vector<int>> places(lists.size());
    for (const std::string& name : lists.front()) {
        if (std::ranges::all_of(placeOf, [&](const auto& known) { return known.contains(name); })) {
            for (std::size_t list = 0; list < lists.size(); ++list) {
                places[list].push_back(placeOf[list].at(name));
            }
        }
    }
    return places;
}

CellSet cellsCalled(const Dataset& data, const std::vector<std::string>& wanted) {
    const std::unordered_set<std::string_view> names(wanted.begin(), wanted.end());
    return indicesWhere(names.empty() ? 0 : data.cellCount(),
                        [&](int cell) { return names.contains(data.cellNames[cell]); });
}

bool areRowNumbers(std::span<const std::string> names) {
    const int first = !names.empty() && names.front() == "1" ? 1 : 0;
    for (int i = 0; i < std::ssize(names); ++i) {
        if (names[i] != std::to_string(i + first)) {
            return false;
        }
    }
    return true;
}

std::vector<std::string> makeUnique(std::vector<std::string>& names) {
    std::unordered_map<std::string_view, int> lastSuffix(names.size());
    std::vector<std::size_t> repeats;
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (!lastSuffix.emplace(names[i], 0).second) {
            repeats.push_back(i);
        }
    }
    std::vector<std::string> repeated;
    for (const std::size_t i : repeats) {
        const std::string name = names[i];
        int& suffix = lastSuffix.at(name);
        if (suffix == 0) {
            repeated.push_back(name);
        }
        do {
            names[i] = name + '-' + std::to_string(++suffix);
        } while (!lastSuffix.emplace(names[i], 0).second);
    }
    return repeated;
}

std::string commonestCluster(const Column* clusters, const CellSet& cells) {
    if (clusters == nullptr || clusters->categories.empty()) {
        return {};
    }
    std::vector<int> votes(clusters->categories.size());
    for (const int cell : cells) {
        if (clusters->codes[cell] >= 0) {
            ++votes[clusters->codes[cell]];
        }
    }
    const auto most = std::ranges::max_element(votes);
    const std::string& name = clusters->categories[most - votes.begin()];
    return *most == 0 ? "" : name.find_first_not_of("0123456789") == std::string::npos ? "Cluster " + name : name;
}

void tellApart(std::vector<std::string>& names, std::string_view unnamed) {
    std::ranges::replace(names, std::string(), std::string(unnamed));
    const std::vector<std::string> before = names;
    std::map<std::string, int> seen;
    for (std::string& name : names) {
        if (std::ranges::count(before, name) > 1) {
            const int number = ++seen[name];
            name += fmt::format(std::isdigit(static_cast<unsigned char>(name.back())) != 0 ? fmt::runtime(" ({})")
                                                                                           : fmt::runtime(" {}"),
                                number);
        }
    }
    makeUnique(names);
}

} // namespace veloscope
