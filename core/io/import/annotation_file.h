#pragma once

#include "core/data/dataset.h"
#include "core/io/tables/table.h"

#include <filesystem>
#include <optional>

namespace veloscope {

/// A table, or the cells of an h5ad or loom, seen alike as columns. In the latter, column 0 is the index.
class AnnotationFile {
public:
    AnnotationFile(const std::filesystem::path& file, const Progress& progress);

    [[nodiscard]] int rows() const;
    [[nodiscard]] std::vector<std::string> texts(int column) const;
    /// As texts(), but empty for a row that only repeats an earlier one.
    [[nodiscard]] std::vector<std::string> names(int column) const;

    /// The columns that could name these cells. None means that the file has no names.
    [[nodiscard]] std::vector<int> nameColumns(std::span<const std::string> cellNames) const;
    [[nodiscard]] std::vector<int> sampleColumns() const;

    /// The columns and embeddings of the given rows (-1: missing), without the names.
    [[nodiscard]] Dataset gather(std::span<const int> rows, int nameColumn, std::vector<std::string>& notes,
                                 const Progress& progress) const;

private:
    [[nodiscard]] int columns() const;
    [[nodiscard]] std::string heading(int column) const;
    [[nodiscard]] std::string at(int row, int column) const;

    std::string stem_;
    bool guessedCodePage_ = false;
    std::optional<Table> table_;
    Dataset cells_;
};

} // namespace veloscope
