#pragma once

#include "core/data/dataset.h"
#include "core/io/counts/options.h"

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace veloscope {

inline constexpr std::string_view geneIdColumn = "gene_ids";
inline constexpr std::string_view sampleColumn = "sample";

/// The counts of one file or folder as they are stored. Names may still repeat.
struct Sample {
    std::string name;
    std::string source;         ///< the file or folder, for messages
    std::filesystem::path file; ///< the one with the spliced counts
    std::string format;
    Dataset data;
    std::optional<Counts> ambiguous;                    ///< without rows if they are there but were not needed
    AmbiguousCounts convention = AmbiguousCounts::Drop; ///< what the tool that wrote it does with them
    bool cellsOrNuclei = false;                         ///< the convention depends on which they are
    bool mayHoldAmbiguous = false;                      ///< the user made the spliced layer, perhaps with them
    bool knownRaw = false;                              ///< fractions come from shared reads, not from scaling
    bool barcodesFiltered = false;                      ///< the reader has already dropped empty droplets
    bool isEarlier = false;      ///< cells that the others are added to: their names and their `sample` column stay
    bool samplesInNames = false; ///< it joins several samples, and its `sample` column was made from the names
    bool fileForEachCell = false;
    bool namedByFiles = false;            ///< those files all gave their cell the same name
    std::vector<std::string> partsByGene; ///< the other files, where each counted some of the genes
    bool orientationGuessed = false;
    std::int64_t droppedBarcodes = 0;
    int barcodeThreshold = 0;
    std::vector<std::string> warnings;
};

/// Whether the ambiguous counts will be added to a layer, and so must be read.
inline bool usesAmbiguous(const Sample& sample, const ImportOptions& options) {
    return (options.ambiguous == AmbiguousCounts::BySource ? sample.convention : options.ambiguous) !=
           AmbiguousCounts::Drop;
}

} // namespace veloscope
