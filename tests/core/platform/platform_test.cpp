// Without Qt Test, so that a cross-compiler needs no library to build it.

#include "core/platform/console.h"
#include "core/platform/file_system.h"
#include "core/platform/from_chars.h"
#include "core/platform/memory.h"

#include <cmath>
#include <fstream>
#include <iterator>
#include <random>
#include <stdexcept>
#include <string>
#include <thread>

#define REQUIRE(condition) ((condition) ? void() : throw std::runtime_error("Failed: " #condition))

using namespace veloscope;
namespace fs = std::filesystem;

namespace {

std::string bytesIn(const fs::path& file) {
    std::ifstream stream(file, std::ios::binary);
    return {std::istreambuf_iterator<char>(stream), {}};
}

void put(const fs::path& file, const char* text) {
    const OpenFile stream = openForWriting(file);
    REQUIRE(stream && std::fputs(text, stream.get()) >= 0);
}

void aNewFileTakesNoOthersPlace(const fs::path& folder) {
    REQUIRE(!createNewFile(folder / "new"));
    put(folder / "new", "two\nlines\n");
    REQUIRE(createNewFile(folder / "new") == std::errc::file_exists);
    REQUIRE(bytesIn(folder / "new") == "two\nlines\n");
    REQUIRE(createNewFile(folder / "absent" / "new") == std::errc::no_such_file_or_directory);
}

void aFileIsFlushedWhileItIsWritten(const fs::path& folder) {
    const OpenFile stream = openForWriting(folder / "growing");
    REQUIRE(!flushToDisk(folder / "growing"));
    REQUIRE(!flushToDisk(folder));
    REQUIRE(flushToDisk(folder / "absent") == std::errc::no_such_file_or_directory);
}

void aBriefReaderDoesNotStopAReplacement(const fs::path& folder) {
    put(folder / "project", "earlier");
    put(folder / "part", "later");
    std::ifstream reader(folder / "project");
    std::thread scanner([&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(200));
        reader.close();
    });
    const std::error_code failure = replaceFile(folder / "part", folder / "project");
    scanner.join();
    REQUIRE(!failure && bytesIn(folder / "project") == "later" && !fs::exists(folder / "part"));
}

void aLastingReaderLeavesAWholeFile(const fs::path& folder) {
    put(folder / "held", "earlier");
    put(folder / "part", "later");
    const std::ifstream reader(folder / "held");
    const std::error_code failure = replaceFile(folder / "part", folder / "held");
#ifdef _WIN32
    REQUIRE(failure == std::errc::device_or_resource_busy && bytesIn(folder / "held") == "earlier");
#else
    REQUIRE(!failure && bytesIn(folder / "held") == "later");
#endif
}

void argumentsAndNarrowPathsAreUtf8(const fs::path& folder, const std::string& argument) {
    REQUIRE(argument == "Müller-β-细胞");
    const fs::path file = folder / u8"Müller-β-细胞";
    put(file, "found");
    // As the C libraries open files.
    REQUIRE(OpenFile(std::fopen(file.string().c_str(), "rb"), std::fclose) != nullptr);
#if !defined(__MINGW32__) || __GNUC__ > 12 // GCC 12's library ignores the code page here
    REQUIRE(bytesIn(folder / argument) == "found");
#endif
}

void numbersAreReadAsTheStandardSays() {
    double value = 0;
    const auto read = [&](std::string_view text, std::chars_format format = std::chars_format::general) {
        const auto [end, failure] = fromChars(text.data(), text.data() + text.size(), value, format);
        return std::pair(static_cast<int>(end - text.data()), failure);
    };
    REQUIRE(read("-1.25e2,7") == std::pair(7, std::errc()) && value == -125);
    REQUIRE(read("2e3", std::chars_format::fixed) == std::pair(1, std::errc()) && value == 2);
    REQUIRE(read("+1") == std::pair(0, std::errc::invalid_argument) && value == 2);
    REQUIRE(read("1e999") == std::pair(5, std::errc::result_out_of_range) && value == 2);
    REQUIRE(read("nan") == std::pair(3, std::errc()) && std::isnan(value));
}

} // namespace

int main(int argc, char** argv) {
    prepareConsole();
    const fs::path folder = fs::temp_directory_path() / ("veloscope-" + std::to_string(std::random_device()()));
    int status = 0;
    try {
        REQUIRE(argc == 2 && fs::create_directory(folder));
        aNewFileTakesNoOthersPlace(folder);
        aFileIsFlushedWhileItIsWritten(folder);
        aBriefReaderDoesNotStopAReplacement(folder);
        aLastingReaderLeavesAWholeFile(folder);
        argumentsAndNarrowPathsAreUtf8(folder, argv[1]);
        numbersAreReadAsTheStandardSays();
        REQUIRE(std::isfinite(availableMemory()) && availableMemory() > 0);
        REQUIRE(!errorsGoToTerminal()); // CTest reads them through a pipe
        std::printf("All passed in %s\n", argv[1]);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        status = 1;
    }
    std::error_code ignored;
    fs::remove_all(folder, ignored);
    return status;
}
