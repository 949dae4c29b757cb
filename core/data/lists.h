#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

namespace veloscope {

/// make(item) for each item, in order.
template <class T, template <class...> class List = std::vector> List<T> mapped(auto&& items, const auto& make) {
    List<T> made;
    made.reserve(std::size(items));
    for (auto&& item : items) {
        made.emplace_back(std::invoke(make, item));
    }
    return made;
}

/// The items that pass the test.
template <class T> std::vector<T> keptIf(std::vector<T> items, const auto& passes) {
    std::erase_if(items, std::not_fn(passes));
    return items;
}

/// make(0), make(1), …, make(count − 1).
template <class T> std::vector<T> tabulate(std::integral auto count, const auto& make) {
    std::vector<T> made(count);
    std::ranges::generate(made, [&, index = 0]() mutable { return make(index++); });
    return made;
}

/// 0, 1, …, count − 1.
std::vector<int> allIndices(std::integral auto count) {
    return tabulate<int>(count, [](int index) { return index; });
}

/// Those of allIndices(count) that pass the test.
std::vector<int> indicesWhere(std::integral auto count, const auto& passes) {
    return keptIf(allIndices(count), passes);
}

/// The items at these places.
template <class Items> auto pick(const Items& items, std::span<const int> places) {
    return mapped<typename Items::value_type>(places, [&](int place) { return items[place]; });
}

/// For each of allIndices(count), 1 if it is among the places, else 0.
template <class T = char> std::vector<T> membership(std::span<const int> places, int count) {
    std::vector<T> marks(count);
    for (const int place : places) {
        marks[place] = 1;
    }
    return marks;
}

/// Where each of allIndices(count) stands in `places`, or −1.
std::vector<int> invertedPlaces(std::span<const int> places, std::integral auto count) {
    std::vector<int> inverse(count, -1);
    for (int index = 0; const int place : places) {
        inverse[place] = index++;
    }
    return inverse;
}

} // namespace veloscope
