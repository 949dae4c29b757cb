#include "core/data/name_lists.h"

#include <algorithm>
#include <unordered_map>

namespace veloscope {

std::vector<std::string> pickNames(const std::vector<std::string>& names, std::span<const int> places) {
    std::vector<std::string> picked;
    picked.reserve(places.size());
    for (const int place : places) {
        picked.push_back(names[place]);
    }
    return picked;
}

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

} // namespace veloscope
