#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace veloscope {

/// A value in an R file. Long vectors stay in the file until RFile fetches them, and code is only passed over.
/// Values point to each other, also in circles, and belong to their file's outline.
struct RValue {
    /// Pairlists and environments are lists too, and an S4 object has nothing but attributes.
    enum class Type : std::uint8_t { Null, Logical, Integer, Real, Text, List, Object, Symbol, Other };
    enum class Storage : std::uint8_t { Held, Sequence, Integers, Reals, Strings };

    struct Member {
        std::string name;
        const RValue* value = nullptr;
    };

    Type type = Type::Null;
    Storage storage = Storage::Held;
    std::int64_t length = 0;        ///< of a vector
    std::int64_t position = 0;      ///< of the first element among the unpacked bytes, if it stays in the file
    std::vector<double> numbers;    ///< NaN for NA. Of a sequence, the start and the step. R may keep text as numbers.
    std::vector<std::string> texts; ///< empty for NA
    std::vector<Member> members;
    std::vector<Member> attributes;

    // What is not there is a null value, so that look-ups can be chained.
    [[nodiscard]] const RValue& attribute(std::string_view name) const;
    [[nodiscard]] const RValue& member(std::string_view name) const;
    [[nodiscard]] const RValue& member(std::size_t place) const;

    [[nodiscard]] bool isNull() const { return type == Type::Null; }
    [[nodiscard]] bool isNumeric() const {
        return type == Type::Logical || type == Type::Integer || type == Type::Real;
    }
    [[nodiscard]] bool isVector() const { return isNumeric() || type == Type::Text; }
    [[nodiscard]] bool inherits(std::string_view className) const;
    /// The first of its classes; empty if it has none.
    [[nodiscard]] std::string className() const;
    /// An element of a short numeric vector; NaN if there is none.
    [[nodiscard]] double number(std::int64_t place) const;
};

const RValue& rNull();

} // namespace veloscope
