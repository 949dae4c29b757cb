#include "core/io/import/layer_scale.h"

#include "core/data/parallel.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numbers>

namespace veloscope {
namespace {

/// log(1 + x) of a million counts is 14, and 20 in base 2.
constexpr float largestLogarithm = 20;

/// Scaled counts are whole multiples of their cell's smallest value. This is the share of the other values that
/// are, after x → exp(logOfBase · x) − 1, or as they stand where logOfBase is 0.
double shareOfMultiples(const Counts& layer, double logOfBase) {
    constexpr int mostCells = 2000;
    const auto undo = [&](double value) { return logOfBase == 0 ? value : std::expm1(logOfBase * value); };
    double multiples = 0;
    double tested = 0;
    for (int row = 0; row < layer.rows; row += layer.rows / mostCells + 1) {
        const auto values = layer.rowValues(row);
        const double unit = values.empty() ? 1 : undo(std::ranges::min(values));
        for (const float value : values) {
            if (const double ratio = undo(value) / unit; ratio > 1.001) {
                tested += 1;
                multiples += std::abs(ratio - std::round(ratio)) < 0.02 ? 1 : 0;
            }
        }
    }
    return tested == 0 ? 0 : multiples / tested;
}

/// The coefficient of variation of the cells' totals, with or without undoing a logarithm.
double spreadOfTotals(const Counts& layer, bool unlogged) {
    double sum = 0;
    double squares = 0;
    double cells = 0;
    for (int row = 0; row < layer.rows; row += layer.rows / 2000 + 1) {
        double total = 0;
        for (const float value : layer.rowValues(row)) {
            total += unlogged ? std::expm1(value) : value;
        }
        sum += total;
        squares += total * total;
        cells += total > 0 ? 1 : 0;
    }
    return sum == 0 ? 0 : std::sqrt(std::max(squares * cells / (sum * sum) - 1, 0.0));
}

bool isWhole(float value) {
    // Adding 2^23 rounds to a whole number, and unlike std::round it vectorises on any processor.
    constexpr float shift = 8388608;
    return static_cast<int>(value >= shift) + static_cast<int>((value + shift) - shift == value) > 0;
}

} // namespace

LayerScale detectScale(const Counts& layer, const Progress& progress) {
    std::atomic<std::int64_t> fractions = 0;
    std::atomic<std::int64_t> large = 0;
    parallelFor(layer.rows, 1024, [&](int begin, int end) {
        progress.throwIfCancelled();
        std::int64_t fractionsHere = 0;
        std::int64_t largeHere = 0;
        for (auto k = layer.offsets[begin]; k < layer.offsets[end]; ++k) {
            fractionsHere += isWhole(layer.values[k]) ? 0 : 1;
            largeHere += layer.values[k] > largestLogarithm ? 1 : 0;
        }
        fractions += fractionsHere;
        large += largeHere;
    });
    if (fractions == 0) {
        return LayerScale::Raw;
    }
    const double asStored = shareOfMultiples(layer, 0);
    if (large == 0 &&
        std::max(shareOfMultiples(layer, 1), shareOfMultiples(layer, std::numbers::ln2)) > std::max(asStored, 0.5)) {
        return LayerScale::Logged;
    }
    // Counters that share a read among genes leave many values whole; scaling leaves almost none.
    if (3 * fractions < 2 * std::ssize(layer.values)) {
        return LayerScale::Raw;
    }
    if (large == 0 && asStored < 0.5 && spreadOfTotals(layer, true) < 0.5 * spreadOfTotals(layer, false)) {
        return LayerScale::Logged;
    }
    return LayerScale::Normalised;
}

void undoLogarithm(Counts& layer, const Progress& progress) {
    const bool baseTwo = shareOfMultiples(layer, std::numbers::ln2) > std::max(shareOfMultiples(layer, 1), 0.5);
    const double logOfBase = baseTwo ? std::numbers::ln2 : 1;
    parallelFor(layer.rows, 1024, [&](int begin, int end) {
        progress.throwIfCancelled();
        for (auto k = layer.offsets[begin]; k < layer.offsets[end]; ++k) {
            const double value = std::expm1(logOfBase * layer.values[k]);
            // Logged raw counts come back as the whole numbers they were.
            const double whole = std::round(value);
            layer.values[k] = static_cast<float>(std::abs(value - whole) < 2e-6 * whole ? whole : value);
        }
    });
}

} // namespace veloscope
