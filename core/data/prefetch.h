#pragma once

#include "core/data/matrix.h"

#include <hwy/cache_control.h>

namespace veloscope {

/// Starts to bring values into the cache. Rows that are visited out of order would otherwise each wait for memory.
template <class T> HWY_INLINE void prefetch(std::span<const T> values) {
    constexpr std::size_t perLine = 64 / sizeof(T);
    for (std::size_t k = 0; k < values.size(); k += perLine) {
        hwy::Prefetch(values.data() + k);
    }
    if (!values.empty()) {
        hwy::Prefetch(&values.back());
    }
}

} // namespace veloscope
