#include "core/io/counts/matrix_market.h"
#include "core/io/files/text_encoding.h"
#include "tests/fuzz/fuzz_support.h"

using namespace veloscope;

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
    try {
        MatrixMarket file(TextBlocks("matrix", std::string(bytes, size)));
        // Importing goes on only if lists of that many names are there.
        if (std::max(file.rows(), file.columns()) <= 1000) {
            for (const Counts& matrix : file.read(size % 2 == 0, {})) {
                test::requireWellFormed(matrix);
            }
        }
    } catch (const Error& error) {
        test::require(isUtf8(error.what()));
    }
    return 0;
}
