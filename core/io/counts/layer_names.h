#pragma once

#include "core/data/matrix.h"
#include "core/io/counts/options.h"

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace veloscope {

struct Sample;

enum class Layer : std::uint8_t { Spliced, Unspliced, Ambiguous };

/// What a layer's name means, in any case and under its synonyms.
std::optional<Layer> layerNamed(std::string_view name);

struct LayerNames {
    std::string spliced;
    std::string unspliced;
    std::string ambiguous; ///< empty if there is none
    /// After metabolic labelling each layer has a second part, which is added to it.
    std::string splicedLabelled{};
    std::string unsplicedLabelled{};
};

/// The layers among `names`; one that is missing is empty.
LayerNames findLayers(const std::vector<std::string>& names);

/// As findLayers(), and sets the sample's convention by them. Without an unspliced layer, `spliced` is the one that
/// holds the counts. `main` names the file's main matrix if it has one, and `copyMain` is the code that makes a spliced
/// layer of that. Throws if there is no spliced layer beside an unspliced one, or no matrix at all.
LayerNames chooseLayers(const std::vector<std::string>& names, std::string_view main, Sample& sample,
                        std::string_view copyMain);

/// Fills the sample's counts. `read` gives a layer as cells × genes.
void readLayers(const LayerNames& names, const std::function<Counts(const std::string&)>& read,
                const ImportOptions& options, Sample& sample, const Progress& progress);

/// The sentence that tells where spliced and unspliced counts come from.
std::string_view howToCountBothLayers();

} // namespace veloscope
