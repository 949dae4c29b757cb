#include "core/io/counts/matrix_market.h"

#include "core/data/limits.h"
#include "core/data/sparse_edit.h"
#include "core/io/files/text.h"
#include "core/platform/from_chars.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace veloscope {
namespace {

constexpr int mostFieldsOnLine = 5;

/// How many numbers the line has; 0 if it has anything else, or too many.
int parseLine(std::string_view line, std::array<double, mostFieldsOnLine>& numbers) {
    const char* next = line.data();
    const char* end = next + line.size();
    const auto atGap = [&] { return next == end || *next == ' ' || *next == '\t'; };
    for (int count = 0;; ++count) {
        while (next != end && atGap()) {
            ++next;
        }
        if (next == end || count == mostFieldsOnLine) {
            return next == end ? count : 0;
        }
        // Nearly all are small whole numbers.
        const char* start = next;
        std::int64_t whole = 0;
        for (; next != end && next - start < 15 && *next >= '0' && *next <= '9'; ++next) {
            whole = 10 * whole + (*next - '0');
        }
        numbers[count] = static_cast<double>(whole);
        if (!atGap()) {
            const auto parsed = fromChars(start, end, numbers[count]);
            next = parsed.ptr;
            if (parsed.ec != std::errc() || !atGap()) {
                return 0;
            }
        }
    }
}

bool isWholeIn(double value, double least, double most) {
    return value >= least && value <= most && value == static_cast<double>(static_cast<std::int64_t>(value));
}

/// Entries in the order of the file.
struct Triplets {
    std::vector<std::int32_t> rows;
    Counts matrix;

    void add(int row, int column, float value) {
        rows.push_back(row);
        matrix.append(column, value);
    }

    Counts compressed(int rowCount, int columnCount, const Progress& progress) && {
        matrix.rows = rowCount;
        matrix.columns = columnCount;
        matrix.offsets.assign(static_cast<std::size_t>(rowCount) + 1, 0);
        for (const int row : rows) {
            ++matrix.offsets[row + 1];
        }
        std::partial_sum(matrix.offsets.begin(), matrix.offsets.end(), matrix.offsets.begin());
        // Counters write cell by cell, and then the entries are in place already.
        if (!std::ranges::is_sorted(rows)) {
            scatter(matrix.indices, progress);
            scatter(matrix.values, progress);
        }
        [[maybe_unused]] const bool inRange = putInOrder(matrix, progress);
        return std::move(matrix);
    }

    template <class T> void scatter(std::vector<T>& items, const Progress& progress) const {
        std::vector<std::int64_t> next = matrix.offsets;
        std::vector<T> placed(items.size());
        for (std::size_t k = 0; k < items.size(); ++k) {
            progress.throwIfCancelled();
            placed[next[rows[k]]++] = items[k];
        }
        items = std::move(placed);
    }
};

} // namespace

std::string_view MatrixMarket::nextLine() {
    while (!block_.empty() || !(block_ = text_.next()).empty()) {
        ++line_;
        const std::string_view line = takeLine(block_);
        if (!line.starts_with('%') && line.find_first_not_of(" \t") != std::string_view::npos) {
            return line;
        }
    }
    return {};
}

