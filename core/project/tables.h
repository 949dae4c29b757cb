#pragma once

#include "core/contrast/comparison.h"
#include "core/contrast/markers.h"
#include "core/project/project.h"
#include "core/walk/flux.h"

#include <filesystem>

namespace veloscope {

/// Columns, times, sets, coordinates and arrows; where there is a target also the hitting times that are `shown`, or
/// else those of `hit`.
void exportCells(const Project& project, const std::filesystem::path& file, const Progress& progress,
                 const HittingTimes* shown = nullptr);
void exportGenes(const Analysis& analysis, const std::filesystem::path& file);
void exportBandwidth(const Analysis& analysis, const std::filesystem::path& file);
void exportHittingTimes(const Dataset& data, const HittingTimes& times, const std::filesystem::path& file);
void exportClusterTimes(const Column& clusters, const Matrix<double>& times, const std::filesystem::path& file);

/// Throws an Error that says how to get them.
void requireLineages(const Analysis& analysis);
void exportLineages(const Analysis& analysis, const std::filesystem::path& file);
void exportFates(const Analysis& analysis, const std::filesystem::path& file);
void exportFateGenes(const Analysis& analysis, const std::filesystem::path& file, const Progress& progress);
void exportPaths(const Column& clusters, const TransitionPaths& paths, const std::filesystem::path& file);
/// Of the named genes or, without any, of all analysed ones that change.
void exportTrends(const Analysis& analysis, const std::vector<std::string>& genes, const std::filesystem::path& file,
                  const Progress& progress);

/// One name a line, as `@file` reads it.
void exportCellNames(const Dataset& data, const CellSet& cells, const std::filesystem::path& file);

void exportMarkers(const Dataset& data, const std::vector<Marker>& markers, const std::filesystem::path& file);

/// A row for each measure, item and group.
void exportDifferences(const Comparison& comparison, const std::filesystem::path& file);
/// The figures that were tested: a row for each measure, item and replicate.
void exportReplicates(const Comparison& comparison, const std::filesystem::path& file);

} // namespace veloscope
