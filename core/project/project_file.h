#pragma once

#include "core/project/project.h"

#include <filesystem>

namespace veloscope {

inline constexpr int projectFormatVersion = 1;

struct SaveOptions {
    /// The dense layers that scVelo and CellRank read. Veloscope itself recomputes them.
    bool denseLayers = true;
};

/// The file was a project, but another program has since changed its cells, genes or counts. It can still be
/// imported as counts.
class ChangedProject : public Error {
public:
    using Error::Error;
};

/// Writes a complete analysis as an h5ad. Whatever goes wrong, a file already there stays whole.
void saveProject(const Project& project, const std::filesystem::path& file, const SaveOptions& options,
                 const Progress& progress);

/// Whether the file is an h5ad that saveProject() wrote, in any format version. Never throws.
bool isProjectFile(const std::filesystem::path& file);

/// Refits nothing. Throws an Error for a damaged file or a newer format, and ChangedProject.
Project loadProject(const std::filesystem::path& file, const Progress& progress);

} // namespace veloscope
