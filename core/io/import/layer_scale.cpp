#include "core/io/import/layer_scale.h"

#include "core/data/parallel.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <numbers>
#include <optional>
#include <set>

namespace veloscope {
namespace {

/// log(1 + x) of a million counts is 14, and 20 in base 2.
constexpr float largestLogarithm = 20;

constexpr int cellsJudged = 2000;
constexpr std::array allLogarithms{Logarithm::None, Logarithm::Natural, Logarithm::BaseTwo, Logarithm::BaseTen,
                                   Logarithm::Twice};

bool isWhole(float value) {
    // Adding 2^23 rounds to a whole number, and unlike std::round it vectorises on any processor.
    constexpr float shift = 8388608;
    return static_cast<int>(value >= shift) + static_cast<int>((value + shift) - shift == value) > 0;
}

double unlogged(double value, Logarithm logarithm) {
    switch (logarithm) {
    case Logarithm::None:
        return value;
    case Logarithm::BaseTwo:
        return std::expm1(std::numbers::ln2 * value);
    case Logarithm::BaseTen:
        return std::expm1(std::numbers::ln10 * value);
    case Logarithm::Twice:
        return std::expm1(std::expm1(value));
    default:
        return std::expm1(value);
    }
}

/// Scaled counts are whole multiples of their cell's smallest value. This is the share of a cell's other values that
/// are, with the logarithm undone; 1 if there are no others.
double shareOfMultiples(std::span<const float> values, Logarithm logarithm) {
    if (values.empty()) {
        return 1;
    }
    const auto [least, most] = std::ranges::minmax(values);
    // Beyond any count, every number is whole.
    if (logarithm != Logarithm::None && (most > largestLogarithm || unlogged(most, logarithm) > 1e7)) {
        return 0;
    }
    const double smallest = unlogged(least, logarithm);
    // Counts that were never scaled are multiples of 1, also in a cell that has no 1.
    const double unit =
        smallest > 0.5 && std::abs(smallest - std::round(smallest)) < 1e-4 && logarithm != Logarithm::None ? 1
                                                                                                           : smallest;
    double multiples = 0;
    double tested = 0;
    for (const float value : values) {
        if (value > 1.001F * least) {
            const double ratio = unlogged(value, logarithm) / unit;
            tested += 1;
            multiples += ratio > 1.5 && std::abs(ratio - std::round(ratio)) < 0.02 ? 1 : 0;
        }
    }
    return tested == 0 ? 1 : multiples / tested;
}

/// The first of those that fit best; nothing if none fits.
std::optional<Logarithm> logarithmOfCell(std::span<const float> values, std::span<const Logarithm> candidates) {
    std::optional<Logarithm> best;
    double bestShare = 0.9;
    for (std::size_t i = 0; i < candidates.size() && bestShare < 1; ++i) {
        if (const double share = shareOfMultiples(values, candidates[i]); share > bestShare) {
            best = candidates[i];
            bestShare = share;
        }
    }
    return best;
}

/// The fewest that account for the cells, the commonest first; none if most cells fit nothing. A cell with few values
/// fits several, so a further one counts only for cells that the others leave over.
std::vector<Logarithm> logarithmsOfCells(const Counts& layer) {
    struct Fits : std::array<bool, allLogarithms.size()> {
        bool firm = false; ///< it has values enough not to fit by chance
    };
    std::vector<Fits> cells;
    for (int row = 0; row < layer.rows; row += layer.rows / cellsJudged + 1) {
        const auto values = layer.rowValues(row);
        const auto others =
            values.empty() ? 0 : std::ssize(values) - std::ranges::count(values, std::ranges::min(values));
        if (others == 0) {
            continue;
        }
        // Whole numbers are also the base-2 logarithms of 1, 3 and 7, but many of them are not by chance.
        const bool whole = std::ranges::all_of(values, isWhole);
        Fits& fits = cells.emplace_back();
        fits.firm = std::set(values.begin(), values.end()).size() > 2;
        for (std::size_t i = 0; i < fits.size(); ++i) {
            fits[i] = whole && (i == 0 || others >= 5) ? i == 0 : shareOfMultiples(values, allLogarithms[i]) > 0.9;
        }
    }
    const auto telling = std::ssize(cells);
    std::vector<Logarithm> shown;
    while (!cells.empty()) {
        const auto votesOf = [&](Logarithm logarithm) {
            return std::ranges::count_if(cells, [&](const Fits& fits) {
                return fits[static_cast<int>(logarithm)] && (fits.firm || shown.empty());
            });
        };
        const Logarithm best = std::ranges::max(allLogarithms, {}, votesOf);
        if (votesOf(best) <= std::max<std::ptrdiff_t>(telling / 100, shown.empty() ? 0 : 4)) {
            break;
        }
        shown.push_back(best);
        std::erase_if(cells, [&](const Fits& fits) { return fits[static_cast<int>(best)]; });
    }
    return 2 * std::ssize(cells) < telling ? shown : std::vector<Logarithm>();
}

/// Whether a good share of the cells hold whole counts from 1 up, and a good share scaled ones.
bool isPartlyNormalised(const Counts& layer) {
    int cells = 0;
    int raw = 0;
    int scaled = 0;
    for (int row = 0; row < layer.rows; row += layer.rows / cellsJudged + 1, ++cells) {
        if (const auto values = layer.rowValues(row); values.size() >= 10) {
            const auto whole = std::ranges::count_if(values, isWhole);
            raw += whole == std::ssize(values) && std::ranges::min(values) == 1 ? 1 : 0;
            scaled += 3 * whole < std::ssize(values) ? 1 : 0;
        }
    }
    return 10 * std::min(raw, scaled) > cells;
}

/// The coefficient of variation of the cells' totals, with the logarithm undone.
double spreadOfTotals(const Counts& layer, Logarithm logarithm) {
    double sum = 0;
    double squares = 0;
    double cells = 0;
    for (int row = 0; row < layer.rows; row += layer.rows / cellsJudged + 1) {
        double total = 0;
        for (const float value : layer.rowValues(row)) {
            total += unlogged(value, logarithm);
        }
        sum += total;
        squares += total * total;
        cells += total > 0 ? 1 : 0;
    }
    return sum == 0 ? 0 : std::sqrt(std::max(squares * cells / (sum * sum) - 1, 0.0));
}

} // namespace

FoundScale detectScale(const Counts& layer, const Progress& progress) {
    std::atomic<std::int64_t> fractions = 0;
    std::atomic<std::int64_t> large = 0;
    parallelFor(layer.rows, 1024, progress, [&](int begin, int end) {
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
        return {};
    }
    const std::vector<Logarithm> shown = logarithmsOfCells(layer);
    if (std::ranges::count(shown, Logarithm::None) < std::ssize(shown)) {
        return {LayerScale::Logged, shown};
    }
    if (!shown.empty() && isPartlyNormalised(layer)) {
        return {LayerScale::Normalised, shown, true};
    }
    // Counters that share a read among genes leave many values whole; scaling leaves almost none.
    if (3 * fractions < 2 * std::ssize(layer.values)) {
        return {};
    }
    // Where the counts were fractions to begin with, normalising has still made the cells' totals equal.
    if (large == 0 && shown.empty()) {
        const auto spread = [&](Logarithm logarithm) { return spreadOfTotals(layer, logarithm); };
        const Logarithm best = std::ranges::min(std::span(allLogarithms).subspan(1, 3), {}, spread);
        if (spread(best) < 0.5 * spread(Logarithm::None)) {
            return {LayerScale::Logged, {best}};
        }
    }
    return {LayerScale::Normalised};
}

int undoLogarithms(Counts& layer, std::span<const Logarithm> logarithms, const Progress& progress) {
    const Logarithm usual = logarithms[logarithms[0] == Logarithm::None && logarithms.size() > 1 ? 1 : 0];
    const bool someAreRaw = std::ranges::count(logarithms, Logarithm::None) > 0;
    std::atomic<int> changed = 0;
    parallelEach(layer.rows, 256, progress, [&](int row) {
        const auto values = layer.rowValues(row);
        const auto isLarge = [](float value) { return value > largestLogarithm; };
        if (someAreRaw && (std::ranges::all_of(values, isWhole) || std::ranges::any_of(values, isLarge))) {
            return;
        }
        const Logarithm own = logarithms.size() == 1 ? usual : logarithmOfCell(values, logarithms).value_or(usual);
        changed += own == Logarithm::None ? 0 : 1;
        for (auto k = layer.offsets[row]; k < layer.offsets[row + 1]; ++k) {
            const double value = std::min(unlogged(layer.values[k], own), 1e30);
            // Logged raw counts come back as the whole numbers they were.
            const double whole = std::round(value);
            layer.values[k] = static_cast<float>(std::abs(value - whole) < 2e-6 * whole ? whole : value);
        }
    });
    return changed;
}

std::string logarithmsText(std::span<const Logarithm> logarithms) {
    constexpr std::array words{"", "natural", "base-2", "base-10", "twice-taken"};
    std::string text;
    for (const Logarithm logarithm : logarithms) {
        if (logarithm != Logarithm::None) {
            text.append(text.empty() ? "" : " and ").append(words[static_cast<int>(logarithm)]);
        }
    }
    return text == "natural" ? "logarithms" : text + " logarithms";
}

} // namespace veloscope
