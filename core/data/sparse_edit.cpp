#include "core/data/sparse_edit.h"

#include "core/data/limits.h"
#include "core/data/parallel.h"

#include <algorithm>
#include <atomic>

namespace veloscope {
namespace {

/// Closes up the entries for which keep(place, first place of its new row, next free place) holds.
template <class T, class Keep> void closeUp(Sparse<T>& matrix, Keep keep) {
    std::int64_t next = 0;
    std::int64_t place = 0;
    for (int row = 0; row < matrix.rows; ++row) {
        for (; place < matrix.offsets[row + 1]; ++place) {
            if (keep(place, matrix.offsets[row], next)) {
                matrix.indices[next] = matrix.indices[place];
                matrix.values[next++] = matrix.values[place];
            }
        }
        matrix.offsets[row + 1] = next;
    }
    matrix.indices.resize(next);
    matrix.values.resize(next);
}

template <class T> void sortRow(Sparse<T>& matrix, int row, std::vector<std::pair<std::int32_t, T>>& entries) {
    entries.clear();
    for (auto k = matrix.offsets[row]; k < matrix.offsets[row + 1]; ++k) {
        entries.emplace_back(matrix.indices[k], matrix.values[k]);
    }
    std::sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
    auto place = matrix.offsets[row];
    for (const auto& [index, value] : entries) {
        matrix.indices[place] = index;
        matrix.values[place++] = value;
    }
}

bool ascendsStrictly(std::span<const std::int32_t> indices) {
    int faults = 0;
    for (std::size_t k = 1; k < indices.size(); ++k) {
        faults |= static_cast<int>(indices[k - 1] >= indices[k]);
    }
    return faults == 0;
}

} // namespace

template <class T> bool putInOrder(Sparse<T>& matrix, const Progress& progress) {
    std::atomic<bool> inRange = true;
    std::atomic<bool> repeats = false;
    parallelFor(matrix.rows, 1024, progress, [&](int begin, int end) {
        std::vector<std::pair<std::int32_t, T>> entries;
        for (int row = begin; row < end; ++row) {
            const auto indices = matrix.rowIndices(row);
            if (!ascendsStrictly(indices)) {
                sortRow(matrix, row, entries);
                if (!ascendsStrictly(indices)) {
                    repeats = true;
                }
            }
            if (!indices.empty() && (indices.front() < 0 || indices.back() >= matrix.columns)) {
                inRange = false;
            }
        }
    });
    if (repeats) {
        closeUp(matrix, [&](std::int64_t place, std::int64_t rowStart, std::int64_t next) {
            const bool repeat = next > rowStart && matrix.indices[next - 1] == matrix.indices[place];
            if (repeat) {
                matrix.values[next - 1] += matrix.values[place];
            }
            return !repeat;
        });
    }
    return inRange;
}

template <class T> void appendRows(Sparse<T>& matrix, const Sparse<T>& band, int finalRows, std::string_view job) {
    const std::size_t start = matrix.indices.size();
    const std::size_t entries = start + band.indices.size();
    const int rows = matrix.rows + band.rows;
    if (entries > matrix.indices.capacity()) {
        // The first rows may be unlike the rest, so they are trusted only so far.
        const double growth = rows >= finalRows ? 1 : std::min(1.1 * finalRows / rows, 16.0);
        const double expected = static_cast<double>(entries) * growth;
        requireMemory(expected * (sizeof(T) + sizeof(std::int32_t)), job);
        matrix.indices.reserve(static_cast<std::size_t>(expected));
        matrix.values.reserve(static_cast<std::size_t>(expected));
    }
    matrix.indices.insert(matrix.indices.end(), band.indices.begin(), band.indices.end());
    matrix.values.insert(matrix.values.end(), band.values.begin(), band.values.end());
    for (int row = 1; row <= band.rows; ++row) {
        matrix.offsets.push_back(static_cast<std::int64_t>(start) + band.offsets[row]);
    }
    matrix.rows = rows;
    matrix.columns = band.columns;
}

template bool putInOrder(Sparse<float>&, const Progress&);
template bool putInOrder(Sparse<double>&, const Progress&);
template void appendRows(Sparse<float>&, const Sparse<float>&, int, std::string_view);
template void appendRows(Sparse<double>&, const Sparse<double>&, int, std::string_view);

void appendRenumbered(const Counts& source, int row, std::span<const int> newColumns, Counts& matrix) {
    // Every entry is written and only the wanted ones are kept, since a branch here could not be predicted.
    std::size_t end = matrix.indices.size();
    matrix.indices.resize(end + source.rowIndices(row).size());
    matrix.values.resize(matrix.indices.size());
    for (auto k = source.offsets[row]; k < source.offsets[row + 1]; ++k) {
        const int column = newColumns[source.indices[k]];
        matrix.indices[end] = column;
        matrix.values[end] = source.values[k];
        end += column >= 0 ? 1 : 0;
    }
    matrix.indices.resize(end);
    matrix.values.resize(end);
}

void dropZeros(Counts& matrix) {
    if (std::ranges::count(matrix.values, 0.0F) > 0) {
        closeUp(matrix, [&](std::int64_t place, std::int64_t, std::int64_t) { return matrix.values[place] != 0; });
    }
}

void keepRows(Counts& matrix, std::span<const int> rows) {
    std::vector<std::int64_t> offsets{0};
    std::int64_t next = 0;
    for (const int row : rows) {
        for (auto k = matrix.offsets[row]; k < matrix.offsets[row + 1]; ++k, ++next) {
            matrix.indices[next] = matrix.indices[k];
            matrix.values[next] = matrix.values[k];
        }
        offsets.push_back(next);
    }
    matrix.rows = static_cast<int>(rows.size());
    matrix.offsets = std::move(offsets);
    matrix.indices.resize(next);
    matrix.values.resize(next);
}

Counts sumOf(const Counts& first, const Counts& second, const Progress& progress) {
    const std::size_t most = first.values.size() + second.values.size();
    requireMemory(8 * static_cast<double>(most), "Adding the ambiguous counts");
    Counts sum;
    sum.columns = first.columns;
    sum.indices.reserve(most);
    sum.values.reserve(most);
    for (int row = 0; row < first.rows; ++row) {
        progress.throwIfCancelled();
        auto a = first.offsets[row];
        auto b = second.offsets[row];
        while (a < first.offsets[row + 1] || b < second.offsets[row + 1]) {
            const int columnA = a < first.offsets[row + 1] ? first.indices[a] : sum.columns;
            const int columnB = b < second.offsets[row + 1] ? second.indices[b] : sum.columns;
            const float valueA = columnA <= columnB ? first.values[a++] : 0;
            const float valueB = columnB <= columnA ? second.values[b++] : 0;
            sum.append(std::min(columnA, columnB), valueA + valueB);
        }
        sum.endRow();
    }
    return sum;
}

void rearrangeColumns(Counts& matrix, std::span<const int> columns, const Progress& progress) {
    const std::vector<int> newColumn = invertedPlaces(columns, matrix.columns);
    closeUp(matrix, [&](std::int64_t place, std::int64_t, std::int64_t) {
        matrix.indices[place] = newColumn[matrix.indices[place]];
        return matrix.indices[place] >= 0;
    });
    matrix.columns = static_cast<int>(columns.size());
    [[maybe_unused]] const bool inRange = putInOrder(matrix, progress);
}

} // namespace veloscope
