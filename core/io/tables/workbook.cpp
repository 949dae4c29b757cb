// Sheets become CSV, so that titles, headers and types are found as in any other table.

#include "core/io/tables/workbook.h"

#include "core/data/limits.h"
#include "core/data/parse.h"
#include "core/io/files/text.h"
#include "core/io/files/text_encoding.h"
#include "core/io/tables/zipped_xml.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <map>
#include <set>

namespace veloscope {
namespace {

constexpr int mostSheetRows = 1 << 20; // a spreadsheet's own limits
constexpr int mostSheetColumns = 1 << 14;
constexpr std::size_t mostSheets = 200;

struct Relation {
    std::string type;
    std::string part;
};

/// What all sheets refer to.
struct WorkbookLists {
    std::vector<std::string> strings;
    std::vector<bool> styleIsDate;
    bool from1904 = false;
};

/// By id, the parts that `part` refers to.
std::map<std::string, Relation> relationsOf(const ZippedXml& archive, const std::string& part,
                                            const Progress& progress) {
    const std::string folder = part.substr(0, part.rfind('/') + 1);
    std::map<std::string, Relation> relations;
    const auto open = [&](const XmlTag& tag) {
        const std::string target(tag.attribute("Target"));
        const std::string_view type = tag.attribute("Type");
        relations[std::string(tag.attribute("Id"))] = {std::string(type.substr(type.rfind('/') + 1)),
                                                       target.starts_with('/') ? target.substr(1) : folder + target};
    };
    archive.read(folder + "_rels/" + part.substr(folder.size()) + ".rels", {open}, progress);
    return relations;
}

std::string partOfType(const std::map<std::string, Relation>& relations, std::string_view type) {
    const auto found = std::ranges::find(relations, type, [](const auto& entry) { return entry.second.type; });
    return found == relations.end() ? std::string() : found->second.part;
}

/// Collects the runs of a string, without the reading aids of Japanese.
class RichText {
public:
    void open(std::string_view name) { inReadingAid_ |= name == "rPh"; }
    void close(std::string_view name, std::string_view text) {
        inReadingAid_ &= name != "rPh";
        // "_x000D_" stands for a character that XML cannot hold.
        while (name == "t" && !inReadingAid_ && !text.empty()) {
            std::uint32_t code = 0;
            if (text.size() >= 7 && text.starts_with("_x") && text[6] == '_' &&
                std::from_chars(text.data() + 2, text.data() + 6, code, 16).ptr == text.data() + 6) {
                appendUtf8(text_, code == 0 ? ' ' : code);
                text.remove_prefix(7);
            } else {
                text_ += text.front();
                text.remove_prefix(1);
            }
        }
    }
    std::string take() { return std::exchange(text_, {}); }

private:
    std::string text_;
    bool inReadingAid_ = false;
};

std::vector<std::string> sharedStrings(const ZippedXml& archive, const std::string& part, const Progress& progress) {
    std::vector<std::string> strings;
    RichText rich;
    const auto close = [&](std::string_view name, const std::string& text) {
        rich.close(name, text);
        if (name == "si") {
            if (strings.size() == strings.capacity()) {
                requireMemory(128 * static_cast<double>(strings.size()), "Reading the workbook");
            }
            strings.push_back(rich.take());
        }
    };
    archive.read(part, {[&](const XmlTag& tag) { rich.open(tag.name); }, close}, progress);
    return strings;
}

/// A day or a year outside quotes and brackets: "d-mmm", but not `0 "days"` or "[Red]0".
bool showsDate(std::string_view format) {
    char closing = 0;
    for (std::size_t i = 0; i < format.size(); ++i) {
        const char c = format[i];
        if (closing != 0) {
            closing = c == closing ? '\0' : closing;
        } else if (c == '"' || c == '[') {
            closing = c == '[' ? ']' : c;
        } else if (c == '\\') {
            ++i;
        } else if (c == 'd' || c == 'y' || c == 'D' || c == 'Y') {
            return true;
        }
    }
    return false;
}

std::vector<bool> dateStyles(const ZippedXml& archive, const std::string& part, const Progress& progress) {
    std::set<int> dateFormats{14, 15, 16, 17, 22}; // built in
    std::vector<bool> isDate;
    bool ofCells = false;
    const auto open = [&](const XmlTag& tag) {
        const int format = parseExactly<int>(tag.attribute("numFmtId")).value_or(0);
        ofCells |= tag.name == "cellXfs";
        if (tag.name == "numFmt" && showsDate(tag.attribute("formatCode"))) {
            dateFormats.insert(format);
        } else if (tag.name == "xf" && ofCells) {
            isDate.push_back(dateFormats.contains(format));
        }
    };
    archive.read(part, {open, [&](std::string_view name, const std::string&) { ofCells &= name != "cellXfs"; }},
                 progress);
    return isDate;
}

std::string dateText(double serial, bool from1904) {
    using namespace std::chrono;
    const auto minute = static_cast<std::int64_t>(std::round(serial * 1440));
    const sys_days start = from1904 ? sys_days(1904y / January / 1) : sys_days(1899y / December / 30);
    const year_month_day day = start + days(minute / 1440);
    const std::string date = fmt::format("{}-{:02}-{:02}", static_cast<int>(day.year()),
                                         static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()));
    return minute % 1440 == 0 ? date : fmt::format("{} {:02}:{:02}", date, minute % 1440 / 60, minute % 60);
}

class SheetReader {
public:
    SheetReader(const ZippedXml& archive, const WorkbookLists& lists) : archive_(archive), lists_(lists) {}

