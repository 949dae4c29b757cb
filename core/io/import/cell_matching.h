#pragma once

#include "core/data/progress.h"

#include <map>
#include <span>
#include <string>
#include <vector>

namespace veloscope {

/// Names of cells, and the sample of each where that is known apart from the name.
struct NamedCells {
    std::span<const std::string> names;   ///< an empty name matches nothing
    std::span<const std::string> samples; ///< one for each name, or none
};

struct CellMatching {
    std::vector<int> rowOfCell; ///< -1 where there is none
    int matched = 0;
    std::vector<std::string> tags;             ///< every tag among the rows, unless exact names were used
    std::map<std::string, std::string> tagOf;  ///< by sample
    std::vector<std::string> undecidedSamples; ///< several tags fit these equally well
    int contested = 0;                         ///< cells left out because their barcode is in several places
};

/// Pairs cells with the rows of a table, a list or an object: by exact names or, if that pairs more, by sample and
/// barcode. A sample takes the tag in `chosenTags`, or one that names it, or the one whose barcodes it shares far
/// beyond chance. A cell that could be either of two rows gets neither, and no row serves two cells.
CellMatching matchCells(const NamedCells& cells, const NamedCells& rows,
                        const std::map<std::string, std::string>& chosenTags, const Progress& progress = {});

/// "organoid1." names organoid1, and "organoid16." does not.
bool namesSample(std::string_view tag, std::string_view sample);

} // namespace veloscope
