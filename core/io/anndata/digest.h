#pragma once

#include "core/io/hdf5/node.h"

namespace veloscope {

// These hashes are stored in projects: a change to them makes every saved result look edited.

/// A hash of an element's values that stays the same when anndata reads it and writes it again, compressed or not.
/// Of a large array it takes the shape and sixteen evenly spread blocks along each axis.
std::string digestOf(const Hdf5Node& element);
std::string digestOf(std::string_view text);

/// A hash for each name, never 0. Repeats of a name get different ones.
std::vector<std::int64_t> keysOfNames(const std::vector<std::string>& names);

} // namespace veloscope
