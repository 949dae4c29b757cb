#include "core/io/import/join_parts.h"

#include "core/data/barcodes.h"
#include "core/data/name_lists.h"
#include "core/data/sparse_edit.h"
#include "core/io/counts/count_folders.h"
#include "core/io/counts/named_matrix.h"
#include "core/io/files/text.h"
#include "core/io/tables/columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace veloscope {
namespace {

using Names = std::vector<std::string>;

/// Null where the ambiguous counts were not read.
std::array<Counts*, 3> layersOf(Sample& sample) {
    return {&sample.data.spliced, &sample.data.unspliced,
            sample.ambiguous && sample.ambiguous->rows > 0 ? &*sample.ambiguous : nullptr};
}

bool haveSameLayers(Sample& a, Sample& b) {
    return a.format == b.format && (layersOf(a)[2] == nullptr) == (layersOf(b)[2] == nullptr);
}

/// The rows of `first` and then of `second`, for every column of either.
std::vector<Column> stackedColumns(const std::vector<Column>& first, int firstRows, const std::vector<Column>& second,
                                   int secondRows) {
    const auto part = [](const std::vector<Column>& columns, const Column& model, int rows) {
        const Column* own = findNamed(columns, model.name);
        return own != nullptr ? *own : gatherRows(model, std::vector(rows, -1));
    };
    std::vector<Column> stacked;
    for (const std::vector<Column>* side : {&first, &second}) {
        for (const Column& model : *side) {
            if (findNamed(stacked, model.name) == nullptr) {
                stacked.push_back(concatenated(part(first, model, firstRows), part(second, model, secondRows)));
            }
        }
    }
    return stacked;
}

/// velocyto writes a loom for each cell of a plate if it is given one BAM at a time.
void appendCell(Sample& plate, Sample& cell) {
    for (int layer = 0; layer < 3 && layersOf(plate)[layer] != nullptr; ++layer) {
        Counts& whole = *layersOf(plate)[layer];
        const Counts& row = *layersOf(cell)[layer];
        whole.indices.insert(whole.indices.end(), row.indices.begin(), row.indices.end());
        whole.values.insert(whole.values.end(), row.values.begin(), row.values.end());
        whole.endRow();
    }
    Dataset& data = plate.data;
    data.cellColumns = stackedColumns(data.cellColumns, data.cellCount(), cell.data.cellColumns, 1);
    data.embeddings.clear();
    data.sources.clear();
    if (!plate.fileForEachCell) {
        // Files from one pipeline may all call their cell the same.
        data.cellNames[0] = data.cellNames == cell.data.cellNames ? plate.name : data.cellNames[0];
        plate.namedByFiles = data.cellNames[0] == plate.name;
        plate.source = plate.name = sampleNameOfFolder(plate.file.parent_path());
        plate.fileForEachCell = true;
    }
    data.cellNames.push_back(plate.namedByFiles ? cell.name : cell.data.cellNames[0]);
}

/// velocyto makes up each file's prefix from the name of its BAM.
Names barcodesOf(const Dataset& data) {
    Names barcodes = data.cellNames;
    std::ranges::transform(barcodes, barcodes.begin(), [](const std::string& name) {
        return name.substr(hasBarcode(name) ? name.rfind(':') + 1 : 0);
    });
    return barcodes;
}

Names geneKeysOf(const Dataset& data) {
    const Column* ids = findNamed(data.geneColumns, geneIdColumn);
    return ids != nullptr ? columnTexts(*ids) : data.geneNames;
}

std::unordered_set<std::string> countedGenes(const Dataset& data) {
    const Names keys = geneKeysOf(data);
    std::vector<bool> isCounted(keys.size());
    for (std::size_t k = 0; k < data.spliced.values.size(); ++k) {
        isCounted[data.spliced.indices[k]] = isCounted[data.spliced.indices[k]] || data.spliced.values[k] != 0;
    }
    std::unordered_set<std::string> genes;
    for (std::size_t gene = 0; gene < keys.size(); ++gene) {
        if (isCounted[gene]) {
            genes.insert(keys[gene]);
        }
    }
    return genes;
}

/// Parts of one reference have the same kind of name; ids beside symbols are the same genes under other names.
bool countDifferentGenes(const Dataset& a, const Dataset& b) {
    const auto own = countedGenes(a);
    const auto other = countedGenes(b);
    const auto shared = std::ranges::count_if(own, [&](const std::string& gene) { return other.contains(gene); });
    const auto hasIds = [](const Dataset& data) { return findNamed(data.geneColumns, geneIdColumn) != nullptr; };
    return hasIds(a) == hasIds(b) && 50 * shared < std::min(std::ssize(own), std::ssize(other));
}

/// For each of all names, its row in the two lists set end to end.
std::vector<int> rowsInEither(const NameUnion& all) {
    std::vector<int> rows(all.names.size());
    for (const int list : {1, 0}) {
        for (int row = 0; row < std::ssize(all.places[list]); ++row) {
            rows[all.places[list][row]] = row + (list == 1 ? static_cast<int>(all.places[0].size()) : 0);
        }
    }
    return rows;
}

void joinByGene(Sample& whole, Sample& part, const Progress& progress) {
    Dataset& data = whole.data;
    const NameUnion cells = unionOfNames({barcodesOf(data), barcodesOf(part.data)});
    const NameUnion genes = unionOfNames({geneKeysOf(data), geneKeysOf(part.data)});
    const auto spread = [&](Counts& layer, int list) {
        spreadColumns(layer, genes.places[list], static_cast<int>(genes.names.size()), progress);
        std::vector<int> rows = invertedPlaces(cells.places[list], static_cast<int>(cells.names.size()));
        std::ranges::replace(rows, -1, layer.rows);
        layer.endRow(); // an empty one, for the cells that this file lacks
        return selectRows(layer, rows, progress);
    };
    for (int layer = 0; layer < 3 && layersOf(whole)[layer] != nullptr; ++layer) {
        Counts& sum = *layersOf(whole)[layer];
        sum = sumOf(spread(sum, 0), spread(*layersOf(part)[layer], 1), progress);
    }
    const auto merge = [&](Names Dataset::* names, std::vector<Column> Dataset::* columns, const NameUnion& all) {
        const std::vector<int> rows = rowsInEither(all);
        data.*columns = stackedColumns(data.*columns, static_cast<int>((data.*names).size()), part.data.*columns,
                                       static_cast<int>((part.data.*names).size()));
        for (Column& column : data.*columns) {
            column = selectRows(column, rows);
        }
        std::ranges::copy(part.data.*names, std::back_inserter(data.*names));
        data.*names = pick(data.*names, rows);
    };
    merge(&Dataset::cellNames, &Dataset::cellColumns, cells);
    merge(&Dataset::geneNames, &Dataset::geneColumns, genes);
    for (Embedding& embedding : data.embeddings) {
        embedding.coordinates = gatherRows(embedding.coordinates, invertedPlaces(cells.places[0], data.cellCount()));
    }
    data.sources.clear();
    whole.partsByGene.push_back(part.source);
}

/// Whether most of the shared cells have the same unspliced total, which no convention for ambiguous counts changes.
/// Of one layer, its total is compared.
bool haveSameCounts(const Dataset& a, const Dataset& b, const std::vector<std::vector<int>>& shared) {
    const auto layer = a.hasUnspliced() ? &Dataset::unspliced : &Dataset::spliced;
    const std::vector<double> own = rowSums(a.*layer);
    const std::vector<double> other = rowSums(b.*layer);
    std::size_t same = 0;
    for (std::size_t i = 0; i < shared[0].size(); ++i) {
        same += own[shared[0][i]] == other[shared[1][i]] ? 1 : 0;
    }
    return 10 * same > 9 * shared[0].size();
}

/// A quick look at some of the names, since every pair of samples is compared.
bool mayShareCells(const Dataset& earlier, const std::unordered_set<std::string>& barcodes) {
    const int step = earlier.cellCount() > 20 * std::ssize(barcodes) ? 1 : earlier.cellCount() / 400 + 1;
    int shared = 0;
    for (int cell = 0; cell < earlier.cellCount(); cell += step) {
        shared += barcodes.contains(splitCellName(earlier.cellNames[cell]).barcode) ? step : 0;
    }
    return 4 * shared > std::min<std::int64_t>(earlier.cellCount(), std::ssize(barcodes));
}

Names bareBarcodes(const Dataset& data) {
    Names barcodes(data.cellNames.size());
    std::ranges::transform(data.cellNames, barcodes.begin(),
                           [](const std::string& name) { return splitCellName(name).barcode; });
    return barcodes;
}

auto extentOf(const Dataset& data) {
    return std::pair(data.cellCount(), data.embeddings.size() + data.cellColumns.size());
}

} // namespace

