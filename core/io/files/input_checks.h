#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

namespace veloscope {

// Refusals that several readers share. Each throws an Error with the cause and the remedy.

void requireReadableFile(const std::filesystem::path& file);

/// `source` has `count` of `noun` ("cell").
void requireWithinLimit(std::string_view source, std::int64_t count, std::int64_t limit, std::string_view noun);

} // namespace veloscope
