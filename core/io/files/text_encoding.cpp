#include "core/io/files/text_encoding.h"

#include <algorithm>
#include <array>
#include <optional>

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

} // namespace veloscope
