#include "core/io/tables/records.h"

#include "core/io/files/text.h"
#include "core/io/files/text_file.h"

#include <algorithm>

namespace veloscope {

void RecordReader::skipSpaces() {
    while (!text_.empty() && text_.front() == ' ') {
        text_.remove_prefix(1);
    }
}

void RecordReader::readQuoted(std::string& field) {
    text_.remove_prefix(1);
    while (true) {
        const std::size_t quote = text_.find('"');
        field += text_.substr(0, quote);
        quoteLeftOpen_ = quote == std::string_view::npos;
        text_.remove_prefix(quoteLeftOpen_ ? text_.size() : quote + 1);
        if (!text_.starts_with('"')) {
            break;
        }
        field += '"';
        text_.remove_prefix(1);
    }
    std::erase(field, '\r');
    nextLine_ += std::ranges::count(field, '\n');
    field = std::string(trimmed(field));
}

void RecordReader::readField(std::string& field) {
    field.clear();
    skipSpaces();
    if (text_.starts_with("=\"")) { // keeps a spreadsheet from taking text for a number
        text_.remove_prefix(1);
    }
    const bool quoted = text_.starts_with('"');
    if (quoted) {
        readQuoted(field);
    }
    std::size_t end = 0;
    while (end < text_.size() && text_[end] != delimiter_ && text_[end] != '\n' && text_[end] != '\r') {
        ++end;
    }
    const std::string_view bare = text_.substr(0, end);
    text_.remove_prefix(end);
    if (!quoted) {
        field = trimmed(bare);
    } else if (!trimmed(bare).empty()) {
        strayQuote_ = true;
        field = std::string(trimmed(field + std::string(bare)));
    }
}

bool RecordReader::next(std::vector<std::string>& fields) {
    while (!text_.empty()) {
        line_ = nextLine_;
        strayQuote_ = false;
        std::size_t count = 0;
        bool anything = false;
        for (bool more = true; more;) {
            if (count == fields.size()) {
                fields.emplace_back();
            }
            readField(fields[count]);
            anything |= !fields[count++].empty();
            more = text_.starts_with(delimiter_);
            text_.remove_prefix(more ? 1 : 0);
            if (more && delimiter_ == ' ') {
                skipSpaces();
                more = !text_.empty() && text_.front() != '\n' && text_.front() != '\r';
            }
        }
        takeLine(text_);
        ++nextLine_;
        fields.resize(count);
        if (anything) {
            return true;
        }
    }
    return false;
}

} // namespace veloscope
