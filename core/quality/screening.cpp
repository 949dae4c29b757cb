#include "core/quality/screening.h"

namespace veloscope {

std::vector<double> valuesOf(const Quality& quality, DropletMeasure measure) {
    const DropletCounts& droplets = quality.droplets;
    const auto percentOfTotal = [&](const std::vector<double>& counts) {
        return tabulate<double>(counts.size(), [&](int cell) { return 100 * counts[cell] / droplets.total(cell); });
    };
    switch (measure) {
    case DropletMeasure::Total:
        return tabulate<double>(droplets.spliced.size(), [&](int cell) { return droplets.total(cell); });
    case DropletMeasure::Genes:
        return droplets.genes;
    case DropletMeasure::Mitochondrial:
        return percentOfTotal(droplets.mitochondrial);
    case DropletMeasure::Unspliced:
        return std::ranges::any_of(droplets.unspliced, [](double count) { return count > 0; })
                   ? percentOfTotal(droplets.unspliced)
                   : std::vector<double>();
    case DropletMeasure::DoubletScore:
        return quality.scores.doublet;
    case DropletMeasure::DamageScore:
        break;
    }
    return quality.scores.damage;
}

Screening screenDroplets(const Quality& quality, const ScreeningOptions& options, const CellSet& sound) {
    const int cells = static_cast<int>(quality.scores.damage.size());
    Screening screening;
    screening.faults = tabulate<Fault>(cells, [&](int cell) {
        return quality.scores.damage[cell] > options.damageThreshold     ? Fault::Damaged
               : quality.scores.doublet[cell] > options.doubletThreshold ? Fault::Doublet
                                                                         : Fault::None;
    });
    screening.keptSound = quality.empty() ? CellSet() : sound;
    for (const int cell : screening.keptSound) {
        screening.faults[cell] = Fault::None;
    }
    std::vector<char> beyond(cells);
    for (int measure = 0; measure < limitedMeasures; ++measure) {
        if (const Limits limits = options.limits[measure]; limits != Limits()) {
            for (int cell = 0; const double value : valuesOf(quality, static_cast<DropletMeasure>(measure))) {
                beyond[cell++] |= limits.excludes(value) ? 1 : 0;
            }
        }
    }
    for (int cell = 0; cell < cells; ++cell) {
        if (const Fault fault = screening.faults[cell]; beyond[cell] != 0) {
            screening.beyondLimits.push_back(cell);
        } else if (fault != Fault::None) {
            (options.drops(fault) ? screening.dropped : screening.flagged).push_back(cell);
        }
    }
    return screening;
}

} // namespace veloscope
