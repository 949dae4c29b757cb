#pragma once

#include "core/io/counts/sample.h"
#include "core/io/import/import.h"

namespace veloscope {

/// Checks the values, undoes a logarithm, settles the ambiguous counts, drops empty droplets and chooses names.
/// Adds the sample and what was decided to the report.
void finishSample(Sample& sample, const ImportOptions& options, ImportReport& report, const Progress& progress);

} // namespace veloscope
