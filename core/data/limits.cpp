#include "core/data/limits.h"

#include "core/data/error.h"
#include "core/platform/memory.h"

#include <fmt/core.h>

#include <string>

namespace veloscope {
namespace {

std::string memoryText(double bytes) {
    return bytes < 1e9 ? fmt::format("{:.0f} MB", bytes / 1e6)
                       : fmt::format("{:.{}f} GB", bytes / 1e9, bytes < 1e10 ? 1 : 0);
}

} // namespace

void requireMemory(double bytes, std::string_view job) {
    // Asking the system costs more than a small allocation does.
    constexpr double small = 16e6;
    if (bytes < small) {
        return;
    }
    if (const double available = availableMemory(); bytes > available) {
        throw Error(fmt::format("{} needs about {} of memory, and {} is available. Close other programs, use fewer "
                                "cells, or move to a computer with more memory.",
                                job, memoryText(bytes), memoryText(available)));
    }
}

} // namespace veloscope
