#pragma once

#include "core/io/rdata/r_value.h"

#include <functional>

namespace veloscope {

/// Names along one side of a matrix.
struct RAxis {
    const RValue* names = &rNull();
    /// Seurat 5 lists all names once, in a logical matrix with a column that says which of them a layer has.
    const RValue* membership = &rNull();
    int column = 0;
};

/// Genes × cells, or some of the cells.
struct RBlock {
    const RValue* matrix = &rNull();
    RAxis genes;
    RAxis cells;
};

struct RAssay {
    std::string name;
    std::vector<RBlock> blocks; ///< several where Seurat has split the layer by sample
    const RValue* geneFrame = &rNull();
    std::string toMemory; ///< the R that makes plain matrices of the blocks, where they are kept on disk
};

/// Where a single-cell object keeps its parts, whichever package made it.
struct RExperiment {
    enum class Kind : std::uint8_t { Seurat, Bioconductor, Matrices, Table };

    Kind kind = Kind::Table;
    std::string name; ///< in the workspace or list that holds it; empty if it is alone
    std::vector<RAssay> assays;
    const RValue* cellNames = &rNull();
    const RValue* cellFrame = &rNull();
    const RValue* identities = &rNull();
    std::vector<RValue::Member> embeddings;
};

/// The Seurat and SingleCellExperiment objects, and the lists of count matrices, in a value or in the lists that it
/// holds. Where there are none, its tables and matrices with named rows, which may describe cells.
/// `isLayer` tells the names that count matrices have in a list.
std::vector<RExperiment> findExperiments(const RValue& root, const std::function<bool(std::string_view)>& isLayer);

} // namespace veloscope
