#pragma once

#include "core/data/dataset.h"

namespace veloscope {

CellSet unionOf(const CellSet& a, const CellSet& b);
CellSet unionOfAll(std::span<const CellSet> sets);
CellSet without(const CellSet& a, const CellSet& b);
CellSet intersectionOf(const CellSet& a, const CellSet& b);

} // namespace veloscope
