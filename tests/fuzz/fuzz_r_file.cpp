#include "core/io/counts/r_reader.h"
#include "core/io/files/text_encoding.h"
#include "core/io/files/unpacked_file.h"
#include "tests/fuzz/fuzz_support.h"

#include <cstring>
#include <fstream>

using namespace veloscope;

namespace {

const std::filesystem::path& fileOf(const char* bytes, std::size_t size) {
    std::ofstream(test::scratchFile(), std::ios::binary) << std::string_view(bytes, size);
    return test::scratchFile();
}

} // namespace

extern "C" std::size_t LLVMFuzzerMutate(char* bytes, std::size_t size, std::size_t most);

/// Checksums would stop nearly every change to a packed file, so most seeds are unpacked first.
extern "C" std::size_t LLVMFuzzerCustomMutator(char* bytes, std::size_t size, std::size_t most, unsigned seed) {
    if (seed % 16 != 0) {
        const std::string unpacked = fileStart(fileOf(bytes, size), static_cast<int>(most));
        std::memcpy(bytes, unpacked.data(), size = unpacked.size());
    }
    return LLVMFuzzerMutate(bytes, size, most);
}

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
    const std::filesystem::path& file = fileOf(bytes, size);
    try {
        if (lookIntoRFile(file, {}) == RContents::OneMatrix) {
            test::requireWellFormed(readRMatrix(file, {}).values);
        } else if (lookIntoRFile(file, {}) == RContents::Counts) {
            for (const Sample& sample : readRSamples(file, "sample", {}, {})) {
                test::requireWellFormed(sample.data);
            }
        }
        for (const RAnnotations& object : readRAnnotations(file, {})) {
            test::requireWellFormedCells(object.cells);
        }
    } catch (const Error& error) {
        test::require(isUtf8(error.what()));
    }
    return 0;
}
