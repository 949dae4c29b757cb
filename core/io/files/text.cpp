#include "core/io/files/text.h"

#include "core/io/files/text_encoding.h"

#include <algorithm>

namespace veloscope {

std::string lowerCase(std::string_view text) {
    std::string lower(text);
    for (char& c : lower) {
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    }
    return lower;
}

std::string lettersOf(std::string_view text) {
    std::string letters = lowerCase(text);
    std::erase_if(letters, [](char c) { return c < 'a' || c > 'z'; });
    return letters;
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

bool mentionsAny(std::string_view text, std::initializer_list<std::string_view> words) {
    return std::ranges::any_of(words, [&](std::string_view word) { return text.find(word) != std::string_view::npos; });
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

} // namespace veloscope
