#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace veloscope {

/// Splits delimited text into records of trimmed fields, with RFC 4180's quotes. Empty records are skipped. A
/// space as the delimiter stands for any run of spaces.
class RecordReader {
public:
    RecordReader(std::string_view text, char delimiter, std::int64_t firstLine = 1)
        : text_(text), delimiter_(delimiter), nextLine_(firstLine) {}

    /// False at the end. The strings of `fields` are reused from call to call.
    bool next(std::vector<std::string>& fields);

    /// Where the last record began.
    [[nodiscard]] std::int64_t line() const { return line_; }
    [[nodiscard]] std::int64_t nextLine() const { return nextLine_; }
    [[nodiscard]] std::string_view rest() const { return text_; }
    /// The last record opened a quote that ran to the end of the text.
    [[nodiscard]] bool quoteLeftOpen() const { return quoteLeftOpen_; }
    /// The last record had text after a closing quote, as happens under the wrong delimiter.
    [[nodiscard]] bool strayQuote() const { return strayQuote_; }

private:
    void readField(std::string& field);
    void readQuoted(std::string& field);
    void skipSpaces();

    std::string_view text_;
    char delimiter_;
    std::int64_t line_ = 0;
    std::int64_t nextLine_;
    bool quoteLeftOpen_ = false;
    bool strayQuote_ = false;
};

} // namespace veloscope
