#pragma once

#include "core/data/dataset.h"

#include <filesystem>

namespace veloscope {

/// The names in a text file or sheet with one cell a line.
std::vector<std::string> readCellNames(const std::filesystem::path& file);

/// The genes in a text file: the first of each line or, if there is only one line, all of it. Throws if there are none.
std::vector<std::string> readGeneList(const std::filesystem::path& file);

struct NameMatch {
    CellSet cells;
    std::vector<std::string> unknown;
};

/// The cells that a user's list means. Its names are matched as those of a table are.
NameMatch matchListedCells(const Dataset& data, std::vector<std::string> names);

/// One for each cell, from the `sample` column if there is one.
std::vector<std::string> samplesOfCells(const Dataset& data, const std::string& otherwise = "all cells");

} // namespace veloscope
