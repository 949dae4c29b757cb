#pragma once

#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/preprocess/prepare.h"
#include "core/simulate/examples.h"

#include <string>

namespace veloscope::test {

inline Matrix<float> normalPoints(int rows, int columns, std::uint64_t seed) {
    Random random(seed);
    Matrix<float> points(rows, columns);
    for (float& value : points.values()) {
        value = static_cast<float>(random.normal());
    }
    return points;
}

inline Matrix<float> denseOf(const Sparse<float>& sparse) {
    Matrix<float> dense(sparse.rows, sparse.columns);
    for (int row = 0; row < sparse.rows; ++row) {
        for (auto k = sparse.offsets[row]; k < sparse.offsets[row + 1]; ++k) {
            dense(row, sparse.indices[k]) = sparse.values[k];
        }
    }
    return dense;
}

inline Dataset branchingCells(int cells, int genes) {
    return simulateExample("branching", {.cells = cells, .genes = genes}, {});
}

inline PreparedCells prepared(Dataset data, const PreprocessOptions& options = {}) {
    requireAnalysable(data, options.mode, {});
    return prepareCells(std::make_shared<const Dataset>(std::move(data)), options, 0, {});
}

/// Whether `work` gives the same on one thread as on all.
template <class Work> bool sameOnOneThread(Work work) {
    const auto onAll = work();
    const ThreadLimit one(1);
    return work() == onAll;
}

/// The message of the Error that `work` throws; empty if it throws none.
template <class Work> std::string refusal(Work work) {
    try {
        work();
    } catch (const Error& error) {
        return error.what();
    }
    return {};
}

inline bool mentions(const std::string& text, std::string_view part) { return text.find(part) != std::string::npos; }

} // namespace veloscope::test
