#include "core/data/name_lists.h"
#include "core/io/files/text_encoding.h"
#include "core/io/files/text_file.h"
#include "core/io/import/cell_matching.h"
#include "core/io/tables/columns.h"
#include "core/io/tables/coordinate_columns.h"
#include "core/io/tables/table.h"
#include "tests/fuzz/fuzz_support.h"

#include <set>

using namespace veloscope;

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
    try {
        const std::string text = TextBlocks("table", std::string(bytes, size)).rest();
        test::require(isUtf8(text));
        std::vector<std::string> cells = parseNameList(text);
        makeUnique(cells);
        const Table table(text, "table");
        std::vector<std::string> notes;
        std::vector<Column> columns;
        for (int c = 0; c < table.columns(); ++c) {
            Column& column = columns.emplace_back(table.typedColumn(c, allIndices(table.rows()), notes));
            recogniseCategories(column);
            test::require(rowCount(column) == table.rows() && isUtf8(column.name));
        }
        const std::vector<std::string> names = columnTexts(columns.back());
        const CellMatching matching = matchCells({cells, {}}, {names, {}}, {});
        std::set<int> used(matching.rowOfCell.begin(), matching.rowOfCell.end());
        used.erase(-1);
        test::require(std::ssize(used) == matching.matched); // no row serves two cells
        takeEmbeddings(columns, "umap");
    } catch (const Error& error) {
        test::require(isUtf8(error.what()));
    }
    return 0;
}
