#pragma once

#include "core/data/progress.h"

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace veloscope {

/// A text file, plain or gzipped and in any usual encoding, handed out as UTF-8 in blocks of whole lines.
class TextBlocks {
public:
    explicit TextBlocks(const std::filesystem::path& file);
    /// Over the bytes of a file that are already in memory.
    TextBlocks(std::string name, std::string bytes);

    /// Empty at the end. It is valid until the next call.
    std::string_view next();
    /// All that next() has not yet handed out.
    std::string rest(const Progress& progress = {});

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] double shareRead() const;
    /// Some of the text so far was not Unicode, and was taken for Windows-1252.
    [[nodiscard]] bool guessedCodePage() const { return guessedCodePage_; }
    /// The most text that a file of this size can hold.
    [[nodiscard]] double mostBytes() const { return mostBytes_; }

private:
    /// Adds to pending_; false at the end of the file.
    bool readMore();

    std::string name_;
    std::shared_ptr<void> file_;
    double fileBytes_ = 0;
    double mostBytes_ = 0;
    bool atStart_ = true;
    bool guessedCodePage_ = false;
    std::string pending_;
    std::string block_;
};

/// The first bytes of a file, unpacked if it is gzipped; fewer or none if it cannot be read.
std::string fileStart(const std::filesystem::path& file, int bytes);

/// Takes the first line off `text`, whatever its line ends are.
std::string_view takeLine(std::string_view& text);
/// The lines that are not blank, trimmed.
std::vector<std::string_view> linesOf(std::string_view text);

} // namespace veloscope
