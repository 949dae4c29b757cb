#pragma once

#include "core/preprocess/prepare.h"

#include <array>

namespace veloscope {

/// Of human and mouse, by their symbols.
inline constexpr std::array<std::string_view, 3> geneGroups{"cell-cycle", "ribosomal", "mitochondrial"};

struct GeneMatch {
    std::vector<int> genes; ///< places in the Dataset, ascending
    std::vector<std::string> unknown;
};

/// Each word is a group or a gene, in any case. A gene is known by its name and by any text in its columns.
GeneMatch genesNamed(const Dataset& data, std::span<const std::string> words);

/// The largest share that cell-cycle genes have in one of the first two components. `factors` normalise the cells.
double cycleShareOfComponents(const PreparedCells& cells, std::span<const float> factors);

} // namespace veloscope
