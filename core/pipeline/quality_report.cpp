#include "core/pipeline/quality_report.h"

#include "core/data/name_lists.h"
#include "core/data/set_algebra.h"
#include "core/io/files/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace veloscope {
namespace {

/// Sound data have a few odd cells too. From this share on, the flagged ones get a warning.
constexpr double manyFlaggedShare = 0.02;

std::vector<std::string> samplesWhere(const Quality& quality, const auto& passes) {
    std::vector<std::string> names;
    for (const SampleQuality& sample : quality.samples) {
        if (passes(sample)) {
            names.push_back(sample.name);
        }
    }
    return names;
}

std::vector<std::string> samplesOfKind(const Quality& quality, SampleKind kind) {
    return samplesWhere(quality, [kind](const SampleQuality& sample) { return sample.kind == kind; });
}

/// " in the sample A", or nothing if all cells are one sample.
std::string inSamples(const Quality& quality, const std::vector<std::string>& names) {
    return quality.samples.size() < 2 ? ""
                                      : fmt::format(" in the sample{} {}", names.size() > 1 ? "s" : "", listed(names));
}

/// Samples that are all alike were named when they were read.
void warnOfOddSamples(const Quality& quality, std::vector<std::string>& warnings) {
    if (samplesOfKind(quality, quality.samples.front().kind).size() == quality.samples.size()) {
        return;
    }
    for (const SampleQuality& sample : quality.samples) {
        const double percent = 100 * quality.droplets.unsplicedShare(sample.cells);
        if (sample.kind == SampleKind::NoIntrons) {
            warnings.push_back(fmt::format("Only {:.1f}% of the counts of the sample {} are unspliced, where 10-25% is "
                                           "usual. Check that its introns were counted.",
                                           percent, sample.name));
        } else if (sample.kind == SampleKind::Swapped || sample.kind == SampleKind::NucleiOrSwapped) {
            warnings.push_back(
                fmt::format("{:.0f}% of the counts of the sample {} are unspliced, {}, which reverses its directions. "
                            "Read it on its own with --swap-layers, or leave it out.",
                            percent, sample.name,
                            sample.kind == SampleKind::Swapped
                                ? "and its genes show that its two layers are swapped"
                                : "which is usual for nuclei. In whole cells, its layers may be swapped"));
        }
    }
}

void warnOfFlaggedChoices(const Analysis& analysis, std::vector<std::string>& warnings) {
    const auto check = [&](const std::vector<std::string>& names, std::string_view what) {
        if (const CellSet cells = cellsCalled(analysis.data(), names);
            !cells.empty() && without(cells, analysis.cells->flagged).empty()) {
            warnings.push_back(fmt::format(
                "All cells of {} are flagged, so it was not used. Keep them as sound (--sound), or choose others.",
                what));
        }
    };
    check(analysis.settings.roots, "your root");
    for (const ChosenEnd& end : analysis.settings.ends.value_or(std::vector<ChosenEnd>())) {
        check(end.cells, end.name.empty() ? "one of your ends" : "your end " + end.name);
    }
}

} // namespace

std::vector<std::vector<std::string>> lanesAmong(std::span<const std::string> names, std::span<const int> libraries) {
    std::vector<std::vector<std::string>> lanes(names.size());
    for (std::size_t group = 0; group < names.size(); ++group) {
        lanes[libraries[group]].push_back(names[group]);
    }
    std::erase_if(lanes, [](const std::vector<std::string>& library) { return library.size() < 2; });
    return lanes;
}

std::string describeFaults(const Screening& screening, const CellSet& cells) {
    std::vector<std::string> parts;
    for (const auto& [fault, noun] : {std::pair(Fault::Doublet, "doublet"), {Fault::Damaged, "damaged cell"}}) {
        if (const auto count = std::ranges::count(cells, fault, [&](int cell) { return screening.faults[cell]; });
            count > 0) {
            parts.push_back(counted(count, noun));
        }
    }
    return fmt::format("{}", fmt::join(parts, " and "));
}

std::string describeFlagged(const Analysis& analysis) {
    return describeFaults(*analysis.screening, pick(analysis.cells->inputRows, analysis.cells->flagged));
}

std::string describeUnsplicedShare(const Quality& quality) {
    const std::vector<std::string> nuclei = samplesOfKind(quality, SampleKind::Nuclei);
    std::vector<double> shares;
    for (const SampleQuality& sample : quality.samples) {
        if (sample.kind != SampleKind::Nuclei) {
            shares.push_back(std::round(100 * quality.droplets.unsplicedShare(sample.cells)));
        }
    }
    const auto [least, most] = std::ranges::minmax(shares);
    const auto [low, high] = usualUnsplicedPercent;
    const bool isLow = least < low;
    const bool isHigh = most > high;
    return fmt::format("{} of the counts are unspliced, which is {} for whole cells{}.{}",
                       least == most ? fmt::format("{}%", least) : fmt::format("By sample, {}% to {}%", least, most),
                       isLow && isHigh ? "unusual"
                       : isLow         ? "low"
                       : isHigh        ? "high"
                                       : "usual",
                       isLow || isHigh ? fmt::format(" ({}-{}%)", low, high) : "",
                       nuclei.empty() ? ""
                                      : fmt::format(" The counts{} are those of nuclei.", inSamples(quality, nuclei)));
}

