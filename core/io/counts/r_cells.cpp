#include "core/io/counts/r_cells.h"

#include "core/data/limits.h"
#include "core/data/name_lists.h"
#include "core/io/files/input_checks.h"
#include "core/io/files/text.h"
#include "core/io/rdata/r_matrix.h"
#include "core/io/tables/columns.h"
#include "core/io/tables/coordinate_columns.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// Wider matrices hold expression, not coordinates.
constexpr std::int64_t widestReduction = 512;

std::int64_t cellsOfObject(const RFile& file, const RExperiment& object) {
    const std::int64_t rows = std::max<std::int64_t>(
        object.cellNames->isVector() ? object.cellNames->length : rFrameRows(*object.cellFrame), 0);
    requireWithinLimit(file.name(), rows, maxCells, "cell");
    requireMemory(64 * static_cast<double>(rows), "Reading " + file.name());
    return rows;
}

} // namespace

std::vector<int> placesByName(const std::vector<std::string>& wanted, const std::vector<std::string>& names,
                              std::size_t count) {
    if (names == wanted || (names.empty() && count == wanted.size())) {
        return count == wanted.size() ? allIndices(static_cast<int>(count)) : std::vector(wanted.size(), -1);
    }
    std::vector<int> places(wanted.size(), -1);
    const auto common = placesInCommon({wanted, names});
    for (std::size_t i = 0; names.size() == count && i < common[0].size(); ++i) {
        places[common[0][i]] = common[1][i];
    }
    return places;
}

RCells::RCells(RFile& file, const RExperiment& object)
    : isTable_(object.kind == RExperiment::Kind::Table), rows_(cellsOfObject(file, object)), columns_(file, rows_),
      identities_(file, object.identities->length) {
    file.askForTexts(*object.cellNames, names_);
    for (const RValue::Member& column : rFrameColumns(*object.cellFrame).members) {
        columns_.ask(column.name, *column.value);
    }
    if (object.identities->length <= rows_ && identities_.ask("ident", *object.identities)) {
        file.askForTexts(object.identities->attribute("names"), identityNames_);
    }
    for (const RValue::Member& embedding : object.embeddings) {
        const RValue& matrix = *embedding.value;
        const auto [rows, columns] = rMatrixShape(matrix).value_or(std::array<std::int64_t, 2>{});
        if (matrix.isNumeric() && rows > 0 && rows <= rows_ && columns > 0 && columns <= widestReduction &&
            matrix.length == rows * columns) {
            requireMemory(12 * static_cast<double>(rows_ * columns), "Reading " + file.name());
            Coordinates& read = coordinates_.emplace_back(
                Coordinates{embedding.name, static_cast<int>(rows), static_cast<int>(columns)});
            file.askForNumbers(matrix, read.values);
            // Bioconductor keeps the rows in the order of the cells, whatever they are called.
            if (object.kind == RExperiment::Kind::Seurat) {
                file.askForTexts(rMatrixNames(matrix, 0), read.cellNames);
            }
            file.askForTexts(rMatrixNames(matrix, 1), read.axisNames);
        }
    }
}

void RCells::takeIdentities(Dataset& data, const std::string& stem) {
    for (const Column& stored : identities_.take()) {
        Column identities = gatherRows(stored, placesByName(data.cellNames, identityNames_, rowCount(stored)));
        // Names given with RenameIdents are nowhere else, and otherwise they repeat a column.
        const std::vector<std::string> labels = columnTexts(identities);
        if (isTable_ ||
            (identities.categories.size() > 1 && std::ranges::none_of(data.cellColumns, [&](const Column& column) {
                 return !column.isNumeric() && columnTexts(column) == labels;
             }))) {
            identities.name = freeName(data.cellColumns, isTable_ ? stem : "ident");
            data.cellColumns.push_back(std::move(identities));
        }
    }
}

void RCells::takeCoordinates(Dataset& data) {
    for (; !coordinates_.empty(); coordinates_.pop_front()) {
        const Coordinates& read = coordinates_.front();
        const std::vector<int> rows = placesByName(data.cellNames, read.cellNames, read.rows);
        const auto valueAt = [&](int cell, int axis) {
            return rows[cell] < 0 ? NAN : read.values[static_cast<std::size_t>(axis) * read.rows + rows[cell]];
        };
        // A bare matrix is a table, whose headings say what it holds.
        for (int axis = 0; isTable_ && axis < read.columns; ++axis) {
            const bool named = std::ssize(read.axisNames) == read.columns && !read.axisNames[axis].empty();
            Column column = realColumn(
                freeName(data.cellColumns, named ? read.axisNames[axis] : "V" + std::to_string(axis + 1)), {});
            column.numbers = tabulate<double>(data.cellCount(), [&](int cell) { return valueAt(cell, axis); });
            data.cellColumns.push_back(std::move(column));
        }
        if (isTable_) {
            continue;
        }
        Matrix<float> places(data.cellCount(), read.columns);
        for (int cell = 0; cell < places.rows(); ++cell) {
            for (int axis = 0; axis < places.columns(); ++axis) {
                places(cell, axis) = narrowed(valueAt(cell, axis));
            }
        }
        std::string name = lowerCase(read.name.empty() ? "embedding" : read.name);
        std::ranges::replace(name, '/', '_');
        data.embeddings.push_back(
            {freeName(data.embeddings, "X_" + name.substr(name.starts_with("x_") ? 2 : 0)), std::move(places)});
    }
}

Dataset RCells::take(const std::string& stem) {
    Dataset data;
    data.cellNames = std::move(names_);
    for (auto row = std::ssize(data.cellNames); row < rows_; ++row) {
        data.cellNames.push_back(std::to_string(row + 1));
    }
    data.cellColumns = columns_.take();
    takeIdentities(data, stem);
    takeCoordinates(data);
    if (isTable_) {
        data.embeddings = takeEmbeddings(data.cellColumns, stem);
    }
    return data;
}

} // namespace veloscope
