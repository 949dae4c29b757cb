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
