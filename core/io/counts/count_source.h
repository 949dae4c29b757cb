#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <string>

namespace veloscope {

/// The files that hold one sample's counts.
struct CountSource {
    enum class Kind : std::uint8_t {
        H5ad,
        Loom,
        RData,
        StarSolo,
        KbLamanno,
        KbNac,
        AlevinFry,
        CsvPair,
        LayerFolders, ///< a folder in Cell Ranger's layout for each layer
        LayerFiles,   ///< a loom, h5ad or R file of one matrix for each layer
        PlainMatrix,  ///< one layer, in Cell Ranger's layout
        CellRangerFile,
    };

    Kind kind = Kind::H5ad;
    std::string name;
    /// Spliced, unspliced and, if there is one, ambiguous. A file that holds all layers is the first.
    std::array<std::filesystem::path, 3> layers;
};

/// The list of `what` ("barcodes", "genes") that goes with a matrix; empty if there is none.
std::filesystem::path companionOf(const std::filesystem::path& matrix, std::string_view what);

} // namespace veloscope
