#include "core/io/import/import.h"

#include "core/data/name_lists.h"
#include "core/io/counts/h5ad_reader.h"
#include "core/io/counts/loom_reader.h"
#include "core/io/counts/text_counts.h"
#include "core/io/files/text.h"
#include "core/io/import/add_samples.h"
#include "core/io/import/annotations.h"
#include "core/io/import/find_sources.h"
#include "core/io/import/finish_sample.h"
#include "core/io/import/stack.h"
#include "core/io/tables/columns.h"

#include <fmt/core.h>

#include <algorithm>

namespace veloscope {
namespace {

Sample readSample(const CountSource& source, const ImportOptions& options, const Progress& progress) {
    Sample sample;
    sample.name = source.name;
    sample.source = fileName(source.layers[0]);
    if (source.kind == CountSource::Kind::H5ad) {
        readH5adSample(Hdf5Node::openFile(source.layers[0]), options, sample, progress);
    } else if (source.kind == CountSource::Kind::Loom) {
        readLoomSample(Hdf5Node::openFile(source.layers[0]), options, sample, progress);
    } else {
        sample.source = source.name;
        readTextSample(source, options, sample, progress);
    }
    return sample;
}

/// The first `givenAsCounts` of the annotations were listed among the counts.
Import importSorted(std::vector<Sample> samples, const ImportFiles& files, std::size_t givenAsCounts,
                    const ImportOptions& options, const Progress& progress) {
    Import result;
    std::vector<std::string> names =
        samples.empty() ? std::vector<std::string>() : originOf(samples.front()).categories;
    for (CountSource& source : findCountSources(files.counts)) {
        names.push_back(source.name);
        makeUnique(names);
        source.name = names.back();
        progress.report("reading counts", 0);
        samples.push_back(readSample(source, options, progress));
        finishSample(samples.back(), options, result.report, progress);
    }
    result.data = stackSamples(std::move(samples), result.report, progress);
    std::vector<std::string> sampleOfCell;
    for (const SampleReport& sample : result.report.samples) {
        sampleOfCell.insert(sampleOfCell.end(), files.annotations.empty() ? 0 : sample.cells, sample.name);
    }
    // One file may hold several samples.
    if (const Column* own = findNamed(result.data.cellColumns, sampleColumn); own && !files.annotations.empty()) {
        sampleOfCell = columnTexts(*own);
    }
    for (const auto& file : files.annotations) {
        try {
            result.report.annotations.push_back(attachToSamples(result.data, sampleOfCell, file, options, progress));
        } catch (const Error& error) {
            if (result.report.annotations.size() >= givenAsCounts) {
                throw;
            }
            throw Error(fmt::format("{} has no unspliced layer, so it was taken for annotations. {}", fileName(file),
                                    error.what()));
        }
        result.report.needsDecision |= deservesALook(result.report.annotations.back());
    }
    return result;
}

Import importAfter(std::vector<Sample> earlier, const ImportFiles& files, const ImportOptions& options,
                   const Progress& progress) {
    ImportFiles sorted = sortDroppedFiles(files.counts);
    const std::size_t givenAsCounts = sorted.counts.empty() ? 0 : sorted.annotations.size();
    sorted.annotations.insert(sorted.annotations.end(), files.annotations.begin(), files.annotations.end());
    if (sorted.counts.empty()) {
        if (sorted.annotations.empty()) {
            throw Error("No file was given.");
        }
        // Reading it as counts tells what it lacks.
        sorted.counts.push_back(sorted.annotations.front());
        sorted.annotations.erase(sorted.annotations.begin());
    }
    try {
        return importSorted(std::move(earlier), sorted, givenAsCounts, options, progress);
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
