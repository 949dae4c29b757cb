#include "core/io/files/input_checks.h"

#include "core/data/error.h"
#include "core/io/files/text.h"

#include <fmt/core.h>

#include <fstream>

namespace veloscope {

void requireReadableFile(const std::filesystem::path& file) {
    if (file.empty()) {
        throw Error("A file's name is empty. Give the name.");
    }
    std::error_code ignored;
    const auto status = std::filesystem::status(file, ignored);
    if (status.type() == std::filesystem::file_type::not_found) {
        throw Error(fmt::format("{} does not exist. Check its name and its folder.", pathText(file)));
    }
    if (std::filesystem::is_directory(status)) {
        throw Error(fmt::format("{} is a folder. Give a file in it.", pathText(file)));
    }
    if (!std::filesystem::is_regular_file(status) || !std::ifstream(file)) {
        throw Error(fmt::format(
            "{} cannot be opened. Check that it is an ordinary file and that you have permission to read it.",
            pathText(file)));
    }
}

void requireWithinLimit(std::string_view source, std::int64_t count, std::int64_t limit, std::string_view noun) {
    if (count > limit) {
        throw Error(fmt::format("{} has {}, and Veloscope's limit is {}. Take a subset.", source, counted(count, noun),
                                withCommas(limit)));
    }
}

} // namespace veloscope
