#include "core/io/files/text_file.h"

#include "core/data/limits.h"
#include "core/io/files/code_pages.h"
#include "core/io/files/text.h"
#include "core/io/files/text_encoding.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace veloscope {

TextBlocks::TextBlocks(const std::filesystem::path& file, Encoding encoding)
    : name_(fileName(file)), file_(std::make_shared<UnpackedFile>(file)), codePage_(std::move(encoding.name)),
      mostBytes_(file_->mostBytes()) {
    readMore();
    if (isWideText(pending_)) {
        while (readMore()) {
        }
        pending_ = decodeText(std::move(pending_));
    }
}

TextBlocks::TextBlocks(std::string name, std::string bytes)
    : name_(std::move(name)), mostBytes_(static_cast<double>(bytes.size())),
      pending_(isWideText(bytes) ? decodeText(std::move(bytes)) : std::move(bytes)) {}

bool TextBlocks::readMore() {
    if (!file_) {
        return false;
    }
    const auto wanted = static_cast<unsigned>(std::min(mostBytes_ + 1, 2e6));
    const std::size_t held = pending_.size();
    requireMemory(2 * static_cast<double>(held), "Reading " + name_);
    pending_.resize(held + wanted);
    const std::size_t got = file_->read(std::span(pending_).subspan(held));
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
    if (!isUtf8(block_)) {
        decodeBlock();
    }
    if (std::exchange(atStart_, false)) {
        block_ = decodeText(std::move(block_));
    }
    return block_;
}

void TextBlocks::decodeBlock() {
    usedCodePage_ = true;
    if (codePage_.empty()) {
        codePage_ = guessCodePage(block_);
    }
    auto decoded = codePage_ == westernCodePage ? asUtf8(std::move(block_)) : fromCodePage(block_, codePage_);
    if (!decoded) {
        throw Error(
            fmt::format("{} cannot be read as {}. Choose another encoding (--encoding), or save it as CSV UTF-8.",
                        name_, excerpt(codePage_)));
    }
    block_ = asUtf8(std::move(*decoded));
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

double TextBlocks::shareRead() const { return file_ ? file_->shareRead() : 1; }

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
