#pragma once

// A row for each sample, with its condition, replicate and batch. They live in the cell columns of those names.

#include "core/data/dataset.h"

#include <array>

namespace veloscope {

inline constexpr std::array<std::string_view, 3> sampleFields{"condition", "replicate", "batch"};
/// Stands where a sample's cells differ among themselves. As long as it does, they keep their own values.
inline constexpr std::string_view severalValues = "(several)";

struct SampleSheet {
    struct Row {
        std::string sample;
        int cells = 0;
        std::array<std::string, sampleFields.size()> values{};

        bool operator==(const Row&) const = default;
    };

    std::string column; ///< the one that names the samples
    std::vector<Row> rows;

    bool operator==(const SampleSheet&) const = default;
};

/// "sample", or else one that is named like it; empty if there is none.
std::string sampleColumnOf(const Dataset& data);

/// Throws an Error if the cells have no samples.
SampleSheet sampleSheetOf(const Dataset& data);

/// Reads a table with a heading, and the samples in its first column. Throws an Error for one that is not in the sheet.
void fillByName(SampleSheet& sheet, std::string_view text);

/// What was copied from a spreadsheet: by name if its first column has samples, else as a block from that place on.
void pasteInto(SampleSheet& sheet, std::string_view text, int row, int field);

/// Writes the columns that the sheet changes.
void applySampleSheet(const SampleSheet& sheet, Dataset& data);

} // namespace veloscope
