#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>

namespace veloscope {

/// ASCII letters only.
std::string lowerCase(std::string_view text);
/// Only its ASCII letters, in lower case: "Cell_ID" and "cell.id" are the same heading.
std::string lettersOf(std::string_view text);
/// Without the spaces, no-break spaces, tabs and line ends around it.
std::string_view trimmed(std::string_view text);
bool mentionsAny(std::string_view text, std::initializer_list<std::string_view> words);

// For messages.
std::string pathText(const std::filesystem::path& path);
std::string fileName(const std::filesystem::path& path);
/// 12,345.
std::string withCommas(std::int64_t number);
/// "1 cell", "1,400 cells".
std::string counted(std::int64_t number, std::string_view noun);
/// A piece of a file in quotes, cut short and without control characters.
std::string excerpt(std::string_view text);
/// "a, b, c and 7 more".
std::string listed(std::span<const std::string> items, int most = 8);

} // namespace veloscope
