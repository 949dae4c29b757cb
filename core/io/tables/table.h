#pragma once

#include "core/data/dataset.h"
#include "core/data/progress.h"

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace veloscope {

/// A CSV or TSV table as text.
class Table {
public:
    /// `text` is UTF-8, and `name` is the file's, for messages. `delimiter` is 0 unless it is known.
    Table(std::string_view text, const std::string& name, const Progress& progress = {}, char delimiter = 0);

    [[nodiscard]] int rows() const { return static_cast<int>(lines_.size()); }
    [[nodiscard]] int columns() const { return static_cast<int>(header_.size()); }
    /// Empty where a column has none.
    [[nodiscard]] const std::string& heading(int column) const { return header_[column]; }
    [[nodiscard]] std::string_view at(int row, int column) const;
    /// The last line has too few fields and no line end.
    [[nodiscard]] bool endsMidRow() const { return endsMidRow_; }

    /// A column's given rows (-1: missing) as numbers, Booleans or text, by what those rows hold. What had to be
    /// assumed is added to `notes`.
    [[nodiscard]] Column typedColumn(int column, std::span<const int> rows, std::vector<std::string>& notes) const;

private:
    [[nodiscard]] char decimalMarkOfTable() const;

    std::vector<std::string> header_;
    std::string fields_;            ///< end to end, row by row
    std::vector<std::size_t> ends_; ///< of each field
    std::vector<std::int64_t> lines_;
    bool endsMidRow_ = false;
    char delimiter_ = ',';
    char decimalMark_ = 0; ///< 0 if no column shows it
};

/// The names in a list with one a line, or in the first column of a table. A heading such as "barcode" is left out.
std::vector<std::string> parseNameList(std::string_view text);

} // namespace veloscope
