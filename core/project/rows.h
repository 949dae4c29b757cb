#pragma once

#include "core/project/csv.h"

#include <array>
#include <variant>

namespace veloscope {

/// A table that is filled row by row.
class Rows {
public:
    using Value = std::variant<double, int, bool, std::string>;

    Rows(std::initializer_list<const char*> headings) {
        for (const char* heading : headings) {
            columns_.push_back(realColumn(heading, {}));
        }
    }

    void add(std::initializer_list<Value> values) {
        constexpr std::array kinds{Column::Kind::Real, Column::Kind::Integer, Column::Kind::Boolean,
                                   Column::Kind::Text};
        for (auto column = columns_.begin(); const Value& value : values) {
            column->kind = kinds[value.index()];
            std::visit(
                [&]<class T>(const T& held) {
                    if constexpr (std::is_same_v<T, std::string>) {
                        column->codes.push_back(static_cast<int>(column->categories.size()));
                        column->categories.push_back(held);
                    } else {
                        column->numbers.push_back(held);
                    }
                },
                value);
            ++column;
        }
    }

    void write(const std::filesystem::path& file) const { writeCsv(file, columns_); }

private:
    std::vector<Column> columns_;
};

} // namespace veloscope
