#pragma once

#include "core/data/progress.h"

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace veloscope {

class Decompressor;

/// The bytes of a file from its start on, unpacked if it is gzip, bzip2, xz or zstd. Damage throws an Error.
class UnpackedFile {
public:
    explicit UnpackedFile(const std::filesystem::path& file);
    ~UnpackedFile();
    UnpackedFile(const UnpackedFile&) = delete;
    UnpackedFile& operator=(const UnpackedFile&) = delete;

    /// How many bytes it filled: all of them, unless the file ends.
    std::size_t read(std::span<char> bytes);
    /// Passes over bytes, and reports the share read as `activity`.
    void skip(std::int64_t count, const Progress& progress, std::string_view activity);
    /// Throws if the file cannot, or may not, hold `count` more bytes.
    void requireBytes(double count) const;
    [[noreturn]] void refuseAsCutShort() const;

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] bool isPacked() const { return decompressor_ != nullptr; }
    [[nodiscard]] double shareRead() const;
    /// Its size or, if it is packed, the most that it may unpack to.
    [[nodiscard]] double mostBytes() const;

private:
    bool refill();

    std::string name_;
    std::ifstream stream_;
    std::int64_t fileBytes_ = 0;
    std::int64_t taken_ = 0;    ///< from the disk
    std::int64_t position_ = 0; ///< in the unpacked bytes
    std::vector<char> buffer_;
    std::span<char> waiting_; ///< the part of buffer_ that is not yet used
    std::unique_ptr<Decompressor> decompressor_;
    bool betweenStreams_ = false;
};

/// The first bytes of a file, unpacked; fewer or none if it cannot be read.
std::string fileStart(const std::filesystem::path& file, int bytes);

} // namespace veloscope
