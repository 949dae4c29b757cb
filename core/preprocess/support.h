#pragma once

// Small things that several steps of preprocessing use.

#include "core/data/dataset.h"
#include "core/data/parallel.h"
#include "core/data/progress.h"
#include "core/data/random.h"
#include "core/data/vector_math.h"

#include <memory>
#include <utility>

namespace veloscope {

/// 0, 1, …, count − 1 in random order.
inline std::vector<int> shuffledIndices(int count, Random& random) {
    std::vector<int> indices = allIndices(count);
    for (int i = count - 1; i > 0; --i) {
        std::swap(indices[i], indices[random.below(i + 1)]);
    }
    return indices;
}

/// parallelFor() that reports the share done, and so can be cancelled, after each piece.
inline void reportingFor(const Progress& progress, std::string_view activity, int count, int grain,
                         const std::function<void(int begin, int end)>& body) {
    std::atomic<int> done = 0;
    parallelFor(count, grain, [&](int begin, int end) {
        body(begin, end);
        progress.report(activity, static_cast<double>(done += end - begin) / count);
    });
}

/// A matrix of zeros that starts on a cache line. Vector loads that straddle two lines take twice as long.
class AlignedRows {
public:
    AlignedRows() = default;
    AlignedRows(int rows, int columns)
        : rows_(rows), columns_(columns), storage_(static_cast<std::size_t>(rows) * columns + vectorWidth) {
        void* start = storage_.data();
        std::size_t space = storage_.size() * sizeof(float);
        std::align(vectorWidth * sizeof(float), 0, start, space);
        skipped_ = static_cast<float*>(start) - storage_.data();
    }

    [[nodiscard]] MatrixView view() const { return {storage_.data() + skipped_, rows_, columns_, columns_, 1}; }
    std::span<float> row(int r) { return std::span(storage_).subspan(start(r), columns_); }
    [[nodiscard]] std::span<const float> row(int r) const { return std::span(storage_).subspan(start(r), columns_); }

private:
    [[nodiscard]] std::size_t start(int r) const { return skipped_ + static_cast<std::size_t>(r) * columns_; }

    int rows_ = 0;
    int columns_ = 0;
    std::vector<float> storage_;
    std::size_t skipped_ = 0;
};

} // namespace veloscope
