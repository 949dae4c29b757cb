#pragma once

#include <fmt/format.h>

#include <cstdio>
#include <string_view>

namespace veloscope::test {

/// Prints `check<TAB>value<TAB>target`, which run.py turns into a table.
inline void row(std::string_view check, std::string_view value, std::string_view target = {}) {
    fmt::print("{}\t{}\t{}\n", check, value, target);
    std::fflush(stdout);
}

inline void row(std::string_view check, double value, std::string_view target = {}) {
    row(check, fmt::format("{:.4g}", value), target);
}

} // namespace veloscope::test
