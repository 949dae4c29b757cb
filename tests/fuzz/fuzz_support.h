#pragma once

#include "core/io/tables/columns.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <random>

namespace veloscope::test {

inline void require(bool holds) {
    if (!holds) {
        std::abort();
    }
}

/// What the rest of the program takes for granted.
inline void requireWellFormed(const Counts& matrix) {
    require(std::ssize(matrix.offsets) == matrix.rows + 1 && std::ranges::is_sorted(matrix.offsets));
    require(matrix.offsets.back() == std::ssize(matrix.values) && matrix.values.size() == matrix.indices.size());
    for (int row = 0; row < matrix.rows; ++row) {
        int before = -1;
        for (const int column : matrix.rowIndices(row)) {
            require(column > before && column < matrix.columns);
            before = column;
        }
    }
}

inline void requireWellFormedCells(const Dataset& data) {
    for (const Column& column : data.cellColumns) {
        require(std::ssize(columnTexts(column)) == data.cellCount());
    }
    for (const Embedding& embedding : data.embeddings) {
        require(embedding.coordinates.rows() == data.cellCount());
    }
}

inline void requireWellFormed(const Dataset& data) {
    requireWellFormedCells(data);
    for (const Column& column : data.geneColumns) {
        require(std::ssize(columnTexts(column)) == data.geneCount());
    }
    for (const Counts* layer : {&data.spliced, &data.unspliced}) {
        requireWellFormed(*layer);
        require(layer->rows == data.cellCount() && layer->columns == data.geneCount());
    }
}

/// For the readers that take a file. It is removed at the end of the run.
inline const std::filesystem::path& scratchFile() {
    static const struct File {
        std::filesystem::path path =
            std::filesystem::temp_directory_path() / ("veloscope-fuzz-" + std::to_string(std::random_device()()));
        ~File() {
            std::error_code ignored;
            std::filesystem::remove(path, ignored);
        }
    } file;
    return file.path;
}

} // namespace veloscope::test
