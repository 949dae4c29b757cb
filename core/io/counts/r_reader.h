#pragma once

// Seurat and SingleCellExperiment objects, matrices and tables in .rds and .RData files.

#include "core/io/counts/named_matrix.h"

namespace veloscope {

enum class RContents : std::uint8_t { Counts, OneLayer, OneMatrix, Other };

/// Counts means that some object has an unspliced layer, and OneLayer that some has other counts. It takes one pass
/// over the file.
RContents lookIntoRFile(const std::filesystem::path& file, const Progress& progress);

/// A sample for each object with both layers or, if none has, with one. `name` is that of a sample that is alone in its
/// file.
std::vector<Sample> readRSamples(const std::filesystem::path& file, const std::string& name,
                                 const ImportOptions& options, const Progress& progress);

/// A file that holds just a matrix of genes × cells, as cells × genes.
NamedMatrix readRMatrix(const std::filesystem::path& file, const Progress& progress);

struct RAnnotations {
    std::string name; ///< empty if it is alone in its file
    bool isTable = false;
    Dataset cells;
};

/// Only the names, columns and embeddings of the cells, of each object; at least one.
std::vector<RAnnotations> readRAnnotations(const std::filesystem::path& file, const Progress& progress);

} // namespace veloscope
