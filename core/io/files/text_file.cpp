#include "core/io/files/text_file.h"

#include "core/data/limits.h"
#include "core/io/files/input_checks.h"
#include "core/io/files/text.h"
#include "core/io/files/text_encoding.h"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <utility>

namespace veloscope {
namespace {

/// zlib reads plain files too.
std::shared_ptr<void> openWithZlib(const std::filesystem::path& file) {
#ifdef _WIN32
    gzFile opened = gzopen_w(file.c_str(), "rb");
#else
    gzFile opened = gzopen(file.c_str(), "rb");
#endif
    return opened == nullptr ? nullptr : std::shared_ptr<void>(opened, gzclose);
}

gzFile asGz(const std::shared_ptr<void>& file) { return static_cast<gzFile>(file.get()); }

} // namespace

TextBlocks::TextBlocks(const std::filesystem::path& file) : name_(fileName(file)) {
    requireReadableFile(file);
    fileBytes_ = static_cast<double>(std::filesystem::file_size(file));
    file_ = openWithZlib(file);
    if (!file_) {
        throw Error(fmt::format("{} cannot be opened. Close any program that is using it.", pathText(file)));
    }
    constexpr unsigned bufferBytes = 1U << 17U;
    constexpr double greatestDeflation = 1032;
    gzbuffer(asGz(file_), bufferBytes);
    mostBytes_ = fileBytes_ * (gzdirect(asGz(file_)) != 0 ? 1 : greatestDeflation);
    readMore();
    if (isWideText(pending_)) {
        while (readMore()) {
        }
        pending_ = decodeText(std::move(pending_));
    }
}

TextBlocks::TextBlocks(std::string name, std::string bytes)
    : name_(std::move(name)), mostBytes_(static_cast<double>(bytes.size())), pending_(decodeText(std::move(bytes))) {}

bool TextBlocks::readMore() {
    if (!file_) {
        return false;
    }
    const auto wanted = static_cast<unsigned>(std::min(mostBytes_ + 1, 2e6));
    const std::size_t held = pending_.size();
    requireMemory(2 * static_cast<double>(held), "Reading " + name_);
    pending_.resize(held + wanted);
    const int got = gzread(asGz(file_), pending_.data() + held, wanted);
    int status = Z_OK;
    gzerror(asGz(file_), &status);
    if (got < 0 || status != Z_OK) {
        throw Error(fmt::format("{} is {}. Copy or download it again.", name_,
                                status == Z_BUF_ERROR ? "cut short (truncated)" : "damaged"));
    }
    pending_.resize(held + got);
    if (got == 0) {
        file_.reset();
    }
    return got > 0;
}

std::string_view TextBlocks::next() {
    // Enough lines at once to tell a title from a header, however long they are.
    constexpr int fewestLines = 8;
    std::size_t searched = 0;
    std::int64_t lineEnds = 0;
    while (lineEnds < fewestLines && readMore()) {
        for (; searched < pending_.size() && lineEnds < fewestLines; ++searched) {
            lineEnds += pending_[searched] == '\n' || pending_[searched] == '\r' ? 1 : 0;
        }
    }
    std::size_t end = pending_.size();
    if (file_) {
        // A final \r may be half of a line end.
        end = pending_.find_last_of("\r\n", end - (pending_.back() == '\r' ? 2 : 1)) + 1;
    }
    block_.assign(pending_, 0, end);
    pending_.erase(0, end);
    if (block_.find('\0') != std::string::npos) {
        throw Error(fmt::format(
            "{} has zero bytes in it, so it is damaged or not a text file. Copy it again, or save it as CSV.", name_));
    }
    const bool unicode = isUtf8(block_);
    guessedCodePage_ |= !unicode;
    if (std::exchange(atStart_, false) || !unicode) {
        block_ = decodeText(std::move(block_));
    }
    return block_;
}

std::string TextBlocks::rest(const Progress& progress) {
    std::string text;
    for (std::string_view block = next(); !block.empty(); block = next()) {
        progress.throwIfCancelled();
        requireMemory(2 * static_cast<double>(text.size()), "Reading " + name_);
        text += block;
    }
    return text;
}

double TextBlocks::shareRead() const {
    return file_ ? std::min(static_cast<double>(gzoffset(asGz(file_))) / std::max(fileBytes_, 1.0), 1.0) : 1;
}

std::string fileStart(const std::filesystem::path& file, int bytes) {
    std::error_code ignored;
    const auto opened = std::filesystem::is_regular_file(file, ignored) ? openWithZlib(file) : nullptr;
    std::string start(bytes, '\0');
    start.resize(opened ? std::max(gzread(asGz(opened), start.data(), bytes), 0) : 0);
    return start;
}

std::string_view takeLine(std::string_view& text) {
    std::size_t end = 0;
    while (end < text.size() && text[end] != '\n' && text[end] != '\r') {
        ++end;
    }
    const std::string_view line = text.substr(0, end);
    text.remove_prefix(end);
    text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(text.size(), 1));
    return line;
}

std::vector<std::string_view> linesOf(std::string_view text) {
    requireMemory(32 * static_cast<double>(std::ranges::count(text, '\n')), "Reading a list of names");
    std::vector<std::string_view> lines;
    while (!text.empty()) {
        if (const std::string_view line = trimmed(takeLine(text)); !line.empty()) {
            lines.push_back(line);
        }
    }
    return lines;
}

} // namespace veloscope