MatrixMarket::MatrixMarket(TextBlocks text) : text_(std::move(text)), block_(text_.next()) {
    const std::string banner = lowerCase(trimmed(takeLine(block_)));
    ++line_;
    if (!banner.starts_with("%%matrixmarket")) {
        throw Error(fmt::format("{} is not a Matrix Market file: it does not start with %%MatrixMarket. Copy it again.",
                                name()));
    }
    const auto says = [&](std::string_view word) { return banner.find(word) != std::string::npos; };
    if (!says("coordinate") || !says("general") || says("pattern") || says("complex")) {
        throw Error(
            fmt::format("{} is a kind of Matrix Market file that does not hold sparse counts: {}. Save it in the "
                        "form \"coordinate real general\".",
                        name(), excerpt(banner)));
    }
    std::array<double, mostFieldsOnLine> sizes{};
    const std::string_view sizeLine = nextLine();
    constexpr double anySize = 1e18;
    if (parseLine(sizeLine, sizes) != 3 ||
        !std::ranges::all_of(sizes, [](double size) { return isWholeIn(size, 0, anySize); })) {
        throw Error(
            fmt::format("{} is damaged: line {} should give rows, columns and entries, but is {}. Copy it again.",
                        name(), line_, excerpt(sizeLine)));
    }
    if (std::max(sizes[0], sizes[1]) > maxRawBarcodes) {
        throw Error(
            fmt::format("{} claims a size of {:.0f} × {:.0f}, and Veloscope's limits are {} barcodes and {} genes.",
                        name(), sizes[0], sizes[1], withCommas(maxRawBarcodes), withCommas(maxGenes)));
    }
    rows_ = static_cast<int>(sizes[0]);
    columns_ = static_cast<int>(sizes[1]);
    entries_ = static_cast<std::int64_t>(sizes[2]);
    constexpr double shortestLine = 6;
    if (sizes[2] * shortestLine > text_.mostBytes()) {
        throw Error(fmt::format("{} is cut short: it is too small for the {} entries that it announces. Copy it again.",
                                name(), withCommas(entries_)));
    }
    firstEntry_ = nextLine();
    valuesPerLine_ = parseLine(firstEntry_, sizes) == mostFieldsOnLine ? 3 : 1;
}

std::vector<Counts> MatrixMarket::read(bool transpose, const Progress& progress) {
    const int rowCount = transpose ? columns_ : rows_;
    requireMemory(valuesPerLine_ * (12.0 * static_cast<double>(entries_) + 16.0 * rowCount), "Reading " + name());
    std::vector<Triplets> layers(valuesPerLine_);
    for (Triplets& layer : layers) {
        layer.rows.reserve(entries_);
        layer.matrix.indices.reserve(entries_);
        layer.matrix.values.reserve(entries_);
    }
    std::int64_t seen = 0;
    std::array<double, mostFieldsOnLine> numbers{};
    for (std::string_view line = firstEntry_; !line.empty(); line = nextLine()) {
        if (seen % (1 << 18) == 0) {
            progress.report("reading counts", text_.shareRead());
        }
        if (parseLine(line, numbers) != 2 + valuesPerLine_) {
            throw Error(
                fmt::format("{} is damaged or cut short: line {} should have {} numbers, but is {}. Copy it again.",
                            name(), line_, 2 + valuesPerLine_, excerpt(line)));
        }
        if (!isWholeIn(numbers[0], 1, rows_) || !isWholeIn(numbers[1], 1, columns_)) {
            throw Error(fmt::format("{} is damaged: line {}, {}, lies outside its {} × {} matrix. Copy it again.",
                                    name(), line_, excerpt(line), withCommas(rows_), withCommas(columns_)));
        }
        if (++seen > entries_) {
            throw Error(fmt::format("{} is damaged: it has more than the {} entries that it announces. Copy it again.",
                                    name(), withCommas(entries_)));
        }
        const int row = static_cast<int>(numbers[transpose ? 1 : 0]) - 1;
        const int column = static_cast<int>(numbers[transpose ? 0 : 1]) - 1;
        for (int v = 0; v < valuesPerLine_; ++v) {
            if (numbers[2 + v] != 0) {
                layers[v].add(row, column, static_cast<float>(numbers[2 + v]));
            }
        }
    }
    if (seen < entries_) {
        throw Error(fmt::format("{} is cut short: it has {} of the {} entries that it announces. Copy it again.",
                                name(), withCommas(seen), withCommas(entries_)));
    }
    return mapped<Counts>(layers, [&](Triplets& layer) {
        return std::exchange(layer, {}).compressed(rowCount, transpose ? rows_ : columns_, progress);
    });
}

} // namespace veloscope
