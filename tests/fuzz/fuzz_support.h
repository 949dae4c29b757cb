#pragma once

#include "core/data/matrix.h"

#include <algorithm>
#include <cstdlib>

namespace veloscope::test {

inline void require(bool holds) {
    if (!holds) {
        std::abort();
    }
}

/// What the rest of the program takes for granted.
inline void requireWellFormed(const Counts& matrix) {
    require(std::ssize(matrix.offsets) == matrix.rows + 1 && std::ranges::is_sorted(matrix.offsets));
    require(matrix.offsets.back() == std::ssize(matrix.values) && matrix.values.size() == matrix.indices.size());
    for (int row = 0; row < matrix.rows; ++row) {
        int before = -1;
        for (const int column : matrix.rowIndices(row)) {
            require(column > before && column < matrix.columns);
            before = column;
        }
    }
}

} // namespace veloscope::test