void addOrJoin(std::vector<Sample>& samples, Sample sample, ImportReport& report, const Progress& progress) {
    const Names barcodes = samples.empty() ? Names() : bareBarcodes(sample.data);
    const std::unordered_set<std::string> known(barcodes.begin(), barcodes.end());
    for (auto place = std::ssize(samples) - 1; place >= 0; --place) {
        progress.throwIfCancelled();
        Sample& earlier = samples[place];
        const bool mayJoin = !earlier.isEarlier && haveSameLayers(earlier, sample);
        if (mayJoin && sample.data.cellCount() == 1 && (earlier.fileForEachCell || earlier.data.cellCount() == 1) &&
            earlier.data.geneNames == sample.data.geneNames) {
            appendCell(earlier, sample);
            return;
        }
        if (!mayShareCells(earlier.data, known)) {
            continue;
        }
        const auto fewer = std::min(earlier.data.cellNames.size(), barcodes.size());
        const auto shared = placesInCommon({bareBarcodes(earlier.data), barcodes});
        const bool repeats = 2 * shared[0].size() > fewer && haveSameCounts(earlier.data, sample.data, shared);
        // A workspace keeps the steps of an analysis, and its objects cannot be chosen one by one.
        if (repeats && earlier.file == sample.file) {
            const bool isFuller = extentOf(sample.data) > extentOf(earlier.data);
            report.warnings.push_back(fmt::format("{} was left out, as it repeats the cells of {}. To analyse it, save "
                                                  "it alone with saveRDS().",
                                                  (isFuller ? earlier : sample).source,
                                                  (isFuller ? sample : earlier).source));
            report.needsDecision = true;
            if (!isFuller) {
                return;
            }
            samples.erase(samples.begin() + place);
            continue;
        }
        if (repeats) {
            report.warnings.push_back(fmt::format("{} and {} have {} with the same barcodes and counts, which are now "
                                                  "taken twice. If they are one run, open only one of them.",
                                                  earlier.source, sample.source,
                                                  counted(std::ssize(shared[0]), "cell")));
            report.needsDecision = true;
            break;
        }
        // Wells and numbers repeat from sample to sample, so only barcodes show that the cells are the same.
        const bool identified = hasBarcode(barcodes[0]) || earlier.data.geneNames == sample.data.geneNames;
        if (mayJoin && identified &&
            2 * placesInCommon({barcodesOf(earlier.data), barcodesOf(sample.data)})[0].size() > fewer &&
            countDifferentGenes(earlier.data, sample.data)) {
            joinByGene(earlier, sample, progress);
            return;
        }
    }
    samples.push_back(std::move(sample));
}

} // namespace veloscope
