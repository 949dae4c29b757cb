#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace veloscope {

// The encodings that spreadsheets used before Unicode, and still do for plain "CSV".

inline constexpr std::string_view westernCodePage = "Windows-1252";

struct CodePage {
    std::string_view name;
    std::string_view script;
};

inline constexpr auto usualCodePages = std::to_array<CodePage>({{westernCodePage, "Western European"},
                                                                {"MACINTOSH", "Western European from a Mac"},
                                                                {"Windows-1250", "Central European"},
                                                                {"Windows-1251", "Cyrillic"},
                                                                {"Windows-1253", "Greek"},
                                                                {"Windows-1254", "Turkish"},
                                                                {"Windows-1255", "Hebrew"},
                                                                {"Windows-1256", "Arabic"},
                                                                {"CP932", "Japanese"},
                                                                {"GB18030", "Simplified Chinese"},
                                                                {"Big5", "Traditional Chinese"},
                                                                {"CP949", "Korean"}});

/// The encoding of text that is not UTF-8, judged by its words; westernCodePage unless they show another.
std::string guessCodePage(std::string_view bytes);

/// As UTF-8; nothing if the encoding is unknown or the bytes are not in it.
std::optional<std::string> fromCodePage(std::string_view bytes, std::string_view codePage);

} // namespace veloscope
