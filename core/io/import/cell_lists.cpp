#include "core/io/import/cell_lists.h"

#include "core/io/counts/sample.h"
#include "core/io/files/text.h"
#include "core/io/files/text_file.h"
#include "core/io/import/cell_matching.h"
#include "core/io/import/file_kind.h"
#include "core/io/tables/columns.h"
#include "core/io/tables/table.h"
#include "core/io/tables/workbook.h"

#include <fmt/core.h>

#include <unordered_set>

namespace veloscope {

std::vector<std::string> readCellNames(const std::filesystem::path& file) {
    const FileKind kind = recogniseFile(file);
    if (kind != FileKind::Text && kind != FileKind::Folder && kind != FileKind::Workbook) {
        throw Error(fmt::format("{} is not a list of cells. Give a text file with one name a line.", fileName(file)));
    }
    return parseNameList(kind == FileKind::Workbook ? readWorkbook(file, {}).front().csv : TextBlocks(file).rest());
}

std::vector<std::string> readGeneList(const std::filesystem::path& file) {
    const std::string text = TextBlocks(file).rest();
    const std::vector<std::string_view> lines = linesOf(text);
    std::vector<std::string> names;
    for (std::string_view line : lines) {
        for (bool first = true; !line.empty() && line.front() != '#' && (first || lines.size() == 1); first = false) {
            const std::string_view field = line.substr(0, line.find_first_of(",;\t"));
            line.remove_prefix(std::min(field.size() + 1, line.size()));
            std::string name(trimmed(field));
            std::erase(name, '"');
            // A heading is no gene.
            const std::string word = lowerCase(name);
            if (!name.empty() && !(names.empty() && (word == "x" || word.starts_with("gene_") || word == "gene" ||
                                                     word == "genes" || word == "symbol"))) {
                names.push_back(std::move(name));
            }
        }
    }
    if (names.empty()) {
        throw Error(fmt::format("{} names no gene. Give one name a line.", file.string()));
    }
    return names;
}

NameMatch matchListedCells(const Dataset& data, std::vector<std::string> names) {
    std::unordered_set<std::string> seen;
    std::erase_if(names, [&](const std::string& name) { return !seen.insert(name).second; });
    const CellMatching matching = matchCells({data.cellNames, samplesOfCells(data)}, {names, {}}, {});
    NameMatch match;
    for (int cell = 0; cell < data.cellCount(); ++cell) {
        if (const int row = matching.rowOfCell[cell]; row >= 0) {
            match.cells.push_back(cell);
            names[row].clear();
        }
    }
    std::erase(names, "");
    match.unknown = std::move(names);
    return match;
}

std::vector<std::string> samplesOfCells(const Dataset& data, const std::string& otherwise) {
    const Column* column = findNamed(data.cellColumns, sampleColumn);
    return column != nullptr ? columnTexts(*column) : std::vector(data.cellCount(), otherwise);
}

} // namespace veloscope
