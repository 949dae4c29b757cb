#include "core/io/import/find_sources.h"

#include "core/data/name_lists.h"
#include "core/io/anndata/entries.h"
#include "core/io/counts/cell_ranger.h"
#include "core/io/counts/count_folders.h"
#include "core/io/counts/layer_files.h"
#include "core/io/counts/layer_names.h"
#include "core/io/counts/r_reader.h"
#include "core/io/files/text.h"
#include "core/io/hdf5/node.h"
#include "core/io/import/file_kind.h"
#include "core/io/import/import.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

namespace veloscope {
namespace {

using Paths = std::vector<std::filesystem::path>;
using Endings = std::initializer_list<std::string_view>;

/// From a folder of samples down to sample/outs/Solo.out/Velocyto/filtered, with room to spare.
constexpr int searchDepth = 6;

std::filesystem::path fullPath(const std::filesystem::path& path) {
    std::error_code ignored;
    const auto full = std::filesystem::absolute(path, ignored).lexically_normal();
    return full.has_filename() ? full : full.parent_path();
}

bool hasEnding(const std::filesystem::path& file, Endings endings) {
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

/// The sample of one layer that a matrix or one of its lists belongs to.
std::vector<CountSource> plainSourcesAround(const std::filesystem::path& file) {
    const auto isOwn = [&](const std::filesystem::path& matrix) {
        return hasEnding(matrix, {".mtx"}) && !companionOf(matrix, "barcodes").empty() &&
               (matrix == file || companionOf(matrix, "barcodes") == file || companionOf(matrix, "genes") == file);
    };
    return mapped<CountSource>(keptIf(filesIn(file.parent_path()), isOwn), plainSourceAt);
}

/// The only one among the files with "spliced" or "unspliced" in its name that holds this layer, or nothing.
std::filesystem::path onlyFileOf(Layer layer, Paths given, Endings endings) {
    std::erase_if(given, [&](const auto& file) {
        return lowerCase(fileName(file)).find("spliced") == std::string::npos || !hasEnding(file, endings) ||
               splitLayerFileName(file)->layer != layer;
    });
    return given.size() == 1 ? given.front() : std::filesystem::path();
}

/// The pair that a file belongs to, by its name. Its partners may be among `given` or beside it.
std::optional<CountSource> filePairOf(const std::filesystem::path& file, const Paths& given, Endings endings) {
    // If just one of each was given, their names and folders need not be alike.
    CountSource pair{CountSource::Kind::CsvPair,
                     "",
                     {onlyFileOf(Layer::Spliced, given, endings), onlyFileOf(Layer::Unspliced, given, endings), {}}};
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
        if (parts && parts->sameSampleAs(*own) && pair.layers[static_cast<int>(parts->layer)].empty()) {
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

std::optional<CountSource> csvPairOf(const std::filesystem::path& file, const Paths& given) {
    return filePairOf(file, given, {".csv", ".tsv", ".txt"});
}

bool holdsMatrices(FileKind kind) {
    return kind == FileKind::H5ad || kind == FileKind::Loom || kind == FileKind::RData;
}

CountSource wholeSource(const std::filesystem::path& file, FileKind kind) {
    return {kind == FileKind::Loom    ? CountSource::Kind::Loom
            : kind == FileKind::RData ? CountSource::Kind::RData
                                      : CountSource::Kind::H5ad,
            pathText((hasEnding(file, {".gz"}) ? file.stem() : file).stem()),
            {file, {}, {}}};
}

bool hasMatrix(const Hdf5Node& h5ad) { return h5ad.find("X") || !storedLayers(h5ad).empty(); }

bool hasUnsplicedLayer(const std::filesystem::path& file, FileKind kind, const Progress& progress) {
    return kind == FileKind::RData ? lookIntoRFile(file, progress) == RContents::Counts
                                   : !findLayers(storedLayers(Hdf5Node::openFile(file))).unspliced.empty();
}

/// The files that each hold one layer of the same sample as this one, which has no layers of its own.
std::optional<CountSource> layerFilesOf(const std::filesystem::path& file, FileKind kind, const Paths& given,
                                        const Progress& progress) {
    auto pair = filePairOf(file, given, {".loom", ".h5ad", ".rds"});
    if (!pair || (kind == FileKind::RData && lookIntoRFile(file, progress) != RContents::OneMatrix)) {
        return std::nullopt;
    }
    pair->kind = CountSource::Kind::LayerFiles;
    return pair;
}

/// Nothing for a file without unspliced counts.
std::optional<CountSource> sourceOfFile(const std::filesystem::path& file, FileKind kind, const Paths& given,
                                        const Progress& progress) {
    return hasUnsplicedLayer(file, kind, progress) ? wholeSource(file, kind)
                                                   : layerFilesOf(file, kind, given, progress);
}

/// The only one of the `objects` if it has both layers; else the plain matrices in and below the folder.
std::vector<CountSource> countsAmong(Paths objects, const std::filesystem::path& folder, const Progress& progress) {
    std::vector<CountSource> plain = plainSourcesBelow(folder, searchDepth);
    if (!plain.empty()) {
        explainUnusableMatrices(folder, searchDepth);
        std::erase_if(objects,
                      [&](const auto& file) { return !hasUnsplicedLayer(file, recogniseFile(file), progress); });
    }
    return plain.empty() || objects.empty() ? plain
           : objects.size() == 1            ? std::vector{wholeSource(objects[0], recogniseFile(objects[0]))}
                                            : std::vector<CountSource>();
}

/// Matrix Market samples first; failing those, looms and CSV pairs, or a single h5ad or R file. Counts of one layer
/// come last.
std::vector<CountSource> sourcesOfFolder(const std::filesystem::path& folder, const Progress& progress) {
    std::vector<CountSource> sources = matrixSourcesAround(folder, true);
    if (!sources.empty()) {
        return sources;
    }
    Paths others;
    for (const auto& each : foldersBelow(folder, 2)) {
        for (const auto& file : filesIn(each)) {
            const bool loom = hasEnding(file, {".loom"});
            if (const auto source = loom ? sourceOfFile(file, recogniseFile(file), {}, progress)
                                    : hasEnding(file, {".csv", ".tsv", ".txt"}) ? csvPairOf(file, {})
                                                                                : std::nullopt) {
                sources.push_back(*source);
            } else if (loom || hasEnding(file, {".h5ad", ".rds", ".rdata", ".rda"})) {
                others.push_back(file);
            }
        }
    }
    // zUMIs counts the same cells by reads too, and again after downsampling.
    for (const std::string_view word : {"downsampled", "readcount"}) {
        const auto repeats = [&](const CountSource& source) {
            return source.kind == CountSource::Kind::LayerFiles && mentionsAny(fileName(source.layers[0]), {word});
        };
        if (!std::ranges::all_of(sources, repeats)) {
            std::erase_if(sources, repeats);
        }
    }
    if (sources.empty()) {
        sources = countsAmong(others, folder, progress);
    }
    if (sources.empty() &&
        std::ranges::count_if(others, [](const auto& file) { return hasEnding(file, {".h5ad"}); }) == 1) {
        std::erase_if(others, [](const auto& file) { return !hasEnding(file, {".h5ad"}); });
    }
    if (sources.empty() && others.size() == 1) {
        sources.push_back(wholeSource(others.front(), recogniseFile(others.front())));
    }
    if (sources.empty()) {
        explainUnusableMatrices(folder, searchDepth);
        throw Error(others.empty()
                        ? fmt::format("The folder {} has no counts. {}", pathText(folder), howToCountBothLayers())
                        : fmt::format("The folder {} has several h5ad files or other objects. Choose those to open.",
                                      pathText(folder)));
    }
    return sources;
}

std::vector<CountSource> sourcesOf(const std::filesystem::path& path, const Paths& given, const Progress& progress) {
    std::error_code ignored;
    if (isCounterOutput(path) && std::filesystem::is_regular_file(path, ignored)) {
        if (auto sources = matrixSourcesAround(path, false); !sources.empty()) {
            return sources;
        }
        explainUnusableMatrices(path.parent_path(), hasEnding(path, {".json"}) ? 1 : 0);
        if (auto sources = plainSourcesAround(path); !sources.empty()) {
            return sources;
        }
    }
    const FileKind kind = recogniseFile(path);
    if (kind == FileKind::Folder) {
        return sourcesOfFolder(path, progress);
    }
    if (kind == FileKind::CellRanger) {
        const Paths beside = matricesBeside(path);
        return beside.empty() ? std::vector{plainSourceAt(path)} : matrixSourcesAround(beside.front(), false);
    }
    if (holdsMatrices(kind)) {
        CountSource whole = wholeSource(path, kind);
        const std::optional<CountSource> layered = sourceOfFile(path, kind, given, progress);
        if (!layered && kind == FileKind::RData && lookIntoRFile(path, progress) == RContents::OneMatrix) {
            whole.kind = CountSource::Kind::LayerFiles;
        }
        return {layered.value_or(whole)};
    }
    if (kind == FileKind::Workbook) {
        throw Error(fmt::format("{} is a workbook, which can supply labels and embeddings but not counts. Give the "
                                "h5ad, loom, R object or folder with the counts as well or, if it holds the two "
                                "matrices, save them as spliced.csv and unspliced.csv.",
                                fileName(path)));
    }
    if (kind == FileKind::MatrixMarket) {
        throw Error(fmt::format("{} is a single Matrix Market file. Put barcodes.tsv and features.tsv beside it. For a "
                                "velocity, name the two layers spliced.mtx and unspliced.mtx.",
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

bool suppliesOnlyAnnotations(const std::filesystem::path& path, const Paths& given, const Progress& progress) {
    try {
        const FileKind kind = recogniseFile(path);
        if (kind == FileKind::H5ad && isProject(Hdf5Node::openFile(path))) {
            return false; // it may have only one layer
        }
        if (holdsMatrices(kind) || kind == FileKind::Workbook) {
            return kind == FileKind::Workbook || !sourceOfFile(path, kind, given, progress);
        }
        return kind == FileKind::Text && !csvPairOf(path, given) &&
               !(isCounterOutput(path) &&
                 !(matrixSourcesAround(path, false).empty() && plainSourcesAround(path).empty()));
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

ImportFiles sortDroppedFiles(const Paths& paths, const Progress& progress) {
    const Paths given = fullPaths(paths);
    ImportFiles sorted;
    for (std::size_t i = 0; i < paths.size(); ++i) {
        (suppliesOnlyAnnotations(given[i], given, progress) ? sorted.annotations : sorted.counts).push_back(paths[i]);
    }
    return sorted;
}

bool holdsOneLayer(const std::filesystem::path& file, const Progress& progress) {
    const FileKind kind = recogniseFile(file);
    return kind == FileKind::RData
               ? lookIntoRFile(file, progress) == RContents::OneLayer
               : kind == FileKind::Loom || (kind == FileKind::H5ad && hasMatrix(Hdf5Node::openFile(file)));
}

Paths matricesBeside(const std::filesystem::path& file) {
    const bool hdf5 = hasEnding(file, {".h5ad", ".loom", ".h5"});
    const auto sources = hdf5 ? matrixSourcesBelow(fullPath(file).parent_path(), 0) : std::vector<CountSource>();
    return sources.size() == 1 ? Paths{sources.front().layers[0]} : Paths();
}

std::vector<CountSource> findCountSources(const Paths& paths, const Progress& progress) {
    const Paths given = fullPaths(paths);
    std::vector<CountSource> sources;
    std::set<std::filesystem::path> seen;
    std::map<std::string, int> usesOfName;
    for (const auto& path : given) {
        for (CountSource& source : sourcesOf(path, given, progress)) {
            std::error_code ignored;
            if (seen.insert(std::filesystem::canonical(source.layers[0], ignored)).second) {
                ++usesOfName[source.name];
                sources.push_back(std::move(source));
            }
        }
    }
    // Pipelines give every sample's file the same name, in a folder named after the sample.
    std::vector<std::string> names;
    for (const CountSource& source : sources) {
        const bool repeats = usesOfName[source.name] > 1;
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
