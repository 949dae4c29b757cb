#pragma once

#include "core/project/project.h"

#include <filesystem>

namespace veloscope {

inline constexpr int projectFormatVersion = 2;

struct SaveOptions {
    /// The dense layers that scVelo and CellRank read. Veloscope itself recomputes them.
    bool denseLayers = true;
    /// Told what the new file would lack of the sources, before it is written. It may throw to prevent that.
    std::function<void(const std::vector<std::string>& losses)> onLosses{};
};

/// The file was a project, but another program has since changed its cells, genes or counts. It can still be
/// imported as counts.
class ChangedProject : public Error {
public:
    using Error::Error;
};

/// Writes a complete analysis as an h5ad, with all that its sources hold and Veloscope does not own. Whatever goes
/// wrong, a file already there stays whole.
void saveProject(const Project& project, const std::filesystem::path& file, const SaveOptions& options,
                 const Progress& progress);

/// For Project::savedAs, right after saveProject().
SourceFile savedSource(const Project& project, const std::filesystem::path& file);

/// Where a save finds the entries that Veloscope does not own.
std::vector<SourceFile> sourcesOf(const Project& project);

/// Whether the file is an h5ad that saveProject() wrote, in any format version. Never throws.
bool isProjectFile(const std::filesystem::path& file);

/// Computes again only what stands on a column that was changed after the save, and says so in the notes. Throws an
/// Error for a damaged file or a newer format, and ChangedProject.
Project loadProject(const std::filesystem::path& file, const Progress& progress);

/// Only the cells' labels and embeddings and the camera, for a first picture of a project that is slow to load. Nothing
/// for a small one, or for a file that is none.
std::optional<Project> glimpseProject(const std::filesystem::path& file, const Progress& progress);

} // namespace veloscope
