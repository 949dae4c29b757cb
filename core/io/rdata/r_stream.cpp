#include "core/io/rdata/r_stream.h"

#include "core/data/limits.h"
#include "core/io/files/code_pages.h"
#include "core/io/files/text_encoding.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>

namespace veloscope {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t streamBufferBytes = 1U << 16U;

bool startsWorkspace(std::string_view start) { return start.size() > 4 && start.starts_with("RD") && start[4] == '\n'; }

} // namespace

bool startsRData(std::string_view start) {
    start.remove_prefix(startsWorkspace(start) ? 5 : 0);
    return std::ranges::any_of(
        std::array{"X\n\0\0\0"sv, "B\n\2\0\0"sv, "B\n\3\0\0"sv, "A\n2\n1"sv, "A\n3\n1"sv, "A\n2\n2"sv, "A\n3\n2"sv},
        [&](std::string_view mark) { return start.starts_with(mark); });
}

RStream::RStream(const std::filesystem::path& file, const Progress& progress, std::string_view activity)
    : file_(file), progress_(progress), activity_(activity), buffer_(streamBufferBytes) {
    std::string format = bytes(2);
    if (format == "RD") {
        format = bytes(5).substr(3);
    }
    if (format == "A\n") {
        throw Error(fmt::format("{} was saved by R as text (ascii = TRUE), which Veloscope cannot read. Save it again "
                                "with saveRDS(object, \"object.rds\").",
                                name()));
    }
    if (format != "X\n" && format != "B\n") {
        fail("it does not start as the files of saveRDS() and save() do");
    }
    bigEndian_ = format == "X\n";
    const std::int32_t version = integer();
    if (version != 2 && version != 3) {
        throw Error(fmt::format("{} is in version {} of R's file format, and Veloscope reads 2 and 3. Save it again "
                                "with saveRDS(object, \"object.rds\", version = 3).",
                                name(), version));
    }
    skip(8); // the versions of R that wrote it and that can read it
    if (version == 3) {
        const std::int32_t letters = integer();
        if (letters < 0 || letters > 63) {
            fail("its header names no encoding");
        }
        nativeEncoding_ = bytes(letters);
    }
}

const char* RStream::take(std::size_t count) {
    if (waiting_.size() < count) {
        progress_.report(activity_, file_.shareRead());
        const std::size_t held = waiting_.size();
        std::ranges::copy(waiting_, buffer_.begin());
        waiting_ = std::span(buffer_).first(held + file_.read(std::span(buffer_).subspan(held)));
        if (waiting_.size() < count) {
            file_.refuseAsCutShort();
        }
    }
    const char* start = waiting_.data();
    waiting_ = waiting_.subspan(count);
    position_ += static_cast<std::int64_t>(count);
    return start;
}

template <class Word> Word RStream::wordAt(const char* bytes) const {
    std::array<char, sizeof(Word)> copy{};
    std::memcpy(copy.data(), bytes, sizeof(Word));
    if (bigEndian_ != (std::endian::native == std::endian::big)) {
        std::ranges::reverse(copy);
    }
    return std::bit_cast<Word>(copy);
}

std::int32_t RStream::integer() { return wordAt<std::int32_t>(take(4)); }

std::int64_t RStream::length(int bytesEach) {
    std::int64_t count = integer();
    if (count == -1) { // a long vector
        const std::int64_t high = integer();
        count = high * (std::int64_t{1} << 32U) + static_cast<std::uint32_t>(integer());
    }
    if (count < 0) {
        fail("a vector has a negative length");
    }
    file_.requireBytes(static_cast<double>(count) * bytesEach - static_cast<double>(waiting_.size()));
    return count;
}

void RStream::integers(std::span<double> values) {
    for (double& value : values) {
        const std::int32_t number = integer();
        value = number == std::numeric_limits<std::int32_t>::min() ? std::numeric_limits<double>::quiet_NaN() : number;
    }
}

void RStream::reals(std::span<double> values) {
    for (double& value : values) {
        value = wordAt<double>(take(8));
    }
}

std::string RStream::bytes(std::int32_t count) {
    requireMemory(count, "Reading " + name());
    std::string text;
    while (std::ssize(text) < count) {
        const std::size_t piece = std::min(count - text.size(), streamBufferBytes);
        text.append(take(piece), piece);
    }
    return text;
}

std::int32_t RStream::stringLength(std::int32_t flags) {
    constexpr unsigned stringCode = 9;
    const std::int32_t count = integer();
    if ((static_cast<unsigned>(flags) & 0xFFU) != stringCode || count < -1) {
        fail("something else stands where text should be");
    }
    file_.requireBytes(count - static_cast<double>(waiting_.size()));
    return std::max(count, 0);
}

std::string RStream::string() {
    const std::int32_t flags = integer();
    std::string text = bytes(stringLength(flags));
    std::erase(text, '\0');
    constexpr unsigned latin1Flag = 1U << 14U;
    const bool latin1 = (static_cast<unsigned>(flags) & latin1Flag) != 0;
    if (!latin1 && isUtf8(text)) {
        return text;
    }
    return asUtf8(fromCodePage(text, latin1 ? westernCodePage : nativeEncoding_).value_or(text));
}

void RStream::skipString() { skip(stringLength(integer())); }

void RStream::skip(std::int64_t bytes) {
    const std::int64_t held = std::min<std::int64_t>(bytes, std::ssize(waiting_));
    waiting_ = waiting_.subspan(held);
    if (bytes > held) {
        file_.skip(bytes - held, progress_, activity_);
    }
    position_ += bytes;
}

void RStream::finish() {
    while (file_.isPacked() && file_.read(buffer_) > 0) {
        progress_.throwIfCancelled();
    }
    waiting_ = {};
}

void RStream::fail(std::string_view problem) const {
    throw Error(fmt::format("{} is damaged: {}. Copy it again, or save it again from R.", name(), problem));
}

} // namespace veloscope
