#pragma once

#include "core/data/progress.h"
#include "core/io/files/unpacked_file.h"

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace veloscope {

/// A text file, plain or packed and in any usual encoding, handed out as UTF-8 in blocks of whole lines.
class TextBlocks {
public:
    /// That of text that is not Unicode; without a name it is guessed.
    struct Encoding {
        std::string name;
    };

    explicit TextBlocks(const std::filesystem::path& file, Encoding encoding = {});
    /// Over the bytes of a file that are already in memory.
    TextBlocks(std::string name, std::string bytes);

    /// Empty at the end. It is valid until the next call.
    std::string_view next();
    /// All that next() has not yet handed out.
    std::string rest(const Progress& progress = {});

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] double shareRead() const;
    /// What the text so far was read as where it was not Unicode; empty if it all was.
    [[nodiscard]] std::string codePage() const { return usedCodePage_ ? codePage_ : std::string(); }
    /// The most text that a file of this size can hold.
    [[nodiscard]] double mostBytes() const { return mostBytes_; }

private:
    /// Adds to pending_; false at the end of the file.
    bool readMore();
    void decodeBlock();

    std::string name_;
    std::shared_ptr<UnpackedFile> file_;
    std::string codePage_;
    double mostBytes_ = 0;
    bool atStart_ = true;
    bool usedCodePage_ = false;
    std::string pending_;
    std::string block_;
};

/// Takes the first line off `text`, whatever its line ends are.
std::string_view takeLine(std::string_view& text);
/// The lines that are not blank, trimmed.
std::vector<std::string_view> linesOf(std::string_view text);

} // namespace veloscope
