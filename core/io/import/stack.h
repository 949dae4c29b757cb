#pragma once

#include "core/io/counts/sample.h"
#include "core/io/import/import.h"

namespace veloscope {

/// One data set from finished samples, with unique names. Several are stacked on the genes that they share and get
/// a `sample` column; a barcode that is in two of them is two cells.
Dataset stackSamples(std::vector<Sample> samples, ImportReport& report, const Progress& progress);

/// The sample of each of its cells.
Column originOf(const Sample& sample);

} // namespace veloscope
