#pragma once

// The value of a setting or a flag called `name`, from its text. An Error names what is allowed.

#include "core/data/error.h"
#include "core/data/parse.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string_view>
#include <type_traits>

namespace veloscope {

template <class Number>
Number parseInRange(std::string_view text, std::string_view name, Number minimum, Number maximum) {
    if (const auto number = parseExactly<Number>(text); number && *number >= minimum && *number <= maximum) {
        return *number;
    }
    throw Error(fmt::format("\"{}\" is no value for {}. Give a {} from {} to {}.", text, name,
                            std::is_integral_v<Number> ? "whole number" : "number", minimum, maximum));
}

/// Its place among `choices`.
template <class Choices> int parseChoice(std::string_view text, std::string_view name, const Choices& choices) {
    const auto found = std::find(choices.begin(), choices.end(), text);
    if (found == choices.end()) {
        throw Error(fmt::format("\"{}\" is no value for {}. Choose {}.", text, name, fmt::join(choices, " or ")));
    }
    return static_cast<int>(found - choices.begin());
}

} // namespace veloscope
