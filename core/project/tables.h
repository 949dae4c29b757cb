#pragma once

#include "core/project/project.h"

#include <filesystem>

namespace veloscope {

// CSV files that R and spreadsheets read, written atomically.

/// Columns, times, sets, coordinates and arrows; hitting times too where there is a target.
void exportCells(const Project& project, const std::filesystem::path& file, const Progress& progress);
void exportGenes(const Analysis& analysis, const std::filesystem::path& file);
void exportBandwidth(const Analysis& analysis, const std::filesystem::path& file);
void exportHittingTimes(const Dataset& data, const HittingTimes& times, const std::filesystem::path& file);
void exportClusterTimes(const Column& clusters, const Matrix<double>& times, const std::filesystem::path& file);
/// One name a line, as `@file` reads it.
void exportCellNames(const Dataset& data, const CellSet& cells, const std::filesystem::path& file);

} // namespace veloscope
