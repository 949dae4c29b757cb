// The columns and data frames of anndata_elements.h.

#include "core/data/name_lists.h"
#include "core/io/anndata/elements.h"
#include "core/io/files/input_checks.h"
#include "core/io/files/text.h"
#include "core/io/files/text_encoding.h"
#include "core/io/tables/columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace veloscope {
namespace {

/// R writes some vectors as one-column matrices.
bool isVector(const Hdf5Node& node) {
    return !node.shape().empty() && node.size() == node.shape()[0] &&
           (node.isNumeric() || node.type() == Hdf5Node::Type::Text);
}

std::optional<Column> plainColumn(const Hdf5Node& node, std::string name, const Progress& progress) {
    if (!isVector(node)) {
        return std::nullopt;
    }
    if (!node.isNumeric()) {
        return textColumn(std::move(name), node.strings(progress));
    }
    Column column = realColumn(std::move(name), node.numbers<double>(progress));
    if (node.type() == Hdf5Node::Type::Integer &&
        std::ranges::any_of(column.numbers, [](double number) { return std::abs(number) >= 0x1p53; })) {
        return textColumn(std::move(column.name), node.digits());
    }
    if (node.type() != Hdf5Node::Type::Real) {
        column.kind = node.type() == Hdf5Node::Type::Boolean ? Column::Kind::Boolean : Column::Kind::Integer;
    }
    return column;
}

bool isFlagged(const Hdf5Node& node, const std::string& attribute) {
    const auto flag = node.attribute(attribute);
    return flag && flag->isNumeric() && flag->size() == 1 && flag->number() != 0;
}

/// Text from a plain or nullable array, which is all that categories can be.
std::vector<std::string> uncodedStrings(const Hdf5Node& element, const Progress& progress) {
    const Hdf5Node values = element.isGroup() ? element.at("values") : element;
    if (values.size() == 0 && !values.isGroup()) {
        return {};
    }
    if (values.isNumeric() && !isVector(values)) {
        values.fail("is not a list");
    }
    std::vector<std::string> texts =
        values.isNumeric() ? columnTexts(*plainColumn(values, "", progress)) : values.strings(progress);
    if (const auto maskNode = element.find("mask")) {
        const auto mask = maskNode->numbers<std::int32_t>(progress);
        if (mask.size() != texts.size()) {
            element.fail("has a mask of another length than its values");
        }
        for (std::size_t row = 0; row < mask.size(); ++row) {
            if (mask[row] != 0) {
                texts[row].clear();
            }
        }
    }
    return texts;
}

Column codedColumn(const Hdf5Node& codes, const Hdf5Node& categories, std::string name, const Progress& progress) {
    Column column{std::move(name), Column::Kind::Categorical};
    column.categories = uncodedStrings(categories, progress);
    makeUnique(column.categories);
    column.codes = codes.numbers<std::int32_t>(progress);
    for (std::int32_t& code : column.codes) {
        if (code == std::numeric_limits<std::int32_t>::min()) { // R's NA
            code = -1;
        }
        if (code < -1 || code >= std::ssize(column.categories)) {
            codes.fail(fmt::format("has the category code {}, but {} categories", code, column.categories.size()));
        }
    }
    return column;
}

std::optional<Column> nullableColumn(const Hdf5Node& element, std::string name, const Progress& progress) {
    const Hdf5Node values = element.at("values");
    auto column = plainColumn(values, name, progress);
    if (column && !column->isNumeric()) {
        return textColumn(std::move(name), uncodedStrings(element, progress));
    }
    if (column) {
        const auto mask = element.at("mask").numbers<std::int32_t>(progress);
        if (mask.size() != column->numbers.size()) {
            element.fail("has a mask of another length than its values");
        }
        for (std::size_t row = 0; row < mask.size(); ++row) {
            if (mask[row] != 0) {
                column->numbers[row] = std::numeric_limits<double>::quiet_NaN();
            }
        }
    }
    return column;
}

/// What an element claims, found without reading it; -1 if it is no column.
std::int64_t claimedRows(const Hdf5Node& element) {
    std::optional<Hdf5Node> values = element;
    if (element.isGroup()) {
        values = element.find("codes") ? element.find("codes") : element.find("values");
    }
    return values && isVector(*values) ? values->size() : -1;
}

/// anndata 0.7 points to a column's categories by a reference, and always keeps them in this group.
std::optional<Column> readFrameColumn(const Hdf5Node& frame, const std::string& name, const Progress& progress) {
    const Hdf5Node node = frame.at(name);
    if (const auto categories =
            frame.isGroup() && !node.isGroup() ? frame.find("__categories/" + name) : std::nullopt) {
        Column column = codedColumn(node, *categories, asUtf8(name), progress);
        column.ordered = isFlagged(*categories, "ordered");
        return column;
    }
    return readColumn(node, asUtf8(name), progress);
}

/// By its index, or else its first column.
std::int64_t rowsOfFrame(const Hdf5Node& frame) {
    if (!frame.isGroup() && frame.type() != Hdf5Node::Type::Compound) {
        frame.fail("is not a table");
    }
    const std::string index = indexKeyOf(frame);
    const std::vector<std::string> names = columnKeysOf(frame);
    const std::string& first = index.empty() && !names.empty() ? names.front() : index;
    const std::int64_t rows = first.empty() ? 0 : claimedRows(frame.at(first));
    if (rows < 0) {
        frame.fail("has no readable row names");
    }
    return rows;
}

} // namespace

