#include "core/io/files/unpacked_file.h"

#include "core/io/files/decompressor.h"
#include "core/io/files/input_checks.h"
#include "core/io/files/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace veloscope {
namespace {

// Counts shrink a few hundred times at best. A small file may shrink further, as it is soon read.
constexpr double greatestRatio = 2000;
constexpr double alwaysAllowed = 256e6;
constexpr double neverAllowed = 256e9;

} // namespace

UnpackedFile::UnpackedFile(const std::filesystem::path& file) : name_(fileName(file)) {
    requireReadableFile(file);
    stream_.open(file, std::ios::binary);
    fileBytes_ = static_cast<std::int64_t>(std::filesystem::file_size(file));
    buffer_.resize(std::min<std::int64_t>(fileBytes_ + 1, 1 << 17));
    refill();
    decompressor_ = decompressorFor({waiting_.data(), waiting_.size()});
}

UnpackedFile::~UnpackedFile() = default;

bool UnpackedFile::refill() {
    stream_.read(buffer_.data(), std::ssize(buffer_));
    if (stream_.bad()) {
        throw Error(fmt::format("{} could not be read to its end. Check its disk, or copy it again.", name_));
    }
    waiting_ = std::span(buffer_).first(stream_.gcount());
    taken_ += stream_.gcount();
    return !waiting_.empty();
}

std::size_t UnpackedFile::read(std::span<char> bytes) {
    std::span<char> room = bytes;
    while (!room.empty()) {
        const bool more = !waiting_.empty() || refill();
        if (!decompressor_) {
            if (!more) {
                break;
            }
            const std::size_t count = std::min(room.size(), waiting_.size());
            std::copy_n(waiting_.begin(), count, room.begin());
            room = room.subspan(count);
            waiting_ = waiting_.subspan(count);
            continue;
        }
        // Parallel packers write several streams end to end, and tapes pad them with zeros.
        if (betweenStreams_) {
            if (!more || waiting_.front() == 0) {
                break;
            }
            decompressor_->restart();
        }
        const std::size_t before = room.size() + waiting_.size();
        const Decompressor::State state = decompressor_->unpack(waiting_, room);
        betweenStreams_ = state == Decompressor::State::Finished;
        const bool stuck = !betweenStreams_ && room.size() + waiting_.size() == before;
        if (stuck && !more) {
            refuseAsCutShort();
        }
        if (stuck || state == Decompressor::State::Damaged) {
            throw Error(fmt::format("{} is damaged. Copy or download it again.", name_));
        }
    }
    const std::size_t filled = bytes.size() - room.size();
    position_ += static_cast<std::int64_t>(filled);
    if (decompressor_) {
        requireBytes(0);
    }
    return filled;
}

void UnpackedFile::skip(std::int64_t count, const Progress& progress, std::string_view activity) {
    requireBytes(static_cast<double>(count));
    if (!decompressor_) {
        taken_ = position_ += count;
        waiting_ = {};
        stream_.clear();
        stream_.seekg(position_);
        return;
    }
    std::vector<char> scratch(std::min<std::int64_t>(count, 1 << 18));
    for (; count > 0; count -= std::ssize(scratch)) {
        progress.report(activity, shareRead());
        scratch.resize(std::min<std::int64_t>(count, std::ssize(scratch)));
        if (read(scratch) < scratch.size()) {
            refuseAsCutShort();
        }
    }
}

void UnpackedFile::requireBytes(double count) const {
    if (static_cast<double>(position_) + count <= mostBytes()) {
        return;
    }
    if (!decompressor_) {
        refuseAsCutShort();
    }
    throw Error(fmt::format("{} would unpack to more than {} MB, Veloscope's limit for a file of its size. If it is "
                            "cut short or damaged, copy it again; if not, save it without compression.",
                            name_, withCommas(static_cast<std::int64_t>(mostBytes() / 1e6))));
}

void UnpackedFile::refuseAsCutShort() const {
    throw Error(fmt::format("{} is cut short (truncated). Copy or download it again.", name_));
}

double UnpackedFile::shareRead() const {
    return static_cast<double>(taken_ - std::ssize(waiting_)) / std::max(static_cast<double>(fileBytes_), 1.0);
}

double UnpackedFile::mostBytes() const {
    const auto size = static_cast<double>(fileBytes_);
    return decompressor_ ? std::clamp(greatestRatio * size, alwaysAllowed, neverAllowed) : size;
}

std::string fileStart(const std::filesystem::path& file, int bytes) {
    std::string start;
    try {
        UnpackedFile opened(file);
        // In pieces, so that a file that is cut short still shows what it is.
        for (std::string piece(16, '\0'); !piece.empty() && std::ssize(start) < bytes; start += piece) {
            piece.resize(opened.read(piece));
        }
    } catch (const Error&) {
        return start; // reading it in earnest will say what is wrong
    }
    return start.substr(0, bytes);
}

} // namespace veloscope
