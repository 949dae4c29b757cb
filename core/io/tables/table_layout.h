#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace veloscope {

/// How a table is laid out, found from its first rows.
struct TableLayout {
    char delimiter = ',';
    bool hasHeader = false;
    /// One name for each column, empty where there is none. R leaves out the one above its row names.
    std::vector<std::string> header;
    std::string_view body; ///< what follows any title and the header
    std::int64_t bodyLine = 1;
};

/// `delimiter` is 0 unless it is known.
TableLayout findLayout(std::string_view text, char delimiter = 0);

/// Whether this is what usually stands above cell names: "barcode", "Cell ID", nothing.
bool isNameHeading(std::string_view text);

} // namespace veloscope
