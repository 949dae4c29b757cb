#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace veloscope {

enum class AmbiguousCounts : std::uint8_t { BySource, Drop, ToSpliced, ToUnspliced };
enum class LayerScale : std::uint8_t { Detect, Raw, Normalised, Logged };

enum class MatrixRows : std::uint8_t { Detect, Cells, Genes };

struct ImportOptions {
    AmbiguousCounts ambiguous = AmbiguousCounts::BySource;
    LayerScale scale = LayerScale::Detect;
    /// For `--preprocess none`: negative values are allowed, and neither scale nor empty droplets are looked for.
    bool valuesAsStored = false;
    /// Barcodes with fewer counts are dropped while reading. Below 0: chosen from the file.
    int minBarcodeCounts = -1;
    /// What the rows of a CSV matrix are.
    MatrixRows matrixRows = MatrixRows::Detect;
    /// Sample → the prefix or suffix that its cells carry in annotation files, where the guess is wrong.
    std::map<std::string, std::string> sampleTags;
    /// Lets a table without cell names be joined by row order.
    bool joinByOrder = false;
    /// Leaves out the cells that the attached files do not list.
    bool keepListed = false;
    /// For a file that has each of the two layers under the other's name.
    bool swapLayers = false;
    /// Of tables that are not Unicode, such as "Windows-1251". Without one it is guessed.
    std::string encoding;
    /// Columns that hold the names, where the file's index does not.
    std::string cellNameColumn;
    std::string geneNameColumn;
};

} // namespace veloscope
