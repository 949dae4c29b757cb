#pragma once

#include "core/data/matrix.h"
#include "core/data/source_file.h"

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace veloscope {

/// One annotation of every cell or every gene.
struct Column {
    enum class Kind : std::uint8_t { Real, Integer, Boolean, Categorical, Text };

    std::string name;
    Kind kind = Kind::Real;
    std::vector<double> numbers{};         ///< Real, Integer, Boolean; NaN is missing
    std::vector<std::int32_t> codes{};     ///< Categorical, Text: places in `categories`; -1 is missing
    std::vector<std::string> categories{}; ///< in the order to show
    std::vector<std::string> colours{};    ///< the file's own, one per category, or none
    bool ordered = false;

    [[nodiscard]] bool isNumeric() const { return kind != Kind::Categorical && kind != Kind::Text; }
    /// The value as a table would show it; empty where it is missing.
    [[nodiscard]] std::string text(int row) const;
};

Column realColumn(std::string name, std::vector<double> values);
/// Empty labels are missing. Categories are sorted, numbers among them as numbers.
Column categoricalColumn(std::string name, std::span<const std::string> labels);
/// The categories keep the given order.
Column categoricalColumn(std::string name, std::vector<std::string> categories, std::vector<std::int32_t> codes);
Column selectRows(const Column& column, std::span<const int> rows);

/// Coordinates of every cell, as h5ad's `obsm` holds them: "X_umap", "X_harmony". A row is NaN where
/// the cell has none.
struct Embedding {
    std::string name;
    Matrix<float> coordinates;
};

/// What the user brought. Simulations keep their truth in columns whose names start with "true_".
struct Dataset {
    std::vector<std::string> cellNames; ///< unique
    std::vector<std::string> geneNames; ///< unique
    std::vector<Column> cellColumns;
    std::vector<Column> geneColumns;
    std::vector<Embedding> embeddings;
    Counts spliced;   ///< cells × genes. Data with one layer have it here, whatever it counts.
    Counts unspliced; ///< cells × genes; all zero in those
    /// The layers are (u, s) with Gaussian noise, as in the paper, and need no preprocessing.
    bool modelValues = false;
    /// What was decided on reading, as sentences for the methods text ("Ambiguous counts were dropped.").
    std::vector<std::string> provenance;
    std::vector<SourceFile> sources{};

    [[nodiscard]] int cellCount() const { return static_cast<int>(cellNames.size()); }
    [[nodiscard]] int geneCount() const { return static_cast<int>(geneNames.size()); }
    [[nodiscard]] bool hasUnspliced() const { return !unspliced.values.empty(); }
};

/// Places of cells, ascending and without repeats.
using CellSet = std::vector<int>;

Dataset selectCells(const Dataset& data, std::span<const int> cells, const Progress& progress = {});

/// To be called by whatever picks or reorders cells or genes in place, with `&SourceFile::cells` or `genes`.
void selectInSources(Dataset& data, std::vector<std::int64_t> SourceFile::* axis, std::span<const int> places);

std::vector<std::string> namesWhere(std::span<const Column> columns, const std::function<bool(const Column&)>& passes);

/// The column or embedding of that name, or null.
template <class T> const T* findNamed(const std::vector<T>& items, std::string_view name) {
    for (const T& item : items) {
        if (item.name == name) {
            return &item;
        }
    }
    return nullptr;
}

} // namespace veloscope
