#include "core/io/rdata/r_value.h"

#include <algorithm>
#include <limits>

namespace veloscope {
namespace {

const RValue& valueNamed(const std::vector<RValue::Member>& members, std::string_view name) {
    const auto found = std::ranges::find(members, name, &RValue::Member::name);
    return found == members.end() ? rNull() : *found->value;
}

} // namespace

const RValue& rNull() {
    static const RValue null;
    return null;
}

const RValue& RValue::attribute(std::string_view name) const { return valueNamed(attributes, name); }
const RValue& RValue::member(std::string_view name) const { return valueNamed(members, name); }
const RValue& RValue::member(std::size_t place) const {
    return place < members.size() ? *members[place].value : rNull();
}

bool RValue::inherits(std::string_view className) const {
    return std::ranges::count(attribute("class").texts, className) > 0;
}

std::string RValue::className() const {
    const std::vector<std::string>& classes = attribute("class").texts;
    return classes.empty() ? std::string() : classes.front();
}

double RValue::number(std::int64_t place) const {
    if (storage == Storage::Sequence && place < length) {
        return numbers[0] + static_cast<double>(place) * numbers[1];
    }
    return storage == Storage::Held && place < std::ssize(numbers) ? numbers[place]
                                                                   : std::numeric_limits<double>::quiet_NaN();
}

} // namespace veloscope
