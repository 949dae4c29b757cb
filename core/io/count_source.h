#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace veloscope {

/// The files that hold one sample's counts.
struct CountSource {
    enum class Kind : std::uint8_t { H5ad, Loom, StarSolo, KbLamanno, KbNac, AlevinFry, CsvPair };

    Kind kind = Kind::H5ad;
    std::string name;
    /// Spliced, unspliced and, if there is one, ambiguous. A file that holds all layers is the first.
    std::array<std::filesystem::path, 3> layers;
};

/// The samples that these files and folders stand for, each once and with a name of its own. Any file of a Matrix
/// Market folder, a folder above it, or one file of a CSV pair is enough. Throws for what holds no counts.
std::vector<CountSource> findCountSources(const std::vector<std::filesystem::path>& paths);

/// The list of `what` ("barcodes", "genes") that goes with a matrix; empty if there is none.
std::filesystem::path companionOf(const std::filesystem::path& matrix, std::string_view what);

} // namespace veloscope
