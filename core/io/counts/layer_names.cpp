#include "core/io/counts/layer_names.h"

#include "core/data/sparse_edit.h"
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

/// Dynamo's names, and those that spell them out.
std::optional<LayerNames> labellingLayers(const std::vector<std::string>& names) {
    const auto find = [&](std::string_view layer, std::string_view letters, std::string_view state) {
        const auto found = std::ranges::find_if(names, [&](const std::string& name) {
            const std::string word = lettersOf(name);
            return word == letters || std::ranges::any_of(std::array{"ed", "led"}, [&](const char* ending) {
                       return word == fmt::format("{}{}{}", layer, state, ending) ||
                              word == fmt::format("{}{}{}", state, ending, layer);
                   });
        });
        return found == names.end() ? std::string() : *found;
    };
    const LayerNames layers{find("spliced", "su", "unlabel"), find("unspliced", "uu", "unlabel"), "",
                            find("spliced", "sl", "label"), find("unspliced", "ul", "label")};
    const bool complete = !layers.spliced.empty() && !layers.unspliced.empty() && !layers.splicedLabelled.empty() &&
                          !layers.unsplicedLabelled.empty();
    return complete ? std::optional(layers) : std::nullopt;
}

/// The layer that stands for the counts where none is unspliced. `main` comes after those that are named as counts.
std::string soleLayer(const std::vector<std::string>& names, std::string_view main) {
    for (const std::string_view usual : {"counts", "rawcounts", "countsraw", "count", "raw", "rna"}) {
        if (const auto found = std::ranges::find(names, usual, lettersOf); found != names.end()) {
            return *found;
        }
    }
    return std::string(!main.empty() || names.empty() ? main : names.front());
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

LayerNames findLayers(const std::vector<std::string>& names) {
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
        return labellingLayers(names).value_or(layers);
    }
    // Beside kb's own three, a layer called spliced is a sum that the user made of them.
    const auto mature = std::ranges::find(names, "mature", lowerCase);
    if (lowerCase(layers.unspliced) == "nascent" && !layers.ambiguous.empty() && mature != names.end()) {
        layers.spliced = *mature;
    }
    return layers;
}

LayerNames chooseLayers(const std::vector<std::string>& names, std::string_view main, Sample& sample,
                        std::string_view copyMain) {
    LayerNames layers = findLayers(names);
    const std::string held = names.empty() ? "no layers" : asUtf8("the layers " + listed(names));
    if (layers.unspliced.empty()) {
        layers = {layers.spliced.empty() ? soleLayer(names, main) : layers.spliced, {}, {}};
    }
    if (layers.spliced.empty()) {
        throw Error(fmt::format(
            "{} has no {}. It holds {} and {}, with {}. {}", sample.source,
            layers.unspliced.empty() ? "counts" : "spliced layer", counted(sample.data.cellCount(), "cell"),
            counted(sample.data.geneCount(), "gene"), held,
            layers.unspliced.empty()
                ? "Open the counts, and attach this file (--annotate) for its labels and embeddings."
                : fmt::format("If its main matrix holds the spliced counts, and not the totals, make that layer with "
                              "{} and save it again.",
                              copyMain)));
    }
    if (layers.unspliced.empty() && (names.size() > 1 || (names.size() == 1 && names[0] != layers.spliced))) {
        const bool labelled = std::ranges::any_of(names, [](const std::string& name) {
            return lettersOf(name) == "new" || lettersOf(name).starts_with("labe");
        });
        sample.warnings.push_back(fmt::format(
            "{} has {}, of which none is unspliced. The counts were read from {}.{}", sample.source, held,
            asUtf8(layers.spliced),
            labelled ? " Those layers tell labelled RNA from the rest, and Veloscope fits splicing. For a velocity, "
                       "count both at once, so that there are the layers uu, ul, su and sl."
                     : ""));
    }
    if (lowerCase(layers.unspliced) == "nascent" && !layers.ambiguous.empty()) {
        sample.convention = AmbiguousCounts::ToSpliced;
        sample.cellsOrNuclei = true;
        sample.mayHoldAmbiguous = lowerCase(layers.spliced) != "mature";
    }
    if (!layers.splicedLabelled.empty()) {
        const std::string sums =
            asUtf8(fmt::format("{} + {} as spliced, and {} + {} as unspliced", layers.spliced, layers.splicedLabelled,
                               layers.unspliced, layers.unsplicedLabelled));
        sample.warnings.push_back(
            fmt::format("{} is from a labelling experiment. Its layers were added up: {}.", sample.source, sums));
        sample.data.provenance.push_back(fmt::format("Labelled and unlabelled counts were added up: {}.", sums));
    }
    return layers;
}

void readLayers(const LayerNames& names, const std::function<Counts(const std::string&)>& read,
                const ImportOptions& options, Sample& sample, const Progress& progress) {
    const auto whole = [&](const std::string& name, const std::string& labelled) {
        return labelled.empty() ? read(name) : sumOf(read(name), read(labelled), progress);
    };
    sample.data.spliced = whole(names.spliced, names.splicedLabelled);
    sample.data.unspliced =
        names.unspliced.empty() ? zerosLike(sample.data.spliced) : whole(names.unspliced, names.unsplicedLabelled);
    if (!names.ambiguous.empty()) {
        sample.ambiguous = usesAmbiguous(sample, options) ? read(names.ambiguous) : Counts();
    }
}

} // namespace veloscope
