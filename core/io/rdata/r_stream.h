#pragma once

#include "core/io/files/unpacked_file.h"

#include <span>
#include <string>
#include <vector>

namespace veloscope {

/// Whether unpacked bytes start as those of saveRDS() or save() do.
bool startsRData(std::string_view start);

/// The numbers and strings of R's binary serialisation, versions 2 and 3, from the end of the header on.
class RStream {
public:
    RStream(const std::filesystem::path& file, const Progress& progress, std::string_view activity);

    [[nodiscard]] const std::string& name() const { return file_.name(); }
    [[nodiscard]] std::int64_t position() const { return position_; }

    std::int32_t integer();
    /// Of a vector whose elements take at least `bytesEach`, checked against what the file can hold.
    std::int64_t length(int bytesEach);
    // NA becomes NaN.
    void integers(std::span<double> values);
    void reals(std::span<double> values);
    /// One element of a character vector, as UTF-8; empty for NA.
    std::string string();
    void skipString();
    void skip(std::int64_t bytes);
    /// Reads to the end, where a packed file has its checksum.
    void finish();

    [[noreturn]] void fail(std::string_view problem) const;

private:
    /// The next bytes, which must be fewer than the buffer holds.
    const char* take(std::size_t count);
    std::string bytes(std::int32_t count);
    std::int32_t stringLength(std::int32_t flags);
    template <class Word> Word wordAt(const char* bytes) const;

    UnpackedFile file_;
    const Progress& progress_;
    std::string_view activity_;
    std::vector<char> buffer_;
    std::span<char> waiting_;
    std::int64_t position_ = 0;
    bool bigEndian_ = true;
    std::string nativeEncoding_; ///< of the computer that wrote it
};

} // namespace veloscope
