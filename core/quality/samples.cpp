#include "core/quality/samples.h"

#include "core/data/barcodes.h"
#include "core/data/hasher.h"
#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/preprocess/groups.h"

#include <algorithm>
#include <numeric>

namespace veloscope {
namespace {

constexpr double leastUnsplicedShare = 0.02;
constexpr double mostUnsplicedShare = 0.5;
/// Beside cells, a sample stands out from this share on, if its odds are also so many times theirs.
constexpr double highUnsplicedShare = 0.35;
constexpr double outstandingOdds = 2.5;
/// A column with fewer cells to a value is not taken for the samples unasked.
constexpr std::size_t leastCellsPerSample = 20;
/// The genes' ratios are compared in this many cells of each side, where a gene has this many counts on both.
constexpr int comparedCells = 1000;
constexpr double leastComparedCounts = 20;
/// Lanes are compared in the barcodes that come first in one fixed, random order.
constexpr std::size_t comparedBarcodes = 300;
constexpr std::size_t leastSharedBarcodes = 20;
/// They share this much of the smaller one's barcodes, and those cells' depths have this rank correlation.
constexpr double laneOverlap = 0.3;
constexpr double laneCorrelation = 0.8;
/// Besides, the ratio of the two depths scatters by no more than this, plus twice what counting explains.
constexpr double laneScatter = 0.1;

double oddsOf(double share) { return share / (1 - share); }

/// Each gene's ln(unspliced / spliced), or NaN.
std::vector<double> intronRatios(const Dataset& data, const CellSet& cells) {
    const CellSet some = pick(cells, Random(0).sample(static_cast<int>(cells.size()), comparedCells));
    const std::vector<double> u = rowSums(transposed(selectRows(data.unspliced, some)));
    const std::vector<double> s = rowSums(transposed(selectRows(data.spliced, some)));
    return tabulate<double>(u.size(), [&](int gene) {
        return u[gene] + s[gene] >= leastComparedCounts ? logCount(u[gene]) - logCount(s[gene]) : NAN;
    });
}

/// The hash of a barcode, and its droplet's spliced total.
using BarcodeDepth = std::pair<std::uint64_t, double>;

std::vector<BarcodeDepth> firstBarcodes(const Dataset& data, const CellSet& cells) {
    auto hashes = mapped<std::pair<std::uint64_t, int>>(cells, [&](int cell) {
        Hasher hasher;
        hasher.add(splitCellName(data.cellNames[cell]).barcode);
        return std::pair(hasher.value(), cell);
    });
    std::ranges::sort(hashes);
    hashes.resize(std::min(hashes.size(), comparedBarcodes));
    return mapped<BarcodeDepth>(hashes, [&](const auto& barcode) {
        const auto spliced = data.spliced.rowValues(barcode.second);
        return BarcodeDepth{barcode.first, std::reduce(spliced.begin(), spliced.end(), 0.0)};
    });
}

bool areLanes(std::span<const BarcodeDepth> a, std::span<const BarcodeDepth> b) {
    const auto shared = [](std::span<const BarcodeDepth> own, std::span<const BarcodeDepth> other) {
        std::vector<BarcodeDepth> both;
        std::ranges::set_intersection(own, other, std::back_inserter(both), {}, &BarcodeDepth::first,
                                      &BarcodeDepth::first);
        return mapped<double>(both, &BarcodeDepth::second);
    };
    const std::vector<double> first = shared(a, b);
    if (first.size() < leastSharedBarcodes ||
        static_cast<double>(first.size()) < laneOverlap * static_cast<double>(std::min(a.size(), b.size()))) {
        return false;
    }
    const std::vector<double> second = shared(b, a);
    auto ratios = tabulate<double>(first.size(), [&](int k) { return logCount(first[k]) - logCount(second[k]); });
    std::ranges::transform(ratios, ratios.begin(), [usual = median(ratios)](double ratio) { return ratio - usual; });
    const double counting = std::sqrt(countingVariance(median(first)) + countingVariance(median(second)));
    return spreadAboutZero(ratios) < laneScatter + 2 * counting && spearman(first, second) > laneCorrelation;
}

} // namespace

SampleKind kindByShare(double unsplicedShare) {
    return unsplicedShare < leastUnsplicedShare  ? SampleKind::NoIntrons
           : unsplicedShare > mostUnsplicedShare ? SampleKind::NucleiOrSwapped
                                                 : SampleKind::Cells;
}

Column samplesOf(const Dataset& data, std::string_view column) {
    Column samples = categoricalColumn({}, {"All cells"}, std::vector<std::int32_t>(data.cellCount()));
    if (!column.empty()) {
        samples = groupsNamed(data, column);
    }
    for (const Column* candidate :
         column.empty() ? columnsInRole(data, ColumnRole::Sample) : std::vector<const Column*>()) {
        Column groups = asGroups(*candidate);
        if (const std::size_t count = groups.categories.size(); count > samples.categories.size() &&
                                                                count <= mostGroups &&
                                                                count * leastCellsPerSample <= groups.codes.size()) {
            samples = std::move(groups);
        }
    }
    if (std::ranges::count(samples.codes, -1) > 0) {
        std::ranges::replace(samples.codes, -1, static_cast<int>(samples.categories.size()));
        samples.categories.emplace_back("No sample");
    }
    return samples;
}

std::vector<SampleKind> judgeSamples(const Dataset& data, const DropletCounts& droplets,
                                     std::span<const CellSet> samples) {
    const auto shares = mapped<double>(samples, [&](const CellSet& cells) { return droplets.unsplicedShare(cells); });
    auto kinds = mapped<SampleKind>(shares, kindByShare);
    CellSet ordinary;
    for (std::size_t sample = 0; sample < samples.size(); ++sample) {
        if (kinds[sample] == SampleKind::Cells && shares[sample] < highUnsplicedShare) {
            ordinary.insert(ordinary.end(), samples[sample].begin(), samples[sample].end());
        }
    }
    const double usualOdds = oddsOf(droplets.unsplicedShare(ordinary));
    for (std::size_t sample = 0; sample < samples.size() && !ordinary.empty(); ++sample) {
        if (kinds[sample] == SampleKind::NucleiOrSwapped ||
            (shares[sample] >= highUnsplicedShare && oddsOf(shares[sample]) > outstandingOdds * usualOdds)) {
            // A gene that is rich in introns in cells is so in nuclei too, and poor in them if the layers are swapped.
            const double agreement = spearman(intronRatios(data, samples[sample]), intronRatios(data, ordinary));
            kinds[sample] = agreement < 0 ? SampleKind::Swapped : SampleKind::Nuclei;
        }
    }
    return kinds;
}

std::vector<int> librariesOf(const Dataset& data, std::span<const CellSet> groups) {
    std::vector<int> libraries = allIndices(groups.size());
    if (groups.size() < 2) {
        return libraries;
    }
    const auto barcodes =
        mapped<std::vector<BarcodeDepth>>(groups, [&](const CellSet& cells) { return firstBarcodes(data, cells); });
    for (int group = 1; group < std::ssize(groups); ++group) {
        for (int earlier = 0; earlier < group && libraries[group] == group; ++earlier) {
            if (libraries[earlier] == earlier && areLanes(barcodes[earlier], barcodes[group])) {
                libraries[group] = earlier;
            }
        }
    }
    return libraries;
}

} // namespace veloscope
