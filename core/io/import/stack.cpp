#include "core/io/import/stack.h"

#include "core/data/limits.h"
#include "core/data/name_lists.h"
#include "core/data/sparse_edit.h"
#include "core/io/files/text.h"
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
    std::vector<std::vector<std::string>> keys;
    for (const Sample& sample : samples) {
        keys.push_back(geneKeys(sample.data, key));
    }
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
            data.geneNames = pickNames(data.geneNames, places[s]);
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

bool isOrigin(const Sample& sample, const Column& column) { return sample.isEarlier && column.name == sampleColumn; }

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
        origin.codes.insert(origin.codes.end(), sample.data.cellCount(), static_cast<int>(origin.categories.size()));
        origin.categories.push_back(sample.name);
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

Dataset stackSeveral(std::vector<Sample>& samples, ImportReport& report, const Progress& progress) {
    std::int64_t cells = 0;
    std::vector<std::string> embeddings;
    Dataset data;
    for (const Sample& sample : samples) {
        cells += sample.data.cellCount();
        for (const Embedding& embedding : sample.data.embeddings) {
            if (std::ranges::count(embeddings, embedding.name) == 0) {
                embeddings.push_back(embedding.name);
            }
        }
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
    if (!embeddings.empty()) {
        report.warnings.push_back(
            fmt::format("Embeddings made for each sample alone cannot be compared, and were left "
                        "out: {}. Attach one that covers all samples, or let Veloscope compute it.",
                        listed(embeddings)));
    }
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
    if (const Column* own = findNamed(sample.data.cellColumns, sampleColumn); own != nullptr && sample.isEarlier) {
        return asCategories(*own);
    }
    return categoricalColumn(std::string(sampleColumn), std::vector(sample.data.cellCount(), sample.name));
}

Dataset stackSamples(std::vector<Sample> samples, ImportReport& report, const Progress& progress) {
    Dataset data = samples.size() == 1 ? std::move(samples.front().data) : stackSeveral(samples, report, progress);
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
