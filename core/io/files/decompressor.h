#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

namespace veloscope {

/// zlib, bzip2, xz and zstd behind one call.
class Decompressor {
public:
    enum class State : std::uint8_t { Going, Finished, Damaged };

    Decompressor() = default;
    Decompressor(const Decompressor&) = delete;
    Decompressor& operator=(const Decompressor&) = delete;
    virtual ~Decompressor() = default;

    /// Takes what it uses off the front of `packed`, and what it fills off the front of `room`.
    virtual State unpack(std::span<char>& packed, std::span<char>& room) = 0;
    /// For another stream after a finished one.
    virtual void restart() = 0;
};

/// For a file that starts so; null if it is not packed.
std::unique_ptr<Decompressor> decompressorFor(std::string_view start);

} // namespace veloscope
