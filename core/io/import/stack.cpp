#include "core/io/import/stack.h"

#include "core/data/limits.h"
#include "core/data/name_lists.h"
#include "core/data/sparse_edit.h"
#include "core/io/files/text.h"
#include "core/io/import/sample_parts.h"
#include "core/io/tables/columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>
#include <utility>

namespace veloscope {
namespace {

enum class GeneKey : std::uint8_t { Id, IdWithoutVersion, Name };

/// A file without ids may have them as its names.
std::vector<std::string> geneKeys(const Dataset& data, GeneKey key) {
    const Column* ids = key == GeneKey::Name ? nullptr : findNamed(data.geneColumns, geneIdColumn);
    std::vector<std::string> keys = ids != nullptr ? columnTexts(*ids) : data.geneNames;
    for (std::string& id : keys) {
        if (key == GeneKey::IdWithoutVersion && id.starts_with("ENS")) {
            id.resize(std::min(id.find('.'), id.size()));
        }
    }
    return keys;
}

/// For each sample, the places of the genes that all have, in the order of the first.
std::vector<std::vector<int>> sharedGenes(std::span<const Sample> samples, GeneKey key) {
    auto keys =
        mapped<std::vector<std::string>>(samples, [&](const Sample& sample) { return geneKeys(sample.data, key); });
    return placesInCommon(std::move(keys));
}

/// Zeros for a gene that one sample never counted would set the samples apart, so such genes are left out.
void alignGenes(std::vector<Sample>& samples, ImportReport& report, const Progress& progress) {
    std::vector<std::vector<int>> places = sharedGenes(samples, GeneKey::Id);
    for (const GeneKey key : {GeneKey::IdWithoutVersion, GeneKey::Name}) {
        if (10 * places.front().size() < 9 * samples.front().data.geneNames.size()) {
            if (auto other = sharedGenes(samples, key); other.front().size() > places.front().size()) {
                places = std::move(other);
            }
        }
    }
    const auto shared = std::ssize(places.front());
    if (shared == 0) {
        throw Error(fmt::format("The samples have no gene in common: {} has names like {}, and {} like {}. Count them "
                                "against the same reference.",
                                samples.front().source, excerpt(samples.front().data.geneNames.front()),
                                samples.back().source, excerpt(samples.back().data.geneNames.front())));
    }
    int most = 0;
    for (std::size_t s = 0; s < samples.size(); ++s) {
        Dataset& data = samples[s].data;
        most = std::max(most, data.geneCount());
        if (places[s] != allIndices(data.geneCount())) {
            rearrangeColumns(data.spliced, places[s], progress);
            rearrangeColumns(data.unspliced, places[s], progress);
            data.geneNames = pick(data.geneNames, places[s]);
            selectInSources(data, &SourceFile::genes, places[s]);
            for (Column& column : data.geneColumns) {
                column = selectRows(column, places[s]);
            }
        }
    }
    if (shared < most) {
        report.warnings.push_back(
            fmt::format("The samples list different genes. Only the {} that all have were kept, of "
                        "up to {}.",
                        withCommas(shared), withCommas(most)));
        report.needsDecision |= 10 * shared < 9 * most;
    }
}

Counts stackLayer(std::vector<Sample>& samples, Counts Dataset::* layer, int cells, const Progress& progress) {
    std::size_t entries = 0;
    std::size_t largest = 0;
    for (const Sample& sample : samples) {
        entries += (sample.data.*layer).values.size();
        largest = std::max(largest, (sample.data.*layer).values.size());
    }
    // Each sample is freed once it is copied.
    requireMemory(8 * static_cast<double>(largest), "Stacking the samples");
    Counts stacked;
    stacked.indices.reserve(entries);
    stacked.values.reserve(entries);
    for (Sample& sample : samples) {
        progress.report("stacking samples", static_cast<double>(stacked.rows) / cells);
        appendRows(stacked, std::exchange(sample.data.*layer, {}), cells, "Stacking the samples");
    }
    return stacked;
}

bool isOrigin(const Sample& sample, const Column& column) {
    return (sample.isEarlier || sample.samplesInNames) && column.name == sampleColumn;
}

std::vector<Column> stackColumns(std::span<const Sample> samples) {
    std::vector<Column> stacked;
    for (const Sample& owner : samples) {
        for (const Column& model : owner.data.cellColumns) {
            if (findNamed(stacked, model.name) != nullptr || isOrigin(owner, model)) {
                continue;
            }
            Column whole = selectRows(model, {});
            for (const Sample& sample : samples) {
                const Column* own = findNamed(sample.data.cellColumns, model.name);
                whole = concatenated(whole, own != nullptr && !isOrigin(sample, *own)
                                                ? *own
                                                : gatherRows(model, std::vector(sample.data.cellCount(), -1)));
            }
            stacked.push_back(std::move(whole));
        }
    }
    Column origin = originOf(samples.front());
    origin.colours.clear();
    for (const Sample& sample : samples.subspan(1)) {
        Column added = originOf(sample);
        // Two files may both have a "day1" in their names.
        std::vector<std::string> names = origin.categories;
        std::ranges::copy(added.categories, std::back_inserter(names));
        makeUnique(names);
        for (const int code : added.codes) {
            origin.codes.push_back(code + static_cast<int>(origin.categories.size()));
        }
        origin.categories = std::move(names);
    }
    if (const auto own = std::ranges::find(stacked, sampleColumn, &Column::name); own != stacked.end()) {
        own->name = freeName(stacked, "sample_in_file");
    }
    stacked.insert(stacked.begin(), std::move(origin));
    return stacked;
}

std::vector<std::string> stackCellNames(std::span<const Sample> samples) {
    std::unordered_set<std::string_view> seen;
    bool shared = false;
    for (const Sample& sample : samples) {
        const auto& own = sample.data.cellNames;
        shared = shared || std::ranges::any_of(own, [&](const std::string& name) { return seen.contains(name); });
        if (!shared) {
            seen.insert(own.begin(), own.end());
        }
    }
    std::vector<std::string> names;
    for (const Sample& sample : samples) {
        for (const std::string& name : sample.data.cellNames) {
            names.push_back(shared && !sample.isEarlier ? sample.name + ':' + name : name);
        }
    }
    return names;
}

/// Those that every sample has, which may be parts of one.
std::vector<Embedding> stackEmbeddings(std::span<const Sample> samples, int cells, ImportReport& report) {
    std::vector<Embedding> stacked;
    std::vector<std::string> partial;
    for (const Sample& owner : samples) {
        for (const Embedding& model : owner.data.embeddings) {
            const auto has = [&](const Sample& sample) {
                const Embedding* own = findNamed(sample.data.embeddings, model.name);
                return own != nullptr && own->coordinates.columns() == model.coordinates.columns();
            };
            if (findNamed(stacked, model.name) != nullptr || std::ranges::count(partial, model.name) > 0) {
                continue;
            }
            if (!std::ranges::all_of(samples, has)) {
                partial.push_back(model.name);
                continue;
            }
            stacked.push_back({model.name, Matrix<float>(cells, model.coordinates.columns())});
            auto next = stacked.back().coordinates.values().begin();
            for (const Sample& sample : samples) {
                next = std::ranges::copy(findNamed(sample.data.embeddings, model.name)->coordinates.values(), next).out;
            }
        }
    }
    if (!partial.empty()) {
        report.warnings.push_back(
            fmt::format("Embeddings that only some samples have cannot be compared, and were left out: {}. Attach one "
                        "that covers all samples, or let Veloscope compute it.",
                        listed(partial)));
    }
    return stacked;
}

/// All that the files brought, or only what velocyto copies from Cell Ranger's analysis of each sample.
void keepSamplesApart(Dataset& data, bool severalFiles, ImportReport& report, const Progress& progress) {
    const Column samples = *findNamed(data.cellColumns, sampleColumn);
    std::vector<Pieced> pieced;
    for (const Embedding& embedding : data.embeddings) {
        if (severalFiles || embedding.name == "X_tsne") {
            pieced.push_back({embedding.name, samples, Pieced::Standing::Suspect});
        }
    }
    for (const Column& column : data.cellColumns) {
        if (column.kind == Column::Kind::Categorical && (severalFiles || column.name == "Clusters")) {
            pieced.push_back(
                {column.name, samples, column.name == "Clusters" ? Pieced::Standing::Suspect : Pieced::Standing::Open});
        }
    }
    keepPartsApart(data, pieced, report, progress);
}

Dataset stackSeveral(std::vector<Sample>& samples, ImportReport& report, const Progress& progress) {
    std::int64_t cells = 0;
    Dataset data;
    for (const Sample& sample : samples) {
        cells += sample.data.cellCount();
        for (const std::string& sentence : sample.data.provenance) {
            if (std::ranges::count(data.provenance, sentence) == 0) {
                data.provenance.push_back(sentence);
            }
        }
        if (sample.data.modelValues != samples.front().data.modelValues) {
            throw Error("Simulated model values cannot be stacked with counts. Open them one at a time.");
        }
    }
    if (cells > maxCells) {
        throw Error(fmt::format("The samples have {} together, and Veloscope's limit is {}. Open fewer of them.",
                                counted(cells, "cell"), withCommas(maxCells)));
    }
    data.embeddings = stackEmbeddings(samples, static_cast<int>(cells), report);
    alignGenes(samples, report, progress);
    for (std::size_t before = 0; const Sample& sample : samples) {
        for (SourceFile source : sample.data.sources) {
            source.cells.insert(source.cells.begin(), before, 0);
            source.cells.resize(cells);
            data.sources.push_back(std::move(source));
        }
        before += sample.data.cellNames.size();
    }
    data.cellNames = stackCellNames(samples);
    data.cellColumns = stackColumns(samples);
    data.geneNames = samples.front().data.geneNames;
    data.geneColumns = samples.front().data.geneColumns;
    data.modelValues = samples.front().data.modelValues;
    data.spliced = stackLayer(samples, &Dataset::spliced, data.cellCount(), progress);
    data.unspliced = stackLayer(samples, &Dataset::unspliced, data.cellCount(), progress);
    constexpr std::string_view stacked = " samples were stacked.";
    std::erase_if(data.provenance, [&](const std::string& sentence) { return sentence.ends_with(stacked); });
    data.provenance.push_back(fmt::format("{}{}", data.cellColumns.front().categories.size(), stacked));
    return data;
}

} // namespace

Column originOf(const Sample& sample) {
    if (const Column* own = findNamed(sample.data.cellColumns, sampleColumn);
        own != nullptr && isOrigin(sample, *own)) {
        return asCategories(*own);
    }
    return categoricalColumn(std::string(sampleColumn), std::vector(sample.data.cellCount(), sample.name));
}

Dataset stackSamples(std::vector<Sample> samples, ImportReport& report, const Progress& progress) {
    Dataset data = samples.size() == 1 ? std::move(samples.front().data) : stackSeveral(samples, report, progress);
    if (samples.size() > 1 || samples.front().samplesInNames) {
        keepSamplesApart(data, samples.size() > 1, report, progress);
    }
    const auto separate = [&](std::vector<std::string>& names, std::string_view noun) {
        if (const auto repeated = makeUnique(names); !repeated.empty()) {
            report.warnings.push_back(fmt::format(
                "Some {}s share a name ({}). They were kept apart: each repeat has a number added, as in {}-1.", noun,
                listed(repeated, 3), repeated.front()));
        }
    };
    separate(data.cellNames, "cell");
    separate(data.geneNames, "gene");
    return data;
}

} // namespace veloscope
