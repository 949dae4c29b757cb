#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace veloscope {

/// ASCII letters only.
std::string lowerCase(std::string_view text);
/// Without the spaces, no-break spaces, tabs and line ends around it.
std::string_view trimmed(std::string_view text);

bool isUtf8(std::string_view text);
void appendUtf8(std::string& text, char32_t character);
/// Leaves UTF-8 as it is and reads anything else as Windows-1252.
std::string asUtf8(std::string text);
/// The contents of a text file as UTF-8: from UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or
/// else from Windows-1252.
std::string decodeText(std::string bytes);
/// Whether text that starts so is UTF-16 or UTF-32.
bool isWideText(std::string_view start);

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

/// Appends -1, -2, … to repeats, never making a name that is already there. Returns the names that repeated.
std::vector<std::string> makeUnique(std::vector<std::string>& names);

} // namespace veloscope
