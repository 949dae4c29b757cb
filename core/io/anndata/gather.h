#pragma once

// Copies chosen rows and columns of an element into a new file, a slab at a time and in the type that they have.

#include "core/io/anndata/element_writer.h"

namespace veloscope {

/// An element that supplies some of the rows and columns wanted. No two pieces supply the same value.
struct Piece {
    Hdf5Node element;
    /// For each row wanted, its place in the element, or -1.
    std::vector<int> rows;
    /// Likewise. Empty if the columns are all taken as they are.
    std::vector<int> columns;
    /// The rows and columns that the element should have.
    std::array<std::int64_t, 2> extent;
};

/// Why gather() cannot do it, as in "no values for …". Empty if it can.
std::string obstacleToGathering(const std::vector<Piece>& pieces);

/// `rowNames` are for the index of a data frame.
void gather(const ElementWriter& parent, const std::string& key, const std::vector<Piece>& pieces,
            const std::vector<std::string>& rowNames, const Progress& progress);

// The two kinds of array that every element is made of.

void gatherDense(const ElementWriter& parent, const std::string& key, const std::vector<Piece>& pieces,
                 const Progress& progress);
void gatherSparse(const ElementWriter& parent, const std::string& key, const std::vector<Piece>& pieces,
                  const Progress& progress);

} // namespace veloscope
