#pragma once

#include "core/io/counts/count_source.h"
#include "core/io/counts/sample.h"

namespace veloscope {

/// Fills a sample from the Matrix Market files of STARsolo, kb or alevin-fry, or from a pair of CSV matrices.
void readTextSample(const CountSource& source, const ImportOptions& options, Sample& sample, const Progress& progress);

} // namespace veloscope
