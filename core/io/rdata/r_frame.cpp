#include "core/io/rdata/r_frame.h"

#include "core/io/tables/columns.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// R allows levels that are NA or empty, which are missing here.
Column factorColumn(const RFile& file, std::span<const double> codes, std::span<const std::string> levels) {
    Column column = textColumn("", levels);
    column.kind = Column::Kind::Categorical;
    const std::vector<std::int32_t> codeOfLevel = std::exchange(column.codes, {});
    for (const double code : codes) {
        if (code < 1 || code > static_cast<double>(levels.size())) {
            file.fail("a factor has a value outside its levels");
        }
        column.codes.push_back(std::isnan(code) ? -1 : codeOfLevel[static_cast<std::size_t>(code) - 1]);
    }
    return column;
}

} // namespace

const RValue& rFrameColumns(const RValue& frame) {
    return frame.inherits("data.frame") ? frame : frame.attribute("listData");
}

const RValue& rFrameRowNames(const RValue& frame) {
    const RValue& names = frame.attribute(frame.inherits("data.frame") ? "row.names" : "rownames");
    // Plain row numbers are stored as NA and their count.
    return names.isNumeric() && std::isnan(names.number(0)) && names.length == 2 ? rNull() : names;
}

std::int64_t rFrameRows(const RValue& frame) {
    if (const RValue& names = rFrameRowNames(frame); names.isVector()) {
        return names.length;
    }
    const double rows = frame.inherits("data.frame") ? std::abs(frame.attribute("row.names").number(1))
                                                     : frame.attribute("nrows").number(0);
    return rows >= 0 && rows < 1e15 ? static_cast<std::int64_t>(rows) : -1;
}

bool RColumns::ask(const std::string& name, const RValue& vector) {
    // bit64 keeps its integers in the bits of doubles.
    if (!vector.isVector() || vector.length != rows_ || vector.inherits("integer64")) {
        return false;
    }
    Pending& column = pending_.emplace_back(Pending{name, &vector, {}, {}});
    if (vector.isNumeric()) {
        file_.askForNumbers(vector, column.numbers);
    }
    file_.askForTexts(vector.isNumeric() ? vector.attribute("levels") : vector, column.texts);
    return true;
}

std::vector<Column> RColumns::take() {
    std::vector<Column> columns;
    for (; !pending_.empty(); pending_.pop_front()) {
        Pending& read = pending_.front();
        const RValue& vector = *read.vector;
        Column column;
        if (vector.type == RValue::Type::Text) {
            column = textColumn("", read.texts);
        } else if (vector.inherits("factor")) {
            column = factorColumn(file_, read.numbers, read.texts);
            column.ordered = vector.inherits("ordered");
        } else {
            column.numbers = std::move(read.numbers);
            column.kind = vector.type == RValue::Type::Logical   ? Column::Kind::Boolean
                          : vector.type == RValue::Type::Integer ? Column::Kind::Integer
                                                                 : Column::Kind::Real;
        }
        column.name = freeName(columns, read.name.empty() ? "V" + std::to_string(columns.size() + 1) : read.name);
        columns.push_back(std::move(column));
    }
    return columns;
}

} // namespace veloscope
