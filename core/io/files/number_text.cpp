#include "core/io/files/number_text.h"

#include "core/platform/from_chars.h"

#include <algorithm>
#include <array>
#include <string>

namespace veloscope {
namespace {

bool isDigit(char c) { return c >= '0' && c <= '9'; }

std::size_t leadingDigits(std::string_view text) { return std::ranges::find_if_not(text, isDigit) - text.begin(); }

std::optional<double> plainNumber(std::string_view text) {
    double value = 0;
    const auto [end, failure] = fromChars(text.data(), text.data() + text.size(), value);
    if (end != text.data() + text.size() || text.empty()) {
        return std::nullopt;
    }
    if (failure == std::errc::result_out_of_range && text.find('-', 1) != std::string_view::npos) {
        return 0.0; // a p-value too small for a double
    }
    return failure == std::errc() ? std::optional(value) : std::nullopt;
}

std::size_t groupMarkLength(std::string_view text, char decimalMark) {
    // No-break, narrow no-break and thin spaces, and the Swiss apostrophes.
    for (const std::string_view mark :
         {decimalMark == '.' ? "," : ".", " ", "\u00A0", "\u202F", "\u2009", "'", "\u2019"}) {
        if (text.starts_with(mark)) {
            return mark.size();
        }
    }
    return 0;
}

} // namespace

std::optional<double> parseNumber(std::string_view text, char decimalMark) {
    if (decimalMark == '.' || text.find('.') == std::string_view::npos) {
        if (const auto value = plainNumber(text)) {
            return value;
        }
    }
    constexpr std::size_t longest = 80;
    if (text.size() > longest) {
        return std::nullopt;
    }
    std::string plain;
    // Accountants' negatives. Without decimals, "(3)" and "8-" are more likely labels.
    const bool bracketed = text.starts_with('(') && text.ends_with(')');
    if ((bracketed || text.ends_with('-')) && text.find(decimalMark) != std::string_view::npos) {
        plain = "-";
        text = text.substr(bracketed ? 1 : 0, text.size() - (bracketed ? 2 : 1));
    }
    for (const std::string_view sign : {"-", "\u2212", "\u2013", "+"}) {
        if (plain.empty() && text.starts_with(sign)) {
            plain = sign == "+" ? "" : "-";
            text.remove_prefix(sign.size());
            break;
        }
    }
    const std::size_t first = leadingDigits(text);
    const bool mayGroup = first >= 1 && first <= 3 && text.front() != '0';
    plain += text.substr(0, first);
    text.remove_prefix(first);
    while (const std::size_t mark = mayGroup ? groupMarkLength(text, decimalMark) : 0) {
        if (leadingDigits(text.substr(mark)) != 3) {
            return std::nullopt;
        }
        plain += text.substr(mark, 3);
        text.remove_prefix(mark + 3);
    }
    if (text.starts_with(decimalMark)) {
        plain += '.';
        text.remove_prefix(1);
    }
    if (text.find_first_of(".,") != std::string_view::npos || text.starts_with('-')) {
        return std::nullopt;
    }
    return plainNumber(plain += text);
}

bool meansMissing(std::string_view text) {
    constexpr std::array<std::string_view, 9> words{"", "NA", "<NA>", "NaN", "nan", "N/A", "n/a", "#N/A", "#NV"};
    return std::ranges::find(words, text) != words.end();
}

bool meansMissingNumber(std::string_view text) {
    constexpr std::array<std::string_view, 13> words{"None", "null", "NULL",    "na",      "-",     "–",    "—",
                                                     ".",    "?",    "#DIV/0!", "#VALUE!", "#NUM!", "#REF!"};
    return meansMissing(text) || std::ranges::find(words, text) != words.end();
}

} // namespace veloscope