std::string describeLimits(const ScreeningOptions& options) {
    constexpr std::array<std::string_view, limitedMeasures> units{" counts", " detected genes",
                                                                  "% mitochondrial counts", "% unspliced counts"};
    std::vector<std::string> parts;
    for (std::size_t measure = 0; measure < units.size(); ++measure) {
        if (const auto [low, high] = options.limits[measure]; low > 0 || std::isfinite(high)) {
            parts.push_back((!std::isfinite(high) ? fmt::format("at least {}", low)
                             : low > 0            ? fmt::format("{} to {}", low, high)
                                                  : fmt::format("at most {}", high))
                                .append(units[measure]));
        }
    }
    return fmt::format("{}", fmt::join(parts, ", "));
}

std::string describeQuality(const Analysis& analysis) {
    if (!analysis.hasQuality()) {
        return {};
    }
    const Quality& quality = *analysis.quality;
    const Screening& screening = *analysis.screening;
    const std::string flagged = describeFlagged(analysis);
    std::vector<std::string> sentences;
    if (!screening.dropped.empty()) {
        sentences.push_back("Removed " + describeFaults(screening, screening.dropped) + '.');
    }
    if (!flagged.empty()) {
        sentences.push_back("Flagged " + flagged + '.');
    } else if (sentences.empty()) {
        sentences.emplace_back(analysis.settings.screening.flagsAny()
                                   ? "No cell is flagged."
                                   : "Flagging is switched off, as both thresholds are 1.");
    }
    if (!screening.beyondLimits.empty()) {
        sentences.push_back(fmt::format("Set aside {} beyond the limits ({}).",
                                        counted(std::ssize(screening.beyondLimits), "cell"),
                                        describeLimits(analysis.settings.screening)));
    }
    const auto unscored = samplesWhere(quality, [&](const SampleQuality& sample) {
        return std::ranges::all_of(sample.cells, [&](int cell) {
            return std::isnan(quality.scores.doublet[cell]) && std::isnan(quality.scores.damage[cell]);
        });
    });
    if (!unscored.empty()) {
        sentences.push_back(fmt::format("Droplets were not scored{}, as that takes {} cells.",
                                        inSamples(quality, unscored), leastScoredCells));
    }
    sentences.push_back(analysis.input->hasUnspliced() ? describeUnsplicedShare(quality)
                        : quality.droplets.mitochondrial.empty()
                            ? "Damage cannot be told without unspliced counts or mitochondrial genes."
                            : "Without unspliced counts, only the mitochondrial share tells damage.");
    return fmt::format("{}", fmt::join(sentences, " "));
}

std::vector<std::string> qualityWarnings(const Analysis& analysis) {
    std::vector<std::string> warnings;
    if (!analysis.hasQuality()) {
        return warnings;
    }
    const Quality& quality = *analysis.quality;
    const PreparedCells& cells = *analysis.cells;
    warnOfOddSamples(quality, warnings);
    const auto lost = samplesWhere(quality, [&](const SampleQuality& sample) {
        return std::ranges::none_of(sample.cells,
                                    [&](int row) { return std::ranges::binary_search(cells.inputRows, row); });
    });
    if (!lost.empty()) {
        warnings.push_back(fmt::format("Every cell{} was set aside.", inSamples(quality, lost)));
    }
    for (const auto& lanes :
         lanesAmong(namesIn(quality.samples), mapped<int>(quality.samples, &SampleQuality::library))) {
        warnings.push_back(fmt::format("The samples {} hold the same cells, as lanes of one library do, so each cell "
                                       "counts {} times. They are no replicates. Count the lanes together.",
                                       listed(lanes), lanes.size()));
    }
    if (const double share = static_cast<double>(cells.flagged.size()) / cells.data->cellCount();
        share >= manyFlaggedShare) {
        warnings.push_back(
            fmt::format("Flagged {} ({:.0f}% of the cells). They stay on the picture, but shape no result.",
                        describeFlagged(analysis), 100 * share));
    }
    warnOfFlaggedChoices(analysis, warnings);
    if (quality.droplets.mitochondrial.empty() &&
        analysis.settings.screening.limits[static_cast<int>(DropletMeasure::Mitochondrial)] != Limits()) {
        warnings.emplace_back(
            "No gene is named as mitochondrial (MT-…), so the limits on their share set no cell aside.");
    }
    const auto isAmbient = [&](const SampleQuality& sample) {
        return std::ranges::binary_search(quality.scores.ambientSamples, sample.cells.front());
    };
    if (const std::vector<std::string> soupy = samplesWhere(quality, isAmbient); !soupy.empty()) {
        warnings.push_back(
            fmt::format("Ambient RNA is likely{}: small cells hold more spliced RNA of other cell types' "
                        "genes. It gives no evidence of a direction, and the counts were not corrected, so "
                        "be wary of faint expression of another cell type's markers.",
                        inSamples(quality, soupy)));
    }
    return warnings;
}

} // namespace veloscope
