#pragma once

#include <charconv>
#include <concepts>

namespace veloscope {

/// std::from_chars, which Apple's standard library has only for whole numbers.
std::from_chars_result fromChars(const char* first, const char* last, double& value,
                                 std::chars_format format = std::chars_format::general);

template <std::integral Whole> std::from_chars_result fromChars(const char* first, const char* last, Whole& value) {
    return std::from_chars(first, last, value);
}

} // namespace veloscope
