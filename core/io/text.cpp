#include "core/io/text.h"

#include <algorithm>
#include <array>
#include <optional>
#include <unordered_map>

namespace veloscope {
namespace {

using namespace std::string_view_literals;

constexpr char32_t replacementCharacter = 0xFFFD;

struct WideEncoding {
    std::size_t width = 2;
    bool bigEndian = false;
};

std::optional<WideEncoding> wideEncoding(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
        return WideEncoding{4, bytes[0] == 0};
    }
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
        return WideEncoding{2, bytes[0] == '\xFE'};
    }
    // Without a mark, UTF-16 shows in the zero half of each ASCII character.
    const std::size_t pairs = std::min<std::size_t>(bytes.size() / 2, 200);
    std::array<std::size_t, 2> zeros{};
    for (std::size_t i = 0; i < 2 * pairs; ++i) {
        zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
    }
    if (2 * std::max(zeros[0], zeros[1]) > pairs && std::min(zeros[0], zeros[1]) == 0) {
        return WideEncoding{2, zeros[0] > 0};
    }
    return std::nullopt;
}

std::string fromWide(std::string_view bytes, WideEncoding encoding) {
    const auto unit = [&](std::size_t place) {
        char32_t value = 0;
        for (std::size_t k = 0; k < encoding.width; ++k) {
            const std::size_t byte = encoding.bigEndian ? k : encoding.width - 1 - k;
            value = value << 8U | static_cast<unsigned char>(bytes[place * encoding.width + byte]);
        }
        return value;
    };
    std::string text;
    const std::size_t units = bytes.size() / encoding.width;
    for (std::size_t i = 0; i < units; ++i) {
        char32_t character = unit(i);
        if (character >> 10U == 0x36 && i + 1 < units && unit(i + 1) >> 10U == 0x37) { // a surrogate pair
            character = 0x10000 + ((character & 0x3FFU) << 10U) + (unit(++i) & 0x3FFU);
        }
        appendUtf8(text, character);
    }
    return text;
}

/// The length of the UTF-8 character that the text starts with; 0 if it is not one.
std::size_t characterLength(std::string_view text) {
    constexpr std::array<char32_t, 4> smallest{0, 0x80, 0x800, 0x10000};
    const unsigned lead = static_cast<unsigned char>(text.front());
    if (lead < 0x80) {
        return 1;
    }
    const unsigned following = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    if (lead < 0xC2 || lead > 0xF4 || following >= text.size()) {
        return 0;
    }
    char32_t character = lead & (0x3FU >> following);
    for (unsigned k = 1; k <= following; ++k) {
        const unsigned byte = static_cast<unsigned char>(text[k]);
        if (byte >> 6U != 2) {
            return 0;
        }
        character = character << 6U | (byte & 0x3FU);
    }
    return character < smallest[following] || character > 0x10FFFF || character >> 11U == 0x1B ? 0 : following + 1;
}

} // namespace

std::string lowerCase(std::string_view text) {
    std::string lower(text);
    for (char& c : lower) {
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    }
    return lower;
}

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view noBreakSpace = "\xC2\xA0";
    const auto isBlank = [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; };
    while (!text.empty() && (isBlank(text.front()) || text.starts_with(noBreakSpace))) {
        text.remove_prefix(isBlank(text.front()) ? 1 : 2);
    }
    while (!text.empty() && (isBlank(text.back()) || text.ends_with(noBreakSpace))) {
        text.remove_suffix(isBlank(text.back()) ? 1 : 2);
    }
    return text;
}

bool isUtf8(std::string_view text) {
    for (std::size_t i = 0; i < text.size();) {
        const std::size_t length = static_cast<unsigned char>(text[i]) < 0x80 ? 1 : characterLength(text.substr(i));
        if (length == 0) {
            return false;
        }
        i += length;
    }
    return true;
}