    void open(const XmlTag& tag) {
        rich_.open(tag.name);
        if (tag.name == "row") {
            const int row = parseExactly<int>(tag.attribute("r")).value_or(row_ + 1);
            requireInOrder(row > row_ && row <= mostSheetRows);
            row_ = row;
            column_ = 0;
        } else if (tag.name == "c") {
            int column = 0;
            for (const char letter : tag.attribute("r").substr(0, 4)) {
                column = letter >= 'A' && letter <= 'Z' ? 26 * column + letter - 'A' + 1 : column;
            }
            column = column == 0 ? column_ + 1 : column;
            requireInOrder(row_ > 0 && column > column_ && column <= mostSheetColumns);
            column_ = column;
            type_ = tag.attribute("t");
            const auto style = parseExactly<std::size_t>(tag.attribute("s"));
            isDate_ = style && *style < lists_.styleIsDate.size() && lists_.styleIsDate[*style];
        }
    }

    void close(std::string_view name, const std::string& text) {
        rich_.close(name, text);
        if (name == "v" && !text.empty()) {
            add(valueText(text));
        } else if (name == "is") {
            add(rich_.take());
        }
    }

    /// Every line has all its fields, as when a spreadsheet saves CSV. Empty columns are left out.
    [[nodiscard]] std::string csv() const {
        const std::vector<int> used(columns_.begin(), columns_.end());
        std::string text;
        for (auto cell = cells_.begin(); cell != cells_.end();) {
            const int row = cell->row;
            text.append(row - (cell == cells_.begin() ? 0 : (cell - 1)->row) - 1, '\n');
            for (const int column : used) {
                for (; cell != cells_.end() && cell->row == row && cell->column == column; ++cell) {
                    text += cell->field;
                }
                text += column == used.back() ? '\n' : ',';
            }
        }
        return text;
    }

    /// Of the CSV.
    [[nodiscard]] double bytes() const { return bytes_ + static_cast<double>(columns_.size()) * usedRows_; }

private:
    struct Cell {
        int row;
        int column;
        std::string field;
    };

    void requireInOrder(bool holds) const {
        if (!holds) {
            archive_.refuse("is damaged: its cells are out of order");
        }
    }

