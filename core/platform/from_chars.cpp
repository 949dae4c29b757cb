#include "core/platform/from_chars.h"

#ifndef __cpp_lib_to_chars
#include <fast_float/fast_float.h>
#endif

namespace veloscope {

std::from_chars_result fromChars(const char* first, const char* last, double& value, std::chars_format format) {
#ifdef __cpp_lib_to_chars
    return std::from_chars(first, last, value, format);
#else
    using Format = fast_float::chars_format;
    double parsed = 0; // unlike the standard's, it also writes a number that is out of range
    const auto [end, failure] = fast_float::from_chars(
        first, last, parsed, format == std::chars_format::fixed ? Format::fixed : Format::general);
    value = failure == std::errc() ? parsed : value;
    return {end, failure};
#endif
}

} // namespace veloscope
