#include "core/paper/genes/gene_fit.h"

#include <cmath>

namespace veloscope {
namespace {

struct StatusText {
    std::string_view key;
    std::string_view label;
    std::string_view reason;
};

/// In the order of FitStatus.
constexpr std::array<StatusText, 6> statusTexts{{
    {"ok", "fitted", "The curve describes the cells."},
    {"not_analysed", "not analysed",
     "The gene has few counts or varies little between cells, so it was left out. Choose it to fit it now."},
    {"too_few_counts", "too few counts", "Too few cells have both spliced and unspliced counts to trace a curve."},
    {"no_variation", "no variation", "Spliced or unspliced values are the same in every cell."},
    {"unrelated", "layers unrelated",
     "Spliced counts do not rise with unspliced counts, as they must if one is made from the other."},
    {"poor_fit", "poor fit", "The best curve explains too little of the variation, so it gives the gene no velocity."},
}};

} // namespace

Abundance GeneFit::noiseAt(Abundance point) const {
    if (rootOffset == 0) {
        return noise;
    }
    return {2 * rootNoise.unspliced * std::sqrt(point.unspliced + rootOffset),
            2 * rootNoise.spliced * std::sqrt(point.spliced + rootOffset)};
}

std::string_view statusKey(FitStatus status) { return statusTexts[static_cast<std::size_t>(status)].key; }
std::string_view statusLabel(FitStatus status) { return statusTexts[static_cast<std::size_t>(status)].label; }
std::string_view statusReason(FitStatus status) { return statusTexts[static_cast<std::size_t>(status)].reason; }

std::string_view stageKey(Stage stage) {
    constexpr std::array<std::string_view, 4> keys{"auto", "on", "off", "switch"};
    return keys[static_cast<std::size_t>(stage)];
}

} // namespace veloscope
