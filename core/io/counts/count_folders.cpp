#include "core/io/counts/count_folders.h"

#include "core/data/error.h"
#include "core/io/files/text.h"
#include "core/io/files/text_encoding.h"
#include "core/io/files/text_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace veloscope {
namespace {

namespace fs = std::filesystem;

/// In lower case and without ".gz".
std::string plainFileName(const fs::path& file) {
    const std::string name = lowerCase(fileName(file));
    return name.substr(0, name.size() - (name.ends_with(".gz") ? 3 : 0));
}

std::vector<fs::path> entriesOf(const fs::path& folder, bool folders) {
    std::vector<fs::path> entries;
    std::error_code failure;
    for (fs::directory_iterator entry(folder, failure); !failure && entry != fs::directory_iterator();
         entry.increment(failure)) {
        std::error_code ignored;
        // Hidden entries include the "._name" twins that macOS leaves on other disks.
        if (!fileName(entry->path()).starts_with('.') &&
            (folders ? entry->is_directory(ignored) : entry->is_regular_file(ignored))) {
            entries.push_back(entry->path());
        }
    }
    std::ranges::sort(entries);
    return entries;
}

bool hasThreeValuesPerLine(const fs::path& file) {
    const std::string start = decodeText(fileStart(file, 4096));
    std::vector<std::string_view> lines = linesOf(start);
    std::erase_if(lines, [](std::string_view line) { return line.starts_with('%'); });
    int fields = 0;
    for (std::size_t i = 0; lines.size() > 1 && i < lines[1].size(); ++i) {
        fields += lines[1][i] > ' ' && (i == 0 || lines[1][i - 1] <= ' ') ? 1 : 0;
    }
    return fields == 5;
}

std::vector<CountSource> matrixSourcesIn(const fs::path& folder) {
    std::map<std::string, CountSource> byPrefix;
    std::vector<CountSource> sources;
    for (const fs::path& file : filesIn(folder)) {
        const std::string name = plainFileName(file);
        if (!name.ends_with(".mtx")) {
            continue;
        }
        const bool listed = !sources.empty() && plainFileName(sources.back().layers[0]) == name; // also gzipped
        if (name == "quants_mat.mtx" || (name.ends_with("matrix.mtx") && hasThreeValuesPerLine(file))) {
            const bool fry = name == "quants_mat.mtx";
            if (!listed) {
                sources.push_back({fry ? CountSource::Kind::AlevinFry : CountSource::Kind::StarSolo,
                                   fry ? "" : bareName(fileName(file).substr(0, name.rfind("matrix"))),
                                   {file, {}, {}}});
            }
        } else if (const auto parts = splitLayerFileName(file)) {
            CountSource& source = byPrefix[parts->before + '*' + parts->after];
            fs::path& slot = source.layers[static_cast<int>(parts->layer)];
            slot = slot.empty() ? file : slot;
            source.name = parts->before.starts_with("cells_x_genes") ? "" : bareName(parts->before);
        }
    }
    for (auto& [prefix, source] : byPrefix) {
        if (!source.layers[0].empty() && !source.layers[1].empty()) {
            const bool ownLists =
                companionOf(source.layers[0], "barcodes") != companionOf(source.layers[1], "barcodes");
            const bool nac = plainFileName(source.layers[1]).find("nascent") != std::string::npos;
            source.kind = ownLists ? CountSource::Kind::KbLamanno
                          : nac    ? CountSource::Kind::KbNac
                                   : CountSource::Kind::StarSolo;
            sources.push_back(std::move(source));
        }
    }
    for (CountSource& source : sources) {
        source.name = source.name.empty() ? sampleNameOfFolder(folder) : source.name;
    }
    return sources;
}

/// Cell Ranger's matrix.mtx in a folder; empty if there is none.
fs::path plainMatrixIn(const fs::path& folder) {
    const std::vector<fs::path> files = filesIn(folder);
    const auto matrix = std::ranges::find(files, "matrix.mtx", plainFileName);
    return matrix == files.end() ? fs::path() : *matrix;
}

/// The sample of which this folder holds one layer, with the others in folders beside it.
std::optional<CountSource> layerFoldersAt(const fs::path& folder) {
    const auto own = splitLayerFileName(folder);
    if (!own || plainMatrixIn(folder).empty()) {
        return std::nullopt;
    }
    CountSource source{
        CountSource::Kind::LayerFolders, bareName(bareName(own->before) + '_' + bareName(own->after)), {}};
    for (const fs::path& other : entriesOf(folder.parent_path(), true)) {
        if (const auto parts = splitLayerFileName(other); parts && parts->sameSampleAs(*own)) {
            source.layers[static_cast<int>(parts->layer)] = plainMatrixIn(other);
        }
    }
    source.name = source.name.empty() ? sampleNameOfFolder(folder.parent_path()) : source.name;
    return source.layers[0].empty() || source.layers[1].empty() ? std::nullopt : std::optional(source);
}

/// Whether a folder beside this one holds the same run in a better state: filtered, or with corrected barcodes.
bool isSuperseded(const fs::path& folder) {
    const std::string name = fileName(folder);
    std::vector<std::string> better;
    if (name == "raw") {
        better = {"filtered"};
    } else if (name.starts_with("counts_unfiltered")) {
        better = {"counts_filtered", "counts_filtered_modified", name + "_modified"};
    } else if (name.starts_with("counts_filtered")) {
        better = {name + "_modified"};
    }
    return std::ranges::any_of(
        better, [&](const std::string& other) { return !matrixSourcesIn(folder.parent_path() / other).empty(); });
}

} // namespace

