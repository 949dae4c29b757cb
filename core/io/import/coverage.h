#pragma once

#include "core/io/import/import.h"

#include <map>

namespace veloscope {

/// Keeps track of the cells that each attached column and embedding covers, and of the file that gave each value.
class Coverage {
public:
    /// One sample for each cell.
    explicit Coverage(std::span<const std::string> samples);

    /// Call it before `added` goes into `data`. `rowOfCell` is -1 for cells that the file does not list.
    void add(const Dataset& data, const Dataset& added, std::span<const int> rowOfCell, const std::string& stem);

    /// After the last file: keeps apart what was computed for each file's cells alone, and leaves out or reports the
    /// cells that are not listed.
    void settle(Dataset& data, const ImportOptions& options, ImportReport& report, const Progress& progress) const;

private:
    using Givers = std::vector<int>; ///< for each cell a place in `stems_`, or -1 if it is not listed

    void addItem(const std::string& name, std::span<const int> rowOfCell, const std::function<bool(int)>& hadValue);
    [[nodiscard]] Column partsOf(const Givers& item) const;
    [[nodiscard]] CellSet listedCells() const;

    Column samples_;
    std::vector<std::string> stems_{"earlier"};
    std::map<std::string, Givers> items_;
};

} // namespace veloscope
