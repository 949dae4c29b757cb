#pragma once

#include "core/data/progress.h"
#include "core/io/rdata/r_value.h"

#include <deque>
#include <filesystem>

namespace veloscope {

inline constexpr int maxRNesting = 1000;
inline constexpr int maxRValues = 5'000'000;

/// All of an R file but its code and its long vectors.
struct ROutline {
    std::deque<RValue> values;
    /// Of an .RData file, the list of its objects.
    const RValue* root = nullptr;
};

/// One pass over the whole file. Nothing in it is evaluated.
ROutline readROutline(const std::filesystem::path& file, const Progress& progress);

} // namespace veloscope
