#pragma once

#include "core/io/rdata/r_outline.h"

#include <functional>
#include <memory>
#include <span>

namespace veloscope {

/// An .rds or .RData file. R writes the names of a list after its elements, so it takes one pass to learn what the
/// file holds and another to read the vectors that are wanted. Ask for all of them, then fetch().
class RFile {
public:
    /// Gets the numbers a piece at a time, in order. NA is NaN.
    using NumberSink = std::function<void(std::span<const double>)>;

    RFile(const std::filesystem::path& file, const Progress& progress);

    [[nodiscard]] const RValue& root() const { return *outline_->root; }
    [[nodiscard]] const std::string& name() const { return name_; }

    void askForNumbers(const RValue& vector, NumberSink sink);
    /// `numbers` and `texts` must stay where they are until fetch().
    void askForNumbers(const RValue& vector, std::vector<double>& numbers);
    /// Numbers become text, and what is no vector gives none.
    void askForTexts(const RValue& vector, std::vector<std::string>& texts);
    void fetch(const Progress& progress);

    /// Throws "FILE is damaged: `problem`. …".
    [[noreturn]] void fail(std::string_view problem) const;

private:
    struct Request {
        const RValue* vector = nullptr;
        NumberSink sink;
        std::vector<std::string>* texts = nullptr; ///< for strings, in place of the sink
    };

    std::filesystem::path file_;
    std::string name_;
    std::shared_ptr<const ROutline> outline_;
    std::vector<Request> requests_;
};

} // namespace veloscope
