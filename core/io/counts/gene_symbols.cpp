#include "core/io/counts/gene_symbols.h"

#include "core/io/counts/count_folders.h"
#include "core/io/files/number_text.h"
#include "core/io/files/text.h"
#include "core/io/files/text_file.h"
#include "core/io/tables/columns.h"

#include <algorithm>
#include <unordered_map>

namespace veloscope {
namespace {

using SymbolOfId = std::unordered_map<std::string, std::string>;

/// Empty if the line has fewer fields.
std::string_view tabField(std::string_view line, int place) {
    for (; place > 0; --place) {
        line.remove_prefix(std::min(line.find('\t'), line.size() - 1) + 1);
        if (line.empty()) {
            break;
        }
    }
    return line.substr(0, line.find('\t'));
}

SymbolOfId symbolsListedIn(const std::filesystem::path& file, const Progress& progress) {
    const std::string name = lowerCase(fileName(file));
    SymbolOfId symbols;
    if (name.starts_with("gene_id_to_name.tsv") || name.ends_with("gene_names.txt") || name == "t2g.txt") {
        const int idField = name == "t2g.txt" ? 1 : 0;
        const std::string text = TextBlocks(file).rest(progress);
        for (const std::string_view line : linesOf(text)) {
            // alevin-fry's own t2g has a splicing status in that place.
            if (const std::string_view symbol = tabField(line, idField + 1); symbol.size() > 1 || idField == 0) {
                symbols.emplace(tabField(line, idField), symbol);
            }
        }
    } else if (const std::size_t mark = name.rfind(".genes.names.txt"); mark != std::string::npos) {
        const auto idFile = companionOf(file.parent_path() / (name.substr(0, mark) + ".mtx"), "genes");
        const std::string idText = idFile.empty() ? std::string() : TextBlocks(idFile).rest(progress);
        const std::string text = TextBlocks(file).rest(progress);
        const auto ids = linesOf(idText);
        const auto lines = linesOf(text);
        for (std::size_t i = 0; ids.size() == lines.size() && i < ids.size(); ++i) {
            symbols.emplace(ids[i], lines[i]);
        }
    }
    return symbols;
}

/// One for each id, from the nearest list that knows any; none if there is no such list.
std::vector<std::string> symbolsBeside(const std::filesystem::path& counts, std::span<const std::string> ids,
                                       const Progress& progress) {
    const std::filesystem::path folder = counts.parent_path();
    for (const auto& place : {folder, folder.parent_path() / "counts_unfiltered", folder.parent_path()}) {
        for (const auto& file : filesIn(place)) {
            SymbolOfId known;
            try {
                known = symbolsListedIn(file, progress);
            } catch (const Error&) {
                continue; // the user did not ask for this file, and the ids will do
            }
            if (!known.empty() && std::ranges::any_of(ids, [&](const std::string& id) { return known.contains(id); })) {
                return mapped<std::string>(ids, [&](const std::string& id) { return known[id]; });
            }
        }
    }
    return {};
}

} // namespace

bool areGeneIds(std::span<const std::string> names) {
    const auto isId = [](const std::string& name) {
        return (name.starts_with("ENS") || name.starts_with("FBgn") || name.starts_with("WBGene")) &&
               std::ranges::count_if(name, [](char c) { return c >= '0' && c <= '9'; }) >= 5;
    };
    return 2 * std::ranges::count_if(names, isId) > std::ssize(names);
}

void keepGeneIds(Dataset& data) {
    if (findNamed(data.geneColumns, geneIdColumn) != nullptr) {
        return;
    }
    const auto column = std::ranges::find_if(
        data.geneColumns, [](const Column& each) { return !each.isNumeric() && areGeneIds(columnTexts(each)); });
    if (areGeneIds(data.geneNames)) {
        data.geneColumns.push_back(textColumn(std::string(geneIdColumn), data.geneNames));
    } else if (column != data.geneColumns.end() && 10 * column->categories.size() >= 9 * data.geneNames.size()) {
        data.geneColumns.push_back(textColumn(std::string(geneIdColumn), columnTexts(*column)));
    }
}

void nameGenesBySymbol(Sample& sample, const Progress& progress) {
    Dataset& data = sample.data;
    const Column* ids = findNamed(data.geneColumns, geneIdColumn);
    if (!areGeneIds(data.geneNames) && (ids == nullptr || columnTexts(*ids) != data.geneNames)) {
        return;
    }
    std::vector<std::string> symbols;
    for (const std::string_view heading : {"genesymbol", "genesymbols", "symbol", "symbols", "genename", "genenames",
                                           "featurename", "geneshortname", "gene", "name"}) {
        for (const Column& column : data.geneColumns) {
            if (symbols.empty() && !column.isNumeric() && lettersOf(column.name) == heading &&
                !areGeneIds(column.categories) && !column.categories.empty()) {
                symbols = columnTexts(column);
            }
        }
    }
    if (symbols.empty()) {
        symbols = symbolsBeside(sample.file, data.geneNames, progress);
    }
    for (std::size_t gene = 0; gene < symbols.size(); ++gene) {
        if (!meansMissing(symbols[gene])) {
            data.geneNames[gene] = symbols[gene];
        }
    }
}

} // namespace veloscope
