#pragma once

#include "core/data/progress.h"

#include <filesystem>
#include <string>
#include <vector>

namespace veloscope {

struct Sheet {
    std::string name;
    std::string csv; ///< with commas and decimal points, and a line for each row
};

/// The sheets of an .xlsx file that are neither hidden nor empty; at least one. A formula gives its stored result.
std::vector<Sheet> readWorkbook(const std::filesystem::path& file, const Progress& progress);

} // namespace veloscope
