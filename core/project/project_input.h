#pragma once

// An h5ad's own slots hold only the analysed cells and genes. These functions keep the rest of the input beside
// them, in uns/veloscope/input, and put the two together again.

#include "core/project/foreign_entries.h"

#include <vector>

namespace veloscope {

/// What the analysis adds to obs, var and obsm. The input's items of the same name get the suffix "_input".
struct ComputedSlots {
    std::vector<Column> cellColumns;
    std::vector<Column> geneColumns;
    std::vector<Embedding> embeddings;
};

/// The groups of a project that more than one part of it writes to.
struct ProjectGroups {
    ElementWriter root;
    ElementWriter layers;
    ElementWriter uns;
    ElementWriter own; ///< uns/veloscope
};

/// Writes obs, var, obsm and uns/veloscope/input, but for the counts and for what `foreign` will copy.
void writeProjectInput(const ProjectGroups& groups, const Analysis& analysis, const ComputedSlots& computed,
                       ForeignEntries& foreign, const Progress& progress);

struct ProjectInput {
    std::shared_ptr<const Dataset> input;
    PreparedCells cells;    ///< only `data`, `inputRows` and `genes`
    ComputedSlots computed; ///< of the cells, as the file now has them
};

/// Columns and embeddings that Python has added or edited are taken as they stand. Throws ChangedProject.
ProjectInput readProjectInput(const Hdf5Node& root, const FileStamp& stamp, const Progress& progress);

[[noreturn]] void refuseChangedProject(const Hdf5Node& root, std::string_view change);

/// Places below `count`, which must ascend.
std::vector<int> readPlaces(const Hdf5Node& element, int count);

} // namespace veloscope
