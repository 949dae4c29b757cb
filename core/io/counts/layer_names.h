#pragma once

#include <cstdint>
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
};

/// Picks the layers among `names` and sets the sample's convention by them. Throws if one of the two is missing.
LayerNames chooseLayers(const std::vector<std::string>& names, Sample& sample);

/// The sentence that tells where spliced and unspliced counts come from.
std::string_view howToCountBothLayers();

} // namespace veloscope
