#pragma once

// CSV that R and spreadsheets read, written atomically.

#include "core/data/dataset.h"

#include <filesystem>
#include <functional>

namespace veloscope {

std::string csvField(const std::string& text);
/// The file "-" is standard output.
void writeLines(const std::filesystem::path& file, int count, const std::function<std::string(int)>& line);

/// Of two columns with one name, the later keeps it, so that results put last are found under theirs.
void writeCsv(const std::filesystem::path& file, const std::vector<Column>& columns, const Progress& progress = {});

Column nameColumn(std::string heading, std::vector<std::string> names);

template <class T> Column matrixColumn(std::string name, const Matrix<T>& matrix, int column) {
    return realColumn(std::move(name), columnOf(matrix, column));
}

} // namespace veloscope
