#pragma once

#include "core/data/dataset.h"
#include "core/io/tables/table.h"

#include <filesystem>
#include <optional>

namespace veloscope {

/// A table, a sheet, or the cells of an h5ad, a loom or an R object, seen alike as columns. In the last three,
/// column 0 is the index.
class AnnotationFile {
public:
    /// One for each sheet of a workbook and each object of an R file. `encoding` is empty unless it is known.
    static std::vector<AnnotationFile> read(const std::filesystem::path& file, const std::string& encoding,
                                            const Progress& progress);

    /// The file's name, with that of the sheet or object if it has several.
    [[nodiscard]] const std::string& name() const { return name_; }
    /// What the file, sheet or object is called, which may tell its sample or its kind of embedding.
    [[nodiscard]] const std::string& stem() const { return stem_; }
    /// Empty for Unicode.
    [[nodiscard]] const std::string& codePage() const { return codePage_; }
    [[nodiscard]] bool isTable() const { return table_.has_value(); }

    [[nodiscard]] int rows() const;
    [[nodiscard]] int columns() const;
    [[nodiscard]] std::string heading(int column) const;
    [[nodiscard]] std::string at(int row, int column) const;
    [[nodiscard]] std::vector<std::string> texts(int column) const;
    /// As texts(), but empty for a row that only repeats an earlier one.
    [[nodiscard]] std::vector<std::string> names(int column) const;

    /// The columns and embeddings of the given rows (-1: missing), without the names.
    [[nodiscard]] Dataset gather(std::span<const int> rows, int nameColumn, std::vector<std::string>& notes,
                                 const Progress& progress) const;

private:
    std::string name_;
    std::string stem_;
    std::string codePage_;
    std::optional<Table> table_;
    Dataset cells_;
};

} // namespace veloscope