std::string bareName(std::string_view text) {
    constexpr std::string_view punctuation = "._- ";
    text.remove_prefix(std::min(text.find_first_not_of(punctuation), text.size()));
    return std::string(text.substr(0, text.find_last_not_of(punctuation) + 1));
}

std::optional<LayerFileName> splitLayerFileName(const fs::path& file) {
    const std::string name = plainFileName(file);
    std::size_t start = 0;
    std::size_t length = 0;
    for (std::size_t from = 0; from < name.size();) {
        const std::size_t to = std::min(name.find_first_not_of("abcdefghijklmnopqrstuvwxyz", from), name.size());
        // The longest word wins, so that "A_spliced" is not the ambiguous layer.
        if (to - from > length && layerNamed(name.substr(from, to - from))) {
            start = from;
            length = to - from;
        }
        from = to + 1;
    }
    for (const std::string_view word : {"spliced", "unspliced"}) { // also inside "day3Spliced"
        if (const std::size_t place = name.rfind(word); place != std::string::npos && word.size() > length) {
            start = place;
            length = word.size();
        }
    }
    if (length == 0) {
        return std::nullopt;
    }
    return LayerFileName{*layerNamed(name.substr(start, length)), fileName(file).substr(0, start),
                         name.substr(start + length)};
}

std::vector<fs::path> filesIn(const fs::path& folder) { return entriesOf(folder, false); }

std::vector<fs::path> foldersBelow(const fs::path& folder, int depth) {
    constexpr std::size_t mostFolders = 5000;
    std::error_code ignored;
    std::vector<fs::path> found{folder};
    std::set<fs::path> seen{fs::canonical(folder, ignored)}; // links can lead in circles
    for (std::size_t next = 0; depth > 0; --depth) {
        for (const std::size_t end = found.size(); next < end && found.size() < mostFolders; ++next) {
            for (fs::path& child : entriesOf(found[next], true)) {
                if (seen.insert(fs::canonical(child, ignored)).second) {
                    found.push_back(std::move(child));
                }
            }
        }
    }
    std::ranges::sort(found);
    return found;
}

std::vector<CountSource> matrixSourcesBelow(const fs::path& folder, int depth) {
    std::vector<CountSource> sources;
    for (const fs::path& each : foldersBelow(folder, depth)) {
        if (each != folder && isSuperseded(each)) {
            continue;
        }
        std::vector<CountSource> own = matrixSourcesIn(each);
        // kb can write its layers once more, in Cell Ranger's layout, below its own matrices.
        if (const auto source = own.empty() ? layerFoldersAt(each) : std::nullopt;
            source && (each == folder ||
                       (source->layers[0].parent_path() == each && matrixSourcesIn(each.parent_path()).empty()))) {
            own.push_back(*source);
        }
        sources.insert(sources.end(), own.begin(), own.end());
    }
    return sources;
}

void explainUnusableMatrices(const fs::path& folder, int depth) {
    for (const fs::path& each : foldersBelow(folder, depth)) {
        for (const fs::path& file : filesIn(each)) {
            const std::string name = plainFileName(file);
            if (name == "quants_mat") {
                throw Error(
                    fmt::format("{} is alevin's binary matrix, which Veloscope cannot read. Run alevin-fry quant "
                                "again with --use-mtx.",
                                pathText(file)));
            }
            if (const auto parts = name.ends_with(".mtx") ? splitLayerFileName(file) : std::nullopt;
                parts && parts->layer != Layer::Ambiguous) {
                throw Error(fmt::format("{} has no {} matrix beside it. {}", pathText(file),
                                        parts->layer == Layer::Spliced ? "unspliced" : "spliced",
                                        howToCountBothLayers()));
            }
        }
    }
}

std::string sampleNameOfFolder(fs::path folder) {
    static const std::set<std::string> given{"filtered", "raw",   "velocyto", "alevin",
                                             "af_quant", "quant", "outs",     "count"};
    for (; folder.has_relative_path(); folder = folder.parent_path()) {
        std::string name = fileName(folder);
        name = bareName(name.substr(0, name.rfind("Solo.out")));
        if (!name.empty() && !given.contains(lowerCase(name)) && !name.starts_with("counts_filtered") &&
            !name.starts_with("counts_unfiltered")) {
            return name;
        }
    }
    return "sample";
}

fs::path companionOf(const fs::path& matrix, std::string_view what) {
    const std::string name = plainFileName(matrix);
    const std::string stem = name.substr(0, name.rfind('.'));
    const auto parts = splitLayerFileName(matrix);
    const std::string prefix = parts ? lowerCase(parts->before) : stem.substr(0, stem.rfind("matrix"));
    std::vector<std::string> wanted;
    if (stem == "quants_mat") {
        wanted.emplace_back(what == "genes" ? "quants_mat_cols.txt" : "quants_mat_rows.txt");
    }
    for (const std::string& start : {stem + '.', stem + '_', prefix, std::string()}) {
        for (const std::string_view word : {what == "genes" ? "features" : what, what}) {
            wanted.push_back(fmt::format("{}{}.tsv", start, word));
            wanted.push_back(fmt::format("{}{}.txt", start, word));
        }
    }
    const std::vector<fs::path> files = filesIn(matrix.parent_path());
    for (const std::string& each : wanted) {
        if (const auto file = std::ranges::find(files, each, plainFileName); file != files.end()) {
            return *file;
        }
    }
    return {};
}

} // namespace veloscope
