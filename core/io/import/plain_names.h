#pragma once

// Cell names without nucleotides: wells (K17), counters (CELL257_N2), split-pool numbers (17_06_65), plain numbers.
// Nothing shows where such a name ends and its sample begins, except the other list.

#include "core/data/barcodes.h"
#include "core/io/import/cell_matching.h"

#include <array>

namespace veloscope {

/// What to do first with the words that may name the sample. Strip takes off what all names of a sample start or end
/// with. Rotate puts a first word last, so that P1_A01 finds A01-P1.
enum class SampleWords : std::uint8_t { Keep, Strip, Rotate };

/// Looks for each name of `bare` inside those of `tagged`, word for word, and splits both lists by that; empty if
/// too few are found. Punctuation, case and leading zeros do not count.
std::array<std::vector<CellName>, 2> splitPlainNames(const NamedCells& bare, const NamedCells& tagged,
                                                     SampleWords treatment, const Progress& progress);

/// Whether the text around two such names speaks of different samples, as "plate1_" and "plate2_" do.
bool tagsConflict(std::string_view sample, std::string_view tag, std::string_view otherTag);

/// Whether the names are whole numbers so small that they may only count the rows of a table with `rows` rows.
bool areSmallNumbers(std::span<const std::string> names, std::size_t rows);

} // namespace veloscope
