#include "core/io/import/find_sources.h"

#include "core/data/name_lists.h"
#include "core/io/counts/count_folders.h"
#include "core/io/counts/layer_names.h"
#include "core/io/files/text.h"
#include "core/io/hdf5/node.h"
#include "core/io/import/file_kind.h"
#include "core/io/import/import.h"

#include <fmt/core.h>

#include <algorithm>

namespace veloscope {
namespace {

using Paths = std::vector<std::filesystem::path>;

/// From a folder of samples down to sample/outs/Solo.out/Velocyto/filtered, with room to spare.
constexpr int searchDepth = 6;

std::filesystem::path fullPath(const std::filesystem::path& path) {
    std::error_code ignored;
    const auto full = std::filesystem::absolute(path, ignored).lexically_normal();
    return full.has_filename() ? full : full.parent_path();
}

bool hasEnding(const std::filesystem::path& file, std::initializer_list<std::string_view> endings) {
    const std::string name = lowerCase(fileName(file));
    return std::ranges::any_of(endings, [&](std::string_view ending) {
        return name.ends_with(ending) || name.ends_with(std::string(ending) + ".gz");
    });
}

/// What counters write beside their matrices.
bool isCounterOutput(const std::filesystem::path& file) {
    return hasEnding(file, {".mtx",
                            "barcodes.tsv",
                            "features.tsv",
                            "genes.tsv",
                            "barcodes.txt",
                            "genes.txt",
                            ".names.txt",
                            ".prefix.txt",
                            "_rows.txt",
                            "_cols.txt",
                            "quants_mat",
                            ".json",
                            ".stats",
                            ".log",
                            ".out",
                            ".bus",
                            ".ec",
                            ".ec.txt",
                            "transcripts.txt",
                            "featuredump.txt",
                            "summary.csv",
                            "umipercellsorted.txt"});
}

std::vector<CountSource> matrixSourcesAround(const std::filesystem::path& path, bool isFolder) {
    const std::filesystem::path folder = isFolder ? path : path.parent_path();
    std::vector<CountSource> sources = matrixSourcesBelow(folder, isFolder ? searchDepth : 0);
    if (sources.empty() && !isFolder && !hasEnding(path, {".mtx", ".tsv"})) {
        sources = matrixSourcesBelow(folder, 2); // a log or summary above the matrices
    }
    // STARsolo keeps its plain counts in Gene, beside Velocyto.
    for (const auto& feature : {folder, folder.parent_path()}) {
        if (sources.empty() && fileName(feature).starts_with("Gene")) {
            sources = matrixSourcesBelow(feature.parent_path() / "Velocyto", 1);
        }
    }
    // Several samples may share a folder, each with its prefix.
    const auto owns = [&](const CountSource& source) {
        return std::ranges::count(source.layers, path) > 0 || companionOf(source.layers[0], "barcodes") == path;
    };
    if (!isFolder && std::ranges::any_of(sources, owns)) {
        std::erase_if(sources, std::not_fn(owns));
    }
    return sources;
}

/// The only one among the tables with "spliced" or "unspliced" in its name that holds this layer, or nothing.
std::filesystem::path onlyTableOf(Layer layer, Paths given) {
    std::erase_if(given, [&](const auto& file) {
        return lowerCase(fileName(file)).find("spliced") == std::string::npos ||
               !hasEnding(file, {".csv", ".tsv", ".txt"}) || splitLayerFileName(file)->layer != layer;
    });
    return given.size() == 1 ? given.front() : std::filesystem::path();
}

/// The pair that a table belongs to, by its name. Its partners may be among `given` or beside it.
std::optional<CountSource> csvPairOf(const std::filesystem::path& file, const Paths& given) {
    // If just one of each was given, their names and folders need not be alike.
    CountSource pair{
        CountSource::Kind::CsvPair, "", {onlyTableOf(Layer::Spliced, given), onlyTableOf(Layer::Unspliced, given), {}}};
    const bool givenTogether =
        std::ranges::count(pair.layers, file) > 0 && !pair.layers[0].empty() && !pair.layers[1].empty();
    const std::filesystem::path first = givenTogether ? pair.layers[0] : file;
    const auto own = splitLayerFileName(first);
    if (!own) {
        return std::nullopt;
    }
    if (!givenTogether) {
        pair.layers = {};
        pair.layers[static_cast<int>(own->layer)] = file;
    }
    for (const auto& other : filesIn(first.parent_path())) {
        const auto parts = splitLayerFileName(other);
        if (parts && parts->before == own->before && parts->after == own->after &&
            pair.layers[static_cast<int>(parts->layer)].empty()) {
            pair.layers[static_cast<int>(parts->layer)] = other;
        }
    }
    if (pair.layers[0].empty() || pair.layers[1].empty()) {
        return std::nullopt;
    }
    pair.name = bareName(bareName(own->before) + '_' + bareName(own->after.substr(0, own->after.rfind('.'))));
    pair.name = pair.name.empty() ? sampleNameOfFolder(first.parent_path()) : pair.name;
    return pair;
}

CountSource hdf5Source(const std::filesystem::path& file, FileKind kind) {
    return {kind == FileKind::Loom ? CountSource::Kind::Loom : CountSource::Kind::H5ad,
            pathText(file.stem()),
            {file, {}, {}}};
}

/// Matrix Market samples first; failing those, looms, CSV pairs, or a single h5ad.
std::vector<CountSource> sourcesOfFolder(const std::filesystem::path& folder) {
    std::vector<CountSource> sources = matrixSourcesAround(folder, true);
    if (!sources.empty()) {
        return sources;
    }
    Paths h5ads;
    for (const auto& each : foldersBelow(folder, 2)) {
        for (const auto& file : filesIn(each)) {
            if (hasEnding(file, {".loom"})) {
                sources.push_back(hdf5Source(file, recogniseFile(file)));
            } else if (hasEnding(file, {".h5ad"})) {
                h5ads.push_back(file);
            } else if (const auto pair =
                           hasEnding(file, {".csv", ".tsv", ".txt"}) ? csvPairOf(file, {}) : std::nullopt) {
                sources.push_back(*pair);
            }
        }
    }
    if (sources.empty() && h5ads.size() == 1) {
        sources.push_back(hdf5Source(h5ads.front(), recogniseFile(h5ads.front())));
    }
    if (sources.empty()) {
        explainUnusableMatrices(folder, searchDepth);
        throw Error(h5ads.empty()
                        ? fmt::format("The folder {} has no spliced and unspliced counts. {}", pathText(folder),
                                      howToCountBothLayers())
                        : fmt::format("The folder {} has several h5ad files. Choose those to open.", pathText(folder)));
    }
    return sources;
}

std::vector<CountSource> sourcesOf(const std::filesystem::path& path, const Paths& given) {
    std::error_code ignored;
    if (isCounterOutput(path) && std::filesystem::is_regular_file(path, ignored)) {
        if (auto sources = matrixSourcesAround(path, false); !sources.empty()) {
            return sources;
        }
        explainUnusableMatrices(path.parent_path(), hasEnding(path, {".json"}) ? 1 : 0);
    }
    const FileKind kind = recogniseFile(path);
    if (kind == FileKind::Folder) {
        return sourcesOfFolder(path);
    }
    if (kind == FileKind::H5ad || kind == FileKind::Loom) {
        return {hdf5Source(path, kind)};
    }
    if (kind == FileKind::MatrixMarket) {
        throw Error(
            fmt::format("{} is a single Matrix Market file. Name the two matrices spliced.mtx and unspliced.mtx, "
                        "and put barcodes.tsv and features.tsv beside them.",
                        fileName(path)));
    }
    if (const auto pair = csvPairOf(path, given)) {
        return {*pair};
    }
    if (auto sources = matrixSourcesBelow(path.parent_path(), 0); !sources.empty()) {
        return sources;
    }
    throw Error(
        fmt::format("{} is text, and not one of a pair of count matrices. Give two matrices with \"spliced\" and "
                    "\"unspliced\" in their names or, if this is a table of labels, give the h5ad, loom or folder "
                    "with the counts as well.",
                    fileName(path)));
}

bool suppliesOnlyAnnotations(const std::filesystem::path& path, const Paths& given) {
    try {
        const FileKind kind = recogniseFile(path);
        if (kind == FileKind::H5ad) {
            const auto layers = Hdf5Node::openFile(path).find("layers");
            return !layers || std::ranges::none_of(layers->members(), [](const std::string& name) {
                return layerNamed(name) == Layer::Unspliced;
            });
        }
        return kind == FileKind::Text && !csvPairOf(path, given) &&
               !(isCounterOutput(path) && !matrixSourcesAround(path, false).empty());
    } catch (const Error&) {
        return false; // reading it as counts will say what is wrong
    }
}

Paths fullPaths(const Paths& paths) {
    Paths full(paths.size());
    std::ranges::transform(paths, full.begin(), fullPath);
    return full;
}

} // namespace

ImportFiles sortDroppedFiles(const Paths& paths) {
    const Paths given = fullPaths(paths);
    ImportFiles sorted;
    for (std::size_t i = 0; i < paths.size(); ++i) {
        (suppliesOnlyAnnotations(given[i], given) ? sorted.annotations : sorted.counts).push_back(paths[i]);
    }
    return sorted;
}

std::vector<CountSource> findCountSources(const Paths& paths) {
    const Paths given = fullPaths(paths);
    std::vector<CountSource> sources;
    for (const auto& path : given) {
        for (CountSource& source : sourcesOf(path, given)) {
            const auto isSame = [&](const CountSource& other) {
                std::error_code ignored;
                return std::filesystem::equivalent(other.layers[0], source.layers[0], ignored);
            };
            if (std::ranges::none_of(sources, isSame)) {
                sources.push_back(std::move(source));
            }
        }
    }
    // Pipelines give every sample's file the same name, in a folder named after the sample.
    std::vector<std::string> names;
    for (const CountSource& source : sources) {
        const bool repeats = std::ranges::count(sources, source.name, &CountSource::name) > 1;
        names.push_back(repeats ? sampleNameOfFolder(source.layers[0].parent_path()) : source.name);
    }
    if (!makeUnique(names).empty()) {
        std::ranges::transform(sources, names.begin(), &CountSource::name);
        makeUnique(names);
    }
    for (std::size_t i = 0; i < sources.size(); ++i) {
        sources[i].name = names[i];
    }
    return sources;
}

} // namespace veloscope
