#pragma once

#include "core/io/import.h"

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
    std::string source; ///< the file or folder, for messages
    std::string format;
    Dataset data;
    std::optional<Counts> ambiguous;                    ///< without rows if they are there but were not needed
    AmbiguousCounts convention = AmbiguousCounts::Drop; ///< what the tool that wrote it does with them
    bool cellsOrNuclei = false;                         ///< the convention depends on which they are
    bool knownRaw = false;                              ///< fractions come from shared reads, not from scaling
    bool barcodesFiltered = false;                      ///< the reader has already dropped empty droplets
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

/// Checks the values, undoes a logarithm, settles the ambiguous counts, drops empty droplets and chooses names.
/// Adds the sample and what was decided to the report.
void finishSample(Sample& sample, const ImportOptions& options, ImportReport& report, const Progress& progress);

/// The fewest counts that a barcode needs to be kept, given each barcode's total; 0 if these look like cells already.
double barcodeThreshold(std::vector<double> totals, const ImportOptions& options);
/// Notes in the sample that barcodes under the threshold are gone.
void noteDroppedBarcodes(Sample& sample, std::int64_t dropped, double threshold);

enum class Layer : std::uint8_t { Spliced, Unspliced, Ambiguous };

/// What a layer's name means, in any case and under its synonyms.
std::optional<Layer> layerNamed(std::string_view name);

struct LayerNames {
    std::string spliced;
    std::string unspliced;
    std::string ambiguous; ///< empty if there is none
};

/// Picks the layers among `names` and sets the sample's convention by them. Throws if one of the two is missing.
LayerNames chooseLayers(const std::vector<std::string>& names, Sample& sample);

/// The sentence that tells where spliced and unspliced counts come from.
std::string_view howToCountBothLayers();

} // namespace veloscope
