#pragma once

#include "core/io/counts/sample.h"
#include "core/io/import/import.h"

namespace veloscope {

/// Adds a sample, as it is stored, to those read so far. It becomes part of one of them if the two files are one
/// sample: each holds a single cell, or they hold the same cells and count different genes. If it only repeats one,
/// the report warns, and of two from the same file the fuller is kept.
void addOrJoin(std::vector<Sample>& samples, Sample sample, ImportReport& report, const Progress& progress);

} // namespace veloscope