void appendUtf8(std::string& text, char32_t character) {
    if (character > 0x10FFFF || character >> 11U == 0x1B) {
        character = replacementCharacter;
    }
    constexpr std::array<char32_t, 4> leads{0, 0xC0, 0xE0, 0xF0};
    const int following = character < 0x80 ? 0 : character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
    text += static_cast<char>(leads[following] | character >> (6 * following));
    for (int k = following - 1; k >= 0; --k) {
        text += static_cast<char>(0x80U | (character >> (6 * k) & 0x3FU));
    }
}

std::string asUtf8(std::string text) {
    if (isUtf8(text)) {
        return text;
    }
    // Where Windows-1252 differs from Latin-1: bytes 0x80 to 0x9F.
    constexpr std::u16string_view extras = u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
    static_assert(extras.size() == 32);
    std::string decoded;
    // Byte by byte, so that one stray byte does not garble the rest of a UTF-8 file.
    for (std::string_view rest = text; !rest.empty();) {
        const std::size_t length = characterLength(rest);
        const unsigned char byte = rest.front();
        if (length == 0) {
            appendUtf8(decoded, byte < 0xA0 ? extras[byte - 0x80] : byte);
        }
        decoded += rest.substr(0, length);
        rest.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return decoded;
}

bool isWideText(std::string_view start) { return wideEncoding(start).has_value(); }

std::string decodeText(std::string bytes) {
    if (const auto encoding = wideEncoding(bytes)) {
        bytes = fromWide(bytes, *encoding);
    }
    constexpr std::string_view mark = "\xEF\xBB\xBF";
    std::size_t start = 0;
    while (std::string_view(bytes).substr(start).starts_with(mark)) {
        start += mark.size();
    }
    bytes.erase(0, start);
    return asUtf8(std::move(bytes));
}

std::string pathText(const std::filesystem::path& path) {
    const std::u8string text = path.u8string();
    return asUtf8({text.begin(), text.end()});
}

std::string fileName(const std::filesystem::path& path) {
    return pathText(path.has_filename() ? path.filename() : path.parent_path().filename());
}

std::string withCommas(std::int64_t number) {
    std::string digits = std::to_string(number);
    for (auto place = std::ssize(digits) - 3; place > (number < 0 ? 1 : 0); place -= 3) {
        digits.insert(digits.begin() + place, ',');
    }
    return digits;
}

std::string counted(std::int64_t number, std::string_view noun) {
    return withCommas(number).append(" ").append(noun).append(number == 1 ? "" : "s");
}

std::string excerpt(std::string_view text) {
    constexpr std::size_t longest = 60;
    std::string shown = "\"";
    for (const unsigned char c : asUtf8(std::string(text.substr(0, 1000)))) {
        if (shown.size() > longest && c >> 6U != 2) {
            shown += "…";
            break;
        }
        shown += c < ' ' ? ' ' : static_cast<char>(c);
    }
    return shown + '"';
}

std::string listed(std::span<const std::string> items, int most) {
    std::string list;
    for (int i = 0; i < std::min<std::int64_t>(std::ssize(items), most); ++i) {
        list.append(i == 0 ? "" : ", ").append(items[i]);
    }
    if (std::ssize(items) > most) {
        list.append(" and ").append(withCommas(std::ssize(items) - most)).append(" more");
    }
    return list;
}

std::vector<std::string> makeUnique(std::vector<std::string>& names) {
    std::unordered_map<std::string_view, int> lastSuffix(names.size());
    std::vector<std::size_t> repeats;
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (!lastSuffix.emplace(names[i], 0).second) {
            repeats.push_back(i);
        }
    }
    std::vector<std::string> repeated;
    for (const std::size_t i : repeats) {
        const std::string name = names[i];
        int& suffix = lastSuffix.at(name);
        if (suffix == 0) {
            repeated.push_back(name);
        }
        do {
            names[i] = name + '-' + std::to_string(++suffix);
        } while (!lastSuffix.emplace(names[i], 0).second);
    }
    return repeated;
}

} // namespace veloscope
