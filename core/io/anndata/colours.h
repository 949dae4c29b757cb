#pragma once

#include "core/io/hdf5/node.h"

namespace veloscope {

/// The first `count` colours of a `COLUMN_colors`, or none if it has fewer. Matplotlib's own notations (rows of RGB
/// or RGBA, "C3", "tab:red", "r", "0.5", "#f00") and Scanpy's ("gold2") become "#rrggbb"; other names stay as they are.
std::vector<std::string> readColours(const Hdf5Node& element, std::size_t count);

} // namespace veloscope
