#pragma once

#include <optional>
#include <string_view>

namespace veloscope {

/// A number as people and spreadsheets write it, with `decimalMark` '.' or ','. The other mark, a space or an
/// apostrophe may group thousands.
std::optional<double> parseNumber(std::string_view text, char decimalMark);

/// Under either mark.
inline bool isNumber(std::string_view text) { return parseNumber(text, '.') || parseNumber(text, ','); }

/// Empty, or one of the ways in which R, pandas and spreadsheets write a missing value.
bool meansMissing(std::string_view text);
/// As meansMissing(), and also what could be a label in a column of text: "None", "-".
bool meansMissingNumber(std::string_view text);

} // namespace veloscope
