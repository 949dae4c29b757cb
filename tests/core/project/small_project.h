#pragma once

#include "core/project/project.h"
#include "tests/core/io/scratch.h"

namespace veloscope::test {

/// A finished analysis with everything that is awkward to save: cells set aside, genes not analysed, every kind
/// of column, names that clash with ours or that HDF5 cannot hold, and sets, settings and a view off their defaults.
Project awkwardProject();

/// Five named cells with a few columns, and no results.
Project fiveCells();

} // namespace veloscope::test
