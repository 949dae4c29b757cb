#pragma once

#include <string>
#include <string_view>

namespace veloscope {

/// A cell's name in two parts: "E15:AAACCTGAGx" is the barcode AAACCTGAG with the tag "E15:x".
struct CellName {
    std::string barcode; ///< whole, never shortened; the parts of a split-pool barcode are joined
    std::string tag;     ///< what stands before and after it
};

/// A name without nucleotides is split at "sample:", if it has that.
CellName splitCellName(std::string_view name);

/// Whether the name has a run of nucleotides long enough to be a barcode.
bool hasBarcode(std::string_view name);

} // namespace veloscope
