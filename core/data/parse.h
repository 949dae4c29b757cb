#pragma once

#include "core/platform/from_chars.h"

#include <optional>
#include <string_view>

namespace veloscope {

/// The number that is the whole of `text`, as a program writes it and whatever the locale; none if it is out of
/// range. A floating-point number may be infinite or NaN.
template <class Number> std::optional<Number> parseExactly(std::string_view text) {
    Number number{};
    const auto [end, failure] = fromChars(text.data(), text.data() + text.size(), number);
    return failure == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

} // namespace veloscope
