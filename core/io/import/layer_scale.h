#pragma once

#include "core/io/import/import.h"

namespace veloscope {

/// Whether a layer of finite, positive values holds counts, counts scaled cell by cell, or log(1 + x) of either.
LayerScale detectScale(const Counts& layer, const Progress& progress);

/// Replaces log(1 + x) by x. The logarithm is natural unless the values show base 2.
void undoLogarithm(Counts& layer, const Progress& progress);

} // namespace veloscope
