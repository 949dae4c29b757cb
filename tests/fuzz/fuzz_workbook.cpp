// Checksums would stop nearly every change to a zip, so the input is the XML: a line for each of three parts.

#include "core/io/files/text_encoding.h"
#include "core/io/files/text_file.h"
#include "core/io/tables/table.h"
#include "core/io/tables/workbook.h"
#include "tests/core/io/made_workbook.h"
#include "tests/fuzz/fuzz_support.h"

using namespace veloscope;

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
    std::string_view rest(bytes, size);
    const std::string sheet(takeLine(rest));
    const std::string strings(takeLine(rest));
    test::writeWorkbook(test::scratchFile(), sheet, strings, std::string(rest));
    try {
        for (const Sheet& each : readWorkbook(test::scratchFile(), {})) {
            test::require(isUtf8(each.csv));
            test::require(Table(each.csv, each.name, {}, ',').rows() > 0);
        }
    } catch (const Error& error) {
        test::require(isUtf8(error.what()));
    }
    return 0;
}