    [[nodiscard]] std::string valueText(const std::string& value) const {
        if (type_ == "s") {
            const auto place = parseExactly<std::size_t>(value);
            if (!place || *place >= lists_.strings.size()) {
                archive_.refuse("is damaged: a cell's text is missing");
            }
            return lists_.strings[*place];
        }
        if (type_ == "b" || type_ == "e") {
            return type_ == "e" ? "NA" : value == "0" ? "FALSE" : "TRUE";
        }
        const auto number = type_.empty() || type_ == "n" ? parseExactly<double>(value) : std::nullopt;
        if (!number) {
            return value;
        }
        constexpr double lastDay = 3e6;
        return isDate_ && *number >= 1 && *number < lastDay ? dateText(*number, lists_.from1904)
                                                            : fmt::format("{}", *number);
    }

    void add(std::string_view text) {
        if (trimmed(text).empty()) {
            return;
        }
        requireInOrder(column_ > 0);
        std::string field = "\"";
        for (const char letter : text) {
            field.append(letter == '"' ? 2 : 1, letter);
        }
        // One long string may be shared by many cells, and a few far cells make a wide table.
        bytes_ += static_cast<double>(field.size());
        usedRows_ += cells_.empty() || cells_.back().row != row_ ? 1 : 0;
        columns_.insert(column_);
        if (bytes() > maxXmlBytes) {
            archive_.refuse("has a sheet of more than 2 GB, Veloscope's limit");
        }
        if (const double needed = 3 * bytes() + 80 * static_cast<double>(cells_.size()); needed > 2 * checked_) {
            requireMemory(checked_ = needed, "Reading the workbook");
        }
        cells_.push_back({row_, column_, field + '"'});
    }

    const ZippedXml& archive_;
    const WorkbookLists& lists_;
    RichText rich_;
    std::vector<Cell> cells_;
    std::set<int> columns_;
    double bytes_ = 0;
    double checked_ = 0;
    int usedRows_ = 0;
    int row_ = 0;
    int column_ = 0;
    std::string type_;
    bool isDate_ = false;
};

} // namespace

std::vector<Sheet> readWorkbook(const std::filesystem::path& file, const Progress& progress) {
    const ZippedXml archive(file);
    const std::string main = partOfType(relationsOf(archive, "", progress), "officeDocument");
    const std::map<std::string, Relation> relations = relationsOf(archive, main, progress);
    WorkbookLists lists{sharedStrings(archive, partOfType(relations, "sharedStrings"), progress),
                        dateStyles(archive, partOfType(relations, "styles"), progress)};
    std::vector<std::pair<std::string, std::string>> namesAndParts;
    std::set<std::string> parts;
    const auto open = [&](const XmlTag& tag) {
        const auto relation = relations.find(std::string(tag.attribute("id")));
        const std::string_view state = tag.attribute("state");
        if (tag.name == "workbookPr") {
            lists.from1904 = tag.attribute("date1904") == "1" || tag.attribute("date1904") == "true";
        } else if (tag.name == "sheet" && relation != relations.end() && (state.empty() || state == "visible") &&
                   parts.insert(lowerCase(relation->second.part)).second) {
            namesAndParts.emplace_back(tag.attribute("name"), relation->second.part);
        }
    };
    archive.read(main, {open}, progress);
    if (namesAndParts.size() > mostSheets) {
        archive.refuse(fmt::format("has more than {} sheets, Veloscope's limit", mostSheets));
    }
    std::vector<Sheet> sheets;
    for (const auto& [name, part] : namesAndParts) {
        SheetReader reader(archive, lists);
        archive.read(part,
                     {[&](const XmlTag& tag) { reader.open(tag); },
                      [&](std::string_view tag, const std::string& text) { reader.close(tag, text); }},
                     progress);
        if (reader.bytes() > 0) {
            sheets.push_back({name, reader.csv()});
        }
    }
    if (sheets.empty()) {
        archive.refuse("has no sheet with anything in it");
    }
    return sheets;
}

} // namespace veloscope
