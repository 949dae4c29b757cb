#include "core/io/counts/csv_matrix.h"
#include "core/io/files/text_encoding.h"
#include "tests/fuzz/fuzz_support.h"

using namespace veloscope;

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
    try {
        const CsvMatrix matrix = readCsvMatrix(TextBlocks("matrix", std::string(bytes, size)), {});
        test::requireWellFormed(matrix.values);
        test::require(std::ssize(matrix.rowNames) == matrix.values.rows);
        test::require(std::ssize(matrix.columnNames) == matrix.values.columns);
        rowsLookLikeCells(matrix);
    } catch (const Error& error) {
        test::require(isUtf8(error.what()));
    }
    return 0;
}
