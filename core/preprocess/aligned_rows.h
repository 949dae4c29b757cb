#pragma once

#include "core/data/vector_math.h"

#include <memory>
#include <new>

namespace veloscope {

/// A matrix that starts on a cache line: vector loads that straddle two lines take twice as long. It is not
/// initialised, so rows that are never written take no memory.
template <class T> class AlignedRows {
public:
    AlignedRows() = default;
    AlignedRows(int rows, int columns)
        : rows_(rows), columns_(columns), values_(static_cast<T*>(::operator new(start(rows) * sizeof(T), cacheLine))) {
    }

    [[nodiscard]] int rows() const { return rows_; }
    [[nodiscard]] int columns() const { return columns_; }
    [[nodiscard]] const T* data() const { return values_.get(); }
    std::span<T> values() { return {values_.get(), start(rows_)}; }
    std::span<T> row(int r) { return {values_.get() + start(r), start(1)}; }
    [[nodiscard]] std::span<const T> row(int r) const { return {values_.get() + start(r), start(1)}; }

private:
    static constexpr std::align_val_t cacheLine{64};
    struct Release {
        void operator()(T* values) const { ::operator delete(values, cacheLine); }
    };
    [[nodiscard]] std::size_t start(int r) const { return static_cast<std::size_t>(r) * columns_; }

    int rows_ = 0;
    int columns_ = 0;
    std::unique_ptr<T, Release> values_;
};

inline MatrixView viewOf(const AlignedRows<float>& matrix) {
    return {matrix.data(), matrix.rows(), matrix.columns(), matrix.columns(), 1};
}

} // namespace veloscope
