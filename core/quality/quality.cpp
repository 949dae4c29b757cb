#include "core/quality/quality.h"

#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/set_algebra.h"
#include "core/preprocess/groups.h"
#include "core/quality/ambient.h"
#include "core/quality/damage.h"
#include "core/quality/doublets.h"
#include "core/quality/own_calls.h"

namespace veloscope {
namespace {

/// The axes of a sample are learnt from half of its cells, within these limits.
constexpr int fewestAxisCells = 800;
constexpr int mostAxisCells = 2000;
/// And from up to this many of its odd ones.
constexpr int oddAxisCells = 300;
/// Its doublets are made from this many.
constexpr int modelCells = 4000;
/// Ambient RNA is sought in this many groups of peers.
constexpr int ambientGroups = 60;
constexpr double suspectScore = 0.5;

/// Sets the scores of the cells, unless the user gave them, and returns whether ambient RNA is likely.
bool scoreSample(const Dataset& data, const DropletCounts& droplets, const CellSet& cells,
                 const QualityOptions& options, QualityScores& scores, const Progress& progress) {
    Random random(0);
    const auto someOf = [&](const auto& items, int count) {
        return pick(items, random.sample(static_cast<int>(items.size()), count));
    };
    const auto store = [&](const std::vector<double>& own, std::vector<double>& all) {
        for (std::size_t k = 0; k < cells.size(); ++k) {
            all[cells[k]] = own[k];
        }
    };
    const CellSet learnt =
        someOf(cells, std::clamp(static_cast<int>(cells.size()) / 2, fewestAxisCells, mostAxisCells));
    const OddCells odd = data.hasUnspliced() ? oddCellsOf(droplets, cells) : OddCells();
    const RoughSpace whole(data, droplets, CountedLayers::Both,
                           unionOf(learnt, someOf(odd.poorInIntrons, oddAxisCells)), progress);
    DamagePeers peers;
    if (data.hasUnspliced()) {
        const RoughSpace nuclei(data, droplets, CountedLayers::Unspliced,
                                unionOf(learnt, someOf(odd.richInIntrons, oddAxisCells)), progress);
        peers = findDamagePeers(nuclei.place(cells, CountedLayers::Unspliced, progress).points,
                                whole.place(cells, CountedLayers::Spliced, progress).points, progress);
    }
    if (options.damageColumn.empty()) {
        store(data.hasUnspliced() ? damageScores(droplets, cells, peers) : mitochondrialScores(droplets, cells),
              scores.damage);
    }
    const auto isIntact = [&](int cell) { return !(scores.damage[cell] > suspectScore); };
    const std::vector<int> intact = indicesWhere(cells.size(), [&](int k) { return isIntact(cells[k]); });
    if (options.doubletColumn.empty() && 2 * std::ssize(intact) >= leastScoredCells) {
        store(doubletScores(whole, droplets, cells, someOf(intact, modelCells), progress), scores.doublet);
    }
    if (!data.hasUnspliced()) {
        return false;
    }
    const auto groups = mapped<CellSet>(someOf(peers.byNucleus.front(), ambientGroups), [&](const CellSet& group) {
        return keptIf(pick(cells, group),
                      [&](int cell) { return isIntact(cell) && !(scores.doublet[cell] > suspectScore); });
    });
    return showsAmbientRna(data, droplets, groups, progress);
}

} // namespace

QualityOptions usableOptions(const Dataset& data, QualityOptions options) {
    const auto keepIf = [&](std::string& name, const auto& serves) {
        if (const Column* column = findNamed(data.cellColumns, name); column == nullptr || !serves(*column)) {
            name.clear();
        }
    };
    keepIf(options.sampleColumn,
           [](const Column& column) { return std::ssize(asGroups(column).categories) <= mostGroups; });
    keepIf(options.doubletColumn, [](const Column& column) { return holdsCalls(column, Fault::Doublet); });
    keepIf(options.damageColumn, [](const Column& column) { return holdsCalls(column, Fault::Damaged); });
    return options;
}

Quality measureQuality(const Dataset& data, const QualityOptions& options, const Progress& progress) {
    const Column samples = samplesOf(data, options.sampleColumn);
    Quality quality{countDroplets(data, progress), {}, samples.name, {}};
    std::vector<CellSet> members = cellsOfGroups(samples);
    const std::vector<SampleKind> kinds = judgeSamples(data, quality.droplets, members);
    const std::vector<int> libraries = librariesOf(data, members);
    for (std::size_t k = 0; k < members.size(); ++k) {
        quality.samples.push_back({samples.categories[k], std::move(members[k]), kinds[k], libraries[k]});
    }
    return quality;
}

Quality assessQuality(const Dataset& data, const QualityOptions& options, const Progress& progress) {
    const auto given = [&](const std::string& column, Fault fault) {
        return column.empty() ? std::vector<double>(data.cellCount(), NAN) : ownScores(data, column, fault);
    };
    QualityScores scores{given(options.doubletColumn, Fault::Doublet), given(options.damageColumn, Fault::Damaged), {}};
    Quality quality = measureQuality(data, options, progress);
    std::vector<char> ambient(quality.samples.size());
    reportingFor(
        progress, "looking for doublets and damaged cells", static_cast<int>(ambient.size()), 1, [&](int sample, int) {
            const CellSet cells =
                keptIf(quality.samples[sample].cells, [&](int cell) { return quality.droplets.total(cell) > 0; });
            ambient[sample] = std::ssize(cells) >= leastScoredCells &&
                                      scoreSample(data, quality.droplets, cells, options, scores, progress.silenced())
                                  ? 1
                                  : 0;
        });
    for (const int sample : indicesWhere(ambient.size(), [&](int k) { return ambient[k] != 0; })) {
        scores.ambientSamples.push_back(quality.samples[sample].cells.front());
    }
    std::ranges::sort(scores.ambientSamples);
    quality.scores = std::move(scores);
    return quality;
}

} // namespace veloscope
