#pragma once

#include "core/io/import/import.h"

namespace veloscope {

/// What was done to counts, or to counts scaled cell by cell: nothing, log(1 + x) in some base, or that twice.
enum class Logarithm : std::uint8_t { None, Natural, BaseTwo, BaseTen, Twice };

struct FoundScale {
    LayerScale scale = LayerScale::Raw;
    /// Those that a good share of the cells show, the commonest first. Several, if samples were joined after
    /// different treatment.
    std::vector<Logarithm> logarithms{Logarithm::None};
    bool partlyRaw = false; ///< of normalised counts: many cells were left as they are
};

/// Judges a layer of finite, positive values.
FoundScale detectScale(const Counts& layer, const Progress& progress);

/// Replaces log(1 + x) by x, in each cell by whichever of `logarithms` fits it. Returns how many cells were changed.
int undoLogarithms(Counts& layer, std::span<const Logarithm> logarithms, const Progress& progress);

/// "base-10 logarithms".
std::string logarithmsText(std::span<const Logarithm> logarithms);

} // namespace veloscope
