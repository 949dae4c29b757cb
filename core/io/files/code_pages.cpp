#include "core/io/files/code_pages.h"

#include "core/io/files/text_encoding.h"

#include <iconv.h>
#include <uchardet.h>

#include <algorithm>
#include <cstdint>
#include <map>
#include <memory>
#include <set>

namespace veloscope {
namespace {

bool isHighByte(char c) { return static_cast<unsigned char>(c) >= 0x80; }

/// Each word that is not ASCII, once. Barcodes and numbers would drown them.
std::set<std::string_view> foreignWords(std::string_view bytes) {
    constexpr std::size_t mostWords = 500;
    constexpr std::size_t longestWord = 200;
    std::set<std::string_view> words;
    while (!bytes.empty() && words.size() < mostWords) {
        const std::string_view word = bytes.substr(0, bytes.find_first_of(" \t\r\n,;\"-"));
        if (word.size() <= longestWord && std::ranges::any_of(word, isHighByte)) {
            words.insert(word);
        }
        bytes.remove_prefix(std::min(word.size() + 1, bytes.size()));
    }
    return words;
}

std::string detectedCodePage(const std::string& words) {
    const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
    // It gives no verdict on a few words unless it sees them often.
    constexpr std::size_t enoughBytes = 2000;
    for (std::size_t seen = 0; seen < enoughBytes; seen += words.size()) {
        uchardet_handle_data(detector.get(), words.data(), words.size());
    }
    uchardet_data_end(detector.get());
    return uchardet_get_charset(detector.get());
}

} // namespace

std::string guessCodePage(std::string_view bytes) {
    std::string words;
    std::ptrdiff_t unicodeBytes = 0;
    std::ptrdiff_t letters = 0;
    for (const std::string_view word : foreignWords(bytes)) {
        words.append(word).append(" ");
        letters += std::ranges::count_if(word, [](char c) { return isHighByte(c) || c >= 'A'; });
        unicodeBytes += isUtf8(word) ? std::ranges::count_if(word, isHighByte) : 0;
    }
    const std::ptrdiff_t high = std::ranges::count_if(words, isHighByte);
    if (2 * unicodeBytes >= high) { // UTF-8 with a stray byte
        return std::string(westernCodePage);
    }
    // What Windows writes under each of the detector's names. It mistakes Chinese for broken UTF-8.
    static const std::map<std::string, std::string> otherScripts{{"WINDOWS-1251", "Windows-1251"},
                                                                 {"MAC-CYRILLIC", "Windows-1251"},
                                                                 {"KOI8-R", "KOI8-R"},
                                                                 {"IBM866", "CP866"},
                                                                 {"ISO-8859-7", "Windows-1253"},
                                                                 {"WINDOWS-1253", "Windows-1253"},
                                                                 {"WINDOWS-1255", "Windows-1255"},
                                                                 {"ISO-8859-8", "Windows-1255"},
                                                                 {"WINDOWS-1256", "Windows-1256"},
                                                                 {"SHIFT_JIS", "CP932"},
                                                                 {"EUC-JP", "EUC-JP"},
                                                                 {"GB18030", "GB18030"},
                                                                 {"UTF-8", "GB18030"},
                                                                 {"BIG5", "Big5"},
                                                                 {"UHC", "CP949"},
                                                                 {"EUC-KR", "CP949"},
                                                                 {"TIS-620", "CP874"}};
    const std::string detected = detectedCodePage(words);
    const auto has = [&](std::string_view some) { return words.find_first_of(some) != std::string::npos; };
    std::string guess(westernCodePage);
    // A few accents tell little, so other Latin alphabets must show a letter that no Western word has.
    if (const auto other = otherScripts.find(detected);
        other != otherScripts.end() && high >= 4 && 2 * high >= letters) {
        guess = other->second;
    } else if ((detected == "WINDOWS-1250" || detected == "ISO-8859-2") && has("\x8D\x9D\x9E\x9F\xB3\xB9\xBF\xF2")) {
        guess = "Windows-1250";
    } else if (detected == "ISO-8859-9" && has("\xF0\xFD\xFE")) {
        guess = "Windows-1254";
    }
    return fromCodePage(bytes, guess) ? guess : std::string(westernCodePage);
}

std::optional<std::string> fromCodePage(std::string_view bytes, std::string_view codePage) {
    iconv_t opened = iconv_open("UTF-8", std::string(codePage).c_str());
    if (reinterpret_cast<std::intptr_t>(opened) == -1) {
        return std::nullopt;
    }
    const std::shared_ptr<void> closer(opened, iconv_close);
    std::string source(bytes);
    std::string text(4 * source.size() + 8, '\0');
    char* from = source.data();
    char* to = text.data();
    std::size_t left = source.size();
    std::size_t room = text.size();
    iconv(opened, &from, &left, &to, &room);
    iconv(opened, nullptr, nullptr, &to, &room); // a last letter may be waiting for an accent
    text.resize(text.size() - room);
    return left == 0 ? std::optional(std::move(text)) : std::nullopt;
}

} // namespace veloscope
