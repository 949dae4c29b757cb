#pragma once

// Equal projects can differ in their bytes, since a copied entry lies elsewhere in the file than a written one.

#include "core/io/hdf5/node.h"

#include <algorithm>
#include <cmath>

namespace veloscope::test {

/// The path of the first element that differs in its members, encoding, shape or any value. Empty if none does.
inline std::string firstDifference(const Hdf5Node& a, const Hdf5Node& b) {
    const auto same = [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); };
    if (a.type() != b.type() || a.shape() != b.shape() || a.members() != b.members() ||
        a.textAttribute("encoding-type") != b.textAttribute("encoding-type") ||
        (a.isNumeric() && !std::ranges::equal(a.numbers<double>(), b.numbers<double>(), same)) ||
        (a.type() == Hdf5Node::Type::Text && a.strings() != b.strings())) {
        return '/' + a.path();
    }
    for (const std::string& name : a.members()) {
        if (std::string path = firstDifference(a.at(name), b.at(name)); !path.empty()) {
            return path;
        }
    }
    return {};
}

inline std::string firstDifference(const std::filesystem::path& a, const std::filesystem::path& b) {
    return firstDifference(Hdf5Node::openFile(a), Hdf5Node::openFile(b));
}

} // namespace veloscope::test
