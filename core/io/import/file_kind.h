#pragma once

#include <cstdint>
#include <filesystem>

namespace veloscope {

enum class FileKind : std::uint8_t { Folder, H5ad, Loom, CellRanger, RData, Workbook, MatrixMarket, Text };

/// By the contents, whatever the name. For a kind that Veloscope knows and cannot read (.qs, .cloupe, zarr, an
/// old workbook, an archive, reads) the Error says what to do.
FileKind recogniseFile(const std::filesystem::path& path);

} // namespace veloscope
