#include "core/io/counts/layer_names.h"

#include "core/io/counts/sample.h"
#include "core/io/files/text.h"
#include "core/io/files/text_encoding.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace veloscope {
namespace {

/// The place of a name among a layer's synonyms, the usual name first; -1 if it is none of them.
int synonymRank(std::string_view name, Layer layer) {
    static const std::array<std::vector<std::string_view>, 3> synonyms{{
        {"spliced", "mature", "exonic", "exon", "exons", "emat", "s"},
        {"unspliced", "nascent", "intronic", "intron", "introns", "nmat", "u"},
        {"ambiguous", "ambig", "amb", "a"},
    }};
    std::string core = lowerCase(trimmed(name));
    int rank = 0;
    for (const std::string_view affix : {"counts", "count", "raw"}) {
        if (core.size() > affix.size() + 1 && (core.ends_with(affix) || core.starts_with(affix))) {
            core =
                core.ends_with(affix) ? core.substr(0, core.size() - affix.size() - 1) : core.substr(affix.size() + 1);
            rank += 100;
        }
    }
    const auto& names = synonyms[static_cast<int>(layer)];
    const auto place = std::ranges::find(names, core);
    return place == names.end() ? -1 : rank + static_cast<int>(place - names.begin());
}

} // namespace

std::string_view howToCountBothLayers() {
    return "RNA velocity needs both spliced and unspliced counts: count the reads with velocyto, STARsolo "
           "(--soloFeatures Gene Velocyto), kb count (--workflow nac) or alevin-fry (USA mode).";
}

std::optional<Layer> layerNamed(std::string_view name) {
    for (const Layer layer : {Layer::Spliced, Layer::Unspliced, Layer::Ambiguous}) {
        if (synonymRank(name, layer) >= 0) {
            return layer;
        }
    }
    return std::nullopt;
}

LayerNames chooseLayers(const std::vector<std::string>& names, Sample& sample) {
    const auto best = [&](Layer layer) {
        std::string chosen;
        for (const std::string& name : names) {
            const int rank = synonymRank(name, layer);
            if (rank >= 0 && (chosen.empty() || rank < synonymRank(chosen, layer))) {
                chosen = name;
            }
        }
        return chosen;
    };
    LayerNames layers{best(Layer::Spliced), best(Layer::Unspliced), best(Layer::Ambiguous)};
    if (layers.spliced.empty() || layers.unspliced.empty()) {
        const char* missing = !layers.spliced.empty()    ? "unspliced layer"
                              : layers.unspliced.empty() ? "spliced and no unspliced layer"
                                                         : "spliced layer";
        throw Error(fmt::format(
            "{} has no {}. It holds {} and {}, with {}. {} This file can then still supply labels "
            "and embeddings.",
            sample.source, missing, counted(sample.data.cellCount(), "cell"), counted(sample.data.geneCount(), "gene"),
            names.empty() ? "no layers" : asUtf8("the layers " + listed(names)), howToCountBothLayers()));
    }
    if (lowerCase(layers.unspliced) == "nascent" && !layers.ambiguous.empty()) {
        sample.convention = AmbiguousCounts::ToSpliced;
        sample.cellsOrNuclei = true;
    }
    return layers;
}

} // namespace veloscope
