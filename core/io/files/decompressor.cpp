#include "core/io/files/decompressor.h"

#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <new>

namespace veloscope {
namespace {

using State = Decompressor::State;

/// Three of the libraries give their streams the same four fields.
template <class Stream, class Call>
auto stepStream(Stream& stream, std::span<char>& packed, std::span<char>& room, Call call) {
    const std::size_t offered = std::min<std::size_t>(room.size(), 1U << 30U);
    stream.next_in = reinterpret_cast<decltype(stream.next_in)>(packed.data());
    stream.avail_in = static_cast<unsigned>(packed.size());
    stream.next_out = reinterpret_cast<decltype(stream.next_out)>(room.data());
    stream.avail_out = static_cast<unsigned>(offered);
    const auto status = call();
    packed = packed.last(stream.avail_in);
    room = room.subspan(offered - stream.avail_out);
    return status;
}

void requireStarted(bool started) {
    if (!started) {
        throw std::bad_alloc();
    }
}

class Gzip final : public Decompressor {
public:
    Gzip() { requireStarted(inflateInit2(&stream_, 16 + MAX_WBITS) == Z_OK); }
    ~Gzip() override { inflateEnd(&stream_); }
    void restart() override { inflateReset(&stream_); }
    State unpack(std::span<char>& packed, std::span<char>& room) override {
        const int status = stepStream(stream_, packed, room, [&] { return inflate(&stream_, Z_NO_FLUSH); });
        return status == Z_STREAM_END                    ? State::Finished
               : status == Z_OK || status == Z_BUF_ERROR ? State::Going
                                                         : State::Damaged;
    }

private:
    z_stream stream_{};
};

class Bzip2 final : public Decompressor {
public:
    Bzip2() { start(); }
    ~Bzip2() override { BZ2_bzDecompressEnd(&stream_); }
    void restart() override {
        BZ2_bzDecompressEnd(&stream_);
        start();
    }
    State unpack(std::span<char>& packed, std::span<char>& room) override {
        const int status = stepStream(stream_, packed, room, [&] { return BZ2_bzDecompress(&stream_); });
        return status == BZ_STREAM_END ? State::Finished : status == BZ_OK ? State::Going : State::Damaged;
    }

private:
    void start() { requireStarted(BZ2_bzDecompressInit(&stream_, 0, 0) == BZ_OK); }

    bz_stream stream_{};
};

class Xz final : public Decompressor {
public:
    Xz() { start(); }
    ~Xz() override { lzma_end(&stream_); }
    void restart() override { start(); }
    State unpack(std::span<char>& packed, std::span<char>& room) override {
        const lzma_ret status = stepStream(stream_, packed, room, [&] { return lzma_code(&stream_, LZMA_RUN); });
        return status == LZMA_STREAM_END                       ? State::Finished
               : status == LZMA_OK || status == LZMA_BUF_ERROR ? State::Going
                                                               : State::Damaged;
    }

private:
    void start() {
        constexpr std::uint64_t mostMemory = 1U << 28U; // xz -9 needs a quarter of this
        requireStarted(lzma_stream_decoder(&stream_, mostMemory, 0) == LZMA_OK);
    }

    lzma_stream stream_{};
};

class Zstd final : public Decompressor {
public:
    Zstd() { requireStarted(stream_ != nullptr); }
    ~Zstd() override { ZSTD_freeDStream(stream_); }
    void restart() override { ZSTD_initDStream(stream_); }
    State unpack(std::span<char>& packed, std::span<char>& room) override {
        ZSTD_inBuffer in{packed.data(), packed.size(), 0};
        ZSTD_outBuffer out{room.data(), room.size(), 0};
        const std::size_t status = ZSTD_decompressStream(stream_, &out, &in);
        packed = packed.subspan(in.pos);
        room = room.subspan(out.pos);
        return ZSTD_isError(status) != 0 ? State::Damaged : status == 0 ? State::Finished : State::Going;
    }

private:
    ZSTD_DStream* stream_ = ZSTD_createDStream();
};

} // namespace

std::unique_ptr<Decompressor> decompressorFor(std::string_view start) {
    if (start.starts_with("\x1F\x8B")) {
        return std::make_unique<Gzip>();
    }
    if (start.starts_with("BZh") && start.size() > 4 && start.substr(4).starts_with("1AY&SY")) {
        return std::make_unique<Bzip2>();
    }
    if (start.starts_with("\xFD\x37zXZ")) {
        return std::make_unique<Xz>();
    }
    return start.starts_with("\x28\xB5\x2F\xFD") ? std::make_unique<Zstd>() : nullptr;
}

} // namespace veloscope
