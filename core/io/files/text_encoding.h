#pragma once

#include <string>
#include <string_view>

namespace veloscope {

bool isUtf8(std::string_view text);
void appendUtf8(std::string& text, char32_t character);
/// Leaves UTF-8 as it is and reads anything else as Windows-1252.
std::string asUtf8(std::string text);
/// The contents of a text file as UTF-8: from UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or
/// else from Windows-1252.
std::string decodeText(std::string bytes);
/// Whether text that starts so is UTF-16 or UTF-32.
bool isWideText(std::string_view start);

} // namespace veloscope
