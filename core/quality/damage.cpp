#include "core/quality/damage.h"

#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/quality/peers.h"

#include <algorithm>

namespace veloscope {
namespace {

constexpr int peerCuts = 3;
constexpr int peersOfCell = 40;
/// A cell is odd for its whole sample from this many standard deviations on.
constexpr double oddDeviation = 2.5;
/// Cells beyond so many standard deviations are left out of their peers' median in the next round.
constexpr double trimmedDeviation = 2.5;
constexpr int trimmingRounds = 3;
/// Sound cells are taken to scatter at least this much in a logarithm, so that a trifle is never damage.
constexpr double leastScatter = 0.08;
/// What a shortage of spliced counts adds to an excess of unspliced ones over them.
constexpr double shortageWeight = 0.5;
/// In standard deviations. Sound cells have longer tails in the last two signs.
constexpr double clearLeak = 4.5;
constexpr double clearFragment = 6;
constexpr double clearMitochondria = 6;
/// Dying cells have little nuclear RNA, and so can be each other's peers. So a mitochondrial share is also clear
/// if it lies this far along the way from the sample's median to 1.
constexpr double deadlyMitochondrialShare = 0.5;
/// How fast the score rises as a sign passes its limit.
constexpr double damageSteepness = 5;

std::vector<double> peerMedians(std::span<const double> values, std::span<const double> deviations,
                                const PeerCuts& cuts) {
    std::vector<double> medians(values.size());
    for (const std::vector<CellSet>& groups : cuts) {
        for (const CellSet& group : groups) {
            const CellSet usual =
                keptIf(group, [&](int cell) { return std::abs(deviations[cell]) < trimmedDeviation; });
            const double share = median(pick(values, usual.empty() ? group : usual)) / static_cast<double>(cuts.size());
            std::ranges::for_each(group, [&](int cell) { medians[cell] += share; });
        }
    }
    return medians;
}

/// How far each cell's ln(above / below) exceeds that of its peers, in standard deviations. Cells whose
/// `deviations` are large from the start are no peers in the first round.
std::vector<double> deviationsOf(std::span<const double> above, std::span<const double> below, const PeerCuts& cuts,
                                 std::vector<double> deviations) {
    const auto values = tabulate<double>(above.size(), [&](int k) { return logCount(above[k]) - logCount(below[k]); });
    const auto noise =
        tabulate<double>(above.size(), [&](int k) { return countingVariance(above[k]) + countingVariance(below[k]); });
    const double usualNoise = median(noise);

    for (int round = 0; round < trimmingRounds; ++round) {
        const std::vector<double> medians = peerMedians(values, deviations, cuts);
        const double spread = spreadAboutZero(tabulate<double>(values.size(), [&](int k) {
            return std::abs(deviations[k]) < trimmedDeviation ? values[k] - medians[k] : NAN;
        }));
        const double variance = std::fmax(spread * spread - usualNoise, leastScatter * leastScatter);
        for (std::size_t k = 0; k < values.size(); ++k) {
            deviations[k] = (values[k] - medians[k]) / std::sqrt(variance + noise[k]);
        }
    }
    return deviations;
}

/// Each cell's mitochondrial share, over the one that is clear without peers.
std::vector<double> deadlySigns(const DropletCounts& droplets, const CellSet& cells) {
    const auto shares = mapped<double>(cells, [&](int cell) {
        return droplets.mitochondrial.empty() ? 0 : droplets.mitochondrial[cell] / droplets.total(cell);
    });
    return mapped<double>(shares, [deadly = std::lerp(median(shares), 1, deadlyMitochondrialShare)](double share) {
        return share / deadly;
    });
}

double scoreOfSign(double sign) { return logistic(damageSteepness * (sign - 1)); }

} // namespace

OddCells oddCellsOf(const DropletCounts& droplets, const CellSet& cells) {
    const std::vector<double> deviations =
        deviationsOf(pick(droplets.unspliced, cells), pick(droplets.spliced, cells), {{allIndices(cells.size())}},
                     std::vector<double>(cells.size()));
    const auto beyond = [&](double sign) {
        return pick(cells, indicesWhere(cells.size(), [&](int k) { return sign * deviations[k] > oddDeviation; }));
    };
    return {beyond(1), beyond(-1)};
}

DamagePeers findDamagePeers(const Matrix<float>& nuclei, const Matrix<float>& cytoplasms, const Progress& progress) {
    DamagePeers peers{PeerCuts(peerCuts), PeerCuts(peerCuts)};
    parallelEach(peerCuts, 1, progress, [&](int cut) {
        Random random(0, cut);
        peers.byNucleus[cut] = peerGroups(nuclei, peersOfCell, random, progress);
        peers.byCytoplasm[cut] = peerGroups(cytoplasms, peersOfCell, random, progress);
    });
    return peers;
}

std::vector<double> damageScores(const DropletCounts& droplets, const CellSet& cells, const DamagePeers& peers) {
    const std::vector<double> unspliced = pick(droplets.unspliced, cells);
    const std::vector<double> mitochondrial =
        droplets.mitochondrial.empty() ? std::vector<double>(cells.size()) : pick(droplets.mitochondrial, cells);
    // Mitochondria stay in a leaking cell, and would hide the loss.
    const auto cytoplasm = tabulate<double>(
        cells.size(), [&](int k) { return std::max(droplets.spliced[cells[k]] - mitochondrial[k], 0.0); });
    const std::vector<double> typical(cells.size(), median(cytoplasm));
    const std::vector<double> none(cells.size());
    const std::vector<double> fragment = deviationsOf(cytoplasm, unspliced, peers.byCytoplasm, none);
    // Fragments have too few unspliced counts to have peers by them, and gather in some groups.
    const auto lacking = mapped<double>(fragment, [](double deviation) { return std::max(deviation, 0.0); });
    std::vector<double> leak;
    std::vector<double> shortage;
    parallelInvoke([&] { leak = deviationsOf(unspliced, cytoplasm, peers.byNucleus, lacking); },
                   [&] { shortage = deviationsOf(typical, cytoplasm, peers.byNucleus, lacking); });
    const std::vector<double> dying =
        droplets.mitochondrial.empty() ? none : deviationsOf(mitochondrial, cytoplasm, peers.byNucleus, lacking);
    const std::vector<double> deadly = deadlySigns(droplets, cells);
    return tabulate<double>(cells.size(), [&](int k) {
        const double sign = std::max({(leak[k] + shortageWeight * std::min(shortage[k], leak[k])) / clearLeak,
                                      fragment[k] / clearFragment, dying[k] / clearMitochondria, deadly[k]});
        return scoreOfSign(sign);
    });
}

std::vector<double> mitochondrialScores(const DropletCounts& droplets, const CellSet& cells) {
    return droplets.mitochondrial.empty() ? std::vector<double>(cells.size(), NAN)
                                          : mapped<double>(deadlySigns(droplets, cells), scoreOfSign);
}

} // namespace veloscope
