#pragma once

// Columns that sort the cells into samples, batches or conditions.

#include "core/data/dataset.h"

namespace veloscope {

/// More values than this are measurements or names of cells.
inline constexpr int mostGroups = 500;

/// The column as categories that each have a cell. Numbers become labels.
Column asGroups(const Column& column);

/// asGroups() of the cells' column of that name. Throws an Error that names the columns that would do.
Column groupsNamed(const Dataset& data, std::string_view name);

/// The columns of labels or whole numbers that could make groups.
std::vector<std::string> groupColumnNames(const Dataset& data);

std::vector<CellSet> cellsOfGroups(const Column& groups);

enum class ColumnRole : std::uint8_t { Sample, Condition, TimePoint };

/// The cells' columns whose names suggest that role, such as "orig.ident", "genotype" or "day".
std::vector<const Column*> columnsInRole(const Dataset& data, ColumnRole role);

} // namespace veloscope
