#include "core/io/import/import.h"

#include "core/data/name_lists.h"
#include "core/io/counts/cell_ranger.h"
#include "core/io/counts/gene_symbols.h"
#include "core/io/counts/h5ad_reader.h"
#include "core/io/counts/layer_files.h"
#include "core/io/counts/layer_names.h"
#include "core/io/counts/loom_reader.h"
#include "core/io/counts/r_reader.h"
#include "core/io/counts/text_counts.h"
#include "core/io/files/text.h"
#include "core/io/import/add_samples.h"
#include "core/io/import/annotations.h"
#include "core/io/import/cell_lists.h"
#include "core/io/import/find_sources.h"
#include "core/io/import/finish_sample.h"
#include "core/io/import/join_parts.h"
#include "core/io/import/stack.h"
#include "core/quality/samples.h"

#include <fmt/core.h>

#include <algorithm>

namespace veloscope {
namespace {

/// One, except from an R file of several objects.
std::vector<Sample> readSamples(const CountSource& source, const ImportOptions& options, const Progress& progress) {
    if (source.kind == CountSource::Kind::RData) {
        return readRSamples(source.layers[0], source.name, options, progress);
    }
    std::vector<Sample> samples(1);
    Sample& sample = samples.front();
    sample.name = source.name;
    sample.file = source.layers[0];
    sample.source = source.layers[1].empty() ? fileName(sample.file) : source.name;
    if (source.kind == CountSource::Kind::H5ad) {
        readH5adSample(Hdf5Node::openFile(sample.file), options, sample, progress);
    } else if (source.kind == CountSource::Kind::Loom) {
        readLoomSample(Hdf5Node::openFile(sample.file), options, sample, progress);
    } else if (source.kind == CountSource::Kind::CellRangerFile) {
        readCellRangerFile(Hdf5Node::openFile(sample.file), sample, progress);
    } else if (source.kind == CountSource::Kind::LayerFiles) {
        readLayerFiles(source, options, sample, progress);
    } else {
        sample.source = source.name;
        readTextSample(source, options, sample, progress);
    }
    return samples;
}

/// Where only some samples are odd, the analysis tells more by holding them against the others.
void remarkOnShares(const ImportOptions& options, ImportReport& report) {
    const auto kindOf = [](const SampleReport& found) {
        const SampleKind kind = found.asStored ? SampleKind::Cells : kindByShare(found.unsplicedShare);
        return kind == SampleKind::NucleiOrSwapped && found.ambiguous == AmbiguousCounts::ToUnspliced
                   ? SampleKind::Nuclei
                   : kind;
    };
    const auto allAre = [&](SampleKind kind) {
        return std::ranges::count(report.samples, kind, kindOf) == std::ssize(report.samples);
    };
    for (const SampleReport& found : report.samples) {
        if (allAre(SampleKind::NoIntrons)) {
            report.warnings.push_back(
                fmt::format("Only {:.1f}% of the counts of {} are unspliced, where 10-25% is usual. "
                            "Check that introns were counted.",
                            100 * found.unsplicedShare, found.source));
        } else if (allAre(SampleKind::NucleiOrSwapped)) {
            report.warnings.push_back(
                fmt::format("{:.0f}% of the counts of {} are unspliced, which is usual for nuclei "
                            "but not for whole cells (10-25%). If these are whole cells, the two "
                            "layers may be swapped, which reverses every direction ({} "
                            "--swap-layers).",
                            100 * found.unsplicedShare, found.source, options.swapLayers ? "leave out" : "see"));
            report.mayBeSwapped = report.needsDecision = true;
        }
    }
}

void requireSameLayers(std::span<const Sample> samples) {
    const auto hasBoth = [](const Sample& sample) { return sample.data.hasUnspliced(); };
    const auto both = std::ranges::find_if(samples, hasBoth);
    if (const auto one = std::ranges::find_if_not(samples, hasBoth); both != samples.end() && one != samples.end()) {
        throw Error(fmt::format("{} has no unspliced counts, while {} has, so they cannot be analysed together. {}",
                                one->source, both->source, howToCountBothLayers()));
    }
}

/// The first `givenAsCounts` of the annotations were listed among the counts.
Import importSorted(std::vector<Sample> samples, const ImportFiles& files, std::size_t givenAsCounts,
                    const ImportOptions& options, const Progress& progress) {
    Import result;
    for (const CountSource& source : findCountSources(files.counts, progress)) {
        progress.report("reading counts", 0);
        for (Sample& sample : readSamples(source, options, progress)) {
            keepGeneIds(sample.data);
            addOrJoin(samples, std::move(sample), result.report, progress);
        }
    }
    std::vector<std::string> names;
    for (Sample& sample : samples) {
        if (sample.isEarlier) {
            names = originOf(sample).categories;
            continue;
        }
        names.push_back(sample.name);
        makeUnique(names);
        sample.name = names.back();
        finishSample(sample, options, result.report, progress);
    }
    requireSameLayers(samples);
    if (samples.front().data.hasUnspliced()) {
        remarkOnShares(options, result.report);
    }
    result.data = stackSamples(std::move(samples), result.report, progress);
    attachToSamples(result.data, samplesOfCells(result.data, names.front()), files.annotations, givenAsCounts, options,
                    result.report, progress);
    return result;
}

Import importAfter(std::vector<Sample> earlier, const ImportFiles& files, const ImportOptions& options,
                   const Progress& progress) {
    ImportFiles sorted = sortDroppedFiles(files.counts, progress);
    std::size_t givenAsCounts = sorted.annotations.size();
    sorted.annotations.insert(sorted.annotations.end(), files.annotations.begin(), files.annotations.end());
    std::string remark;
    if (sorted.counts.empty()) {
        if (sorted.annotations.empty()) {
            throw Error("No file was given.");
        }
        sorted.counts = matricesBeside(sorted.annotations.front());
        if (sorted.counts.empty()) {
            const auto given = sorted.annotations.begin() + static_cast<std::ptrdiff_t>(givenAsCounts);
            auto others = std::stable_partition(sorted.annotations.begin(), given,
                                                [&](const auto& file) { return holdsOneLayer(file, progress); });
            // If none has counts, reading the first as counts tells what it lacks.
            others = std::max(others, sorted.annotations.begin() + 1);
            sorted.counts.assign(sorted.annotations.begin(), others);
            sorted.annotations.erase(sorted.annotations.begin(), others);
            givenAsCounts = 0;
        } else {
            remark = fmt::format("{} has no spliced and unspliced layers, so the matrices beside it were opened.",
                                 fileName(sorted.annotations.front()));
        }
    }
    try {
        Import result = importSorted(std::move(earlier), sorted, givenAsCounts, options, progress);
        if (!remark.empty()) {
            result.report.warnings.insert(result.report.warnings.begin(), remark);
        }
        return result;
    } catch (const std::bad_alloc&) {
        throw Error(
            fmt::format("The memory ran out while reading {}. Close other programs, use fewer cells, or move to "
                        "a computer with more memory.",
                        fileName(sorted.counts.front())));
    }
}

} // namespace

Import importFiles(const ImportFiles& files, const ImportOptions& options, const Progress& progress) {
    return importAfter({}, files, options, progress);
}

Import addSamples(Dataset earlier, const std::string& earlierName, const std::vector<std::filesystem::path>& counts,
                  const ImportOptions& options, const Progress& progress) {
    std::vector<Sample> samples(1);
    samples[0].name = samples[0].source = earlierName;
    samples[0].data = std::move(earlier);
    samples[0].isEarlier = true;
    return importAfter(std::move(samples), {counts, {}}, options, progress);
}

} // namespace veloscope