std::string indexKeyOf(const Hdf5Node& frame) {
    if (!frame.isGroup()) {
        const auto fields = frame.members();
        return fields.empty() ? std::string() : fields.front();
    }
    // Converters from Seurat leave out the attribute.
    for (const std::string& name : {frame.textAttribute("_index"), std::string("_index"), std::string("index")}) {
        if (frame.find(name)) {
            return name;
        }
    }
    return {};
}

std::vector<std::string> columnKeysOf(const Hdf5Node& frame) {
    const std::string index = indexKeyOf(frame);
    const auto order = frame.attribute("column-order");
    std::vector<std::string> names = order ? order->strings() : frame.members();
    std::erase_if(names, [&](const std::string& name) { return name == index || name == "__categories"; });
    return names;
}

std::vector<std::string> readStrings(const Hdf5Node& element, const Progress& progress) {
    if (const auto codes = element.find("codes")) {
        return columnTexts(codedColumn(*codes, element.at("categories"), "", progress));
    }
    return uncodedStrings(element, progress);
}

std::optional<Column> readColumn(const Hdf5Node& element, std::string name, const Progress& progress) {
    if (!element.isGroup()) {
        return plainColumn(element, std::move(name), progress);
    }
    if (const auto codes = element.find("codes")) {
        Column column = codedColumn(*codes, element.at("categories"), std::move(name), progress);
        column.ordered = isFlagged(element, "ordered");
        return column;
    }
    if (element.find("values") && element.find("mask")) {
        return nullableColumn(element, std::move(name), progress);
    }
    return std::nullopt;
}

std::vector<std::string> readRowNames(const Hdf5Node& frame, const Progress& progress) {
    const std::int64_t rows = rowsOfFrame(frame);
    const std::string index = indexKeyOf(frame);
    std::vector<std::string> names;
    if (index.empty()) {
        for (std::int64_t row = 0; row < rows; ++row) {
            names.push_back(std::to_string(row));
        }
    } else if (frame.isGroup() && frame.find("__categories/" + index)) {
        names = columnTexts(readFrameColumn(frame, index, progress).value_or(Column()));
    } else {
        names = readStrings(frame.at(index), progress);
    }
    if (std::ssize(names) != rows) {
        frame.fail("has no readable row names");
    }
    return names;
}

DataFrame readDataFrame(const Hdf5Node& element, std::int64_t mostRows, std::string_view rowNoun,
                        const Progress& progress) {
    const std::int64_t rows = rowsOfFrame(element);
    requireWithinLimit(element.fileName(), rows, mostRows, rowNoun);
    DataFrame frame;
    frame.index = readRowNames(element, progress);
    for (const std::string& name : columnKeysOf(element)) {
        const auto node = element.find(name);
        const std::int64_t length = node ? claimedRows(*node) : -1;
        if (length >= 0 && length != rows) {
            node->fail(fmt::format("has {} for {}", counted(length, "value"), counted(rows, rowNoun)));
        }
        auto column = length < 0 ? std::nullopt : readFrameColumn(element, name, progress);
        if (column && findNamed(frame.columns, column->name) == nullptr) {
            frame.columns.push_back(std::move(*column));
        } else {
            frame.skipped.push_back(asUtf8(name));
        }
    }
    return frame;
}

} // namespace veloscope
