// Objects are known by their slots, not by their class, so that classes derived from them are read too.

#include "core/io/rdata/r_experiment.h"

#include "core/io/rdata/r_frame.h"
#include "core/io/rdata/r_matrix.h"

#include <fmt/core.h>

#include <algorithm>

namespace veloscope {
namespace {

using Member = RValue::Member;

const RValue& eitherOf(const RValue& first, const RValue& second) { return first.isNull() ? second : first; }

RBlock namedBlock(const RValue& matrix) { return {&matrix, {&rMatrixNames(matrix, 0)}, {&rMatrixNames(matrix, 1)}}; }

bool isEmptyMatrix(const RValue& matrix) {
    const auto shape = rMatrixShape(matrix);
    return matrix.isNull() || (shape && ((*shape)[0] == 0 || (*shape)[1] == 0));
}

RAxis axisOfLayer(const RValue& map, const std::string& layer) {
    const std::vector<std::string>& layers = rMatrixNames(map, 1).texts;
    return {&rMatrixNames(map, 0), &map, static_cast<int>(std::ranges::find(layers, layer) - layers.begin())};
}

/// The layer `stem` of an Assay5, or its parts "stem.day1" and "stem.day2".
RAssay layerOfAssay5(const Member& assay, const std::string& name, const std::string& stem) {
    const RValue& layers = assay.value->attribute("layers");
    const bool whole = !layers.member(stem).isNull();
    RAssay found{name, {}, &assay.value->attribute("meta.data"), {}};
    for (const Member& layer : layers.members) {
        if (whole ? layer.name == stem : layer.name.starts_with(stem + '.')) {
            found.blocks.push_back({layer.value, axisOfLayer(assay.value->attribute("features"), layer.name),
                                    axisOfLayer(assay.value->attribute("cells"), layer.name)});
        }
    }
    found.toMemory = fmt::format("for (a in Assays(object)) for (l in Layers(object[[a]], \"{}\")) "
                                 "LayerData(object[[a]], l) <- as(LayerData(object[[a]], l), \"dgCMatrix\")",
                                 stem);
    return found;
}

void addSeuratAssay(const Member& assay, std::vector<RAssay>& assays) {
    const RValue& slots = *assay.value;
    if (slots.attribute("layers").isNull()) {
        // An object converted from Python may have only `data`.
        const RValue& matrix = slots.attribute(isEmptyMatrix(slots.attribute("counts")) ? "data" : "counts");
        if (!isEmptyMatrix(matrix)) {
            assays.push_back({assay.name,
                              {namedBlock(matrix)},
                              &slots.attribute("meta.features"),
                              "for (a in Assays(object)) object[[a]]@counts <- as(object[[a]]@counts, \"dgCMatrix\")"});
        }
        return;
    }
    RAssay counts = layerOfAssay5(assay, assay.name, "counts");
    counts = counts.blocks.empty() ? layerOfAssay5(assay, assay.name, "data") : counts;
    if (!counts.blocks.empty()) {
        assays.push_back(std::move(counts));
    }
    // Spliced and unspliced may also be layers of one assay.
    constexpr std::size_t mostAssays = 100;
    for (const Member& layer : slots.attribute("layers").members) {
        const std::string stem = layer.name.substr(0, layer.name.find('.'));
        if (stem != "counts" && stem != "data" && stem != "scale" && assays.size() < mostAssays &&
            std::ranges::count(assays, stem, &RAssay::name) == 0) {
            assays.push_back(layerOfAssay5(assay, stem, stem));
        }
    }
}

RExperiment seuratObject(const RValue& object) {
    RExperiment found;
    found.kind = RExperiment::Kind::Seurat;
    for (const Member& assay : object.attribute("assays").members) {
        addSeuratAssay(assay, found.assays);
    }
    found.cellFrame = &object.attribute("meta.data");
    found.cellNames = &rFrameRowNames(*found.cellFrame);
    // Seurat 2 has other names for these, and no assays.
    found.identities = &eitherOf(object.attribute("active.ident"), object.attribute("ident"));
    for (const Member& reduction : eitherOf(object.attribute("reductions"), object.attribute("dr")).members) {
        found.embeddings.push_back({reduction.name, &reduction.value->attribute("cell.embeddings")});
    }
    return found;
}

std::vector<RAssay> summarisedAssays(const RValue& object) {
    const RValue& holder = object.attribute("assays");
    // Before Bioconductor 3.10 they were in the environment of a reference class.
    const RValue& list = eitherOf(holder.attribute("data"), holder.attribute(".xData").member("data"));
    const RValue& ranges = object.attribute("rowRanges");
    const RValue& genes = eitherOf(eitherOf(ranges.attribute("partitioning"), ranges.attribute("ranges")), object);
    std::vector<RAssay> assays;
    for (const Member& assay : list.attribute("listData").members) {
        RBlock block = namedBlock(*assay.value);
        block.genes.names = &eitherOf(genes.attribute("NAMES"), *block.genes.names);
        block.cells.names = &eitherOf(rFrameRowNames(object.attribute("colData")), *block.cells.names);
        assays.push_back({assay.name,
                          {block},
                          &eitherOf(ranges, object).attribute("elementMetadata"),
                          "assays(object) <- lapply(assays(object), as, \"dgCMatrix\")"});
    }
    return assays;
}

RExperiment summarisedExperiment(const RValue& object) {
    RExperiment found;
    found.kind = RExperiment::Kind::Bioconductor;
    found.assays = summarisedAssays(object);
    found.cellFrame = &object.attribute("colData");
    found.cellNames = &rFrameRowNames(*found.cellFrame);
    const RValue& internal = rFrameColumns(object.attribute("int_colData"));
    found.embeddings = rFrameColumns(eitherOf(internal.member("reducedDims"), object.attribute("reducedDims"))).members;
    // A conversion from Seurat makes one assay the main experiment and the others alternative ones.
    const auto addCounts = [&](const std::string& name, const RValue& experiment) {
        std::vector<RAssay> assays = summarisedAssays(experiment);
        if (const auto counts = std::ranges::find(assays, "counts", &RAssay::name); counts != assays.end()) {
            counts->name = name;
            found.assays.push_back(std::move(*counts));
        }
    };
    if (const auto& main = object.attribute("int_metadata").member("mainExpName").texts; !main.empty()) {
        addCounts(main.front(), object);
    }
    for (const Member& other : rFrameColumns(internal.member("altExps")).members) {
        addCounts(other.name, other.value->attribute("se"));
    }
    return found;
}

/// As velocyto.R reads a loom. zUMIs keeps each matrix in a further list, as `all`.
std::optional<RExperiment> listOfMatrices(const RValue& list, const std::function<bool(std::string_view)>& isLayer) {
    RExperiment found;
    found.kind = RExperiment::Kind::Matrices;
    for (const Member& member : list.members) {
        const RValue& matrix = eitherOf(member.value->member("all"), *member.value);
        if (isLayer(member.name) && rMatrixShape(matrix)) {
            found.assays.push_back({member.name, {namedBlock(matrix)}, &rNull(), {}});
        }
    }
    if (found.assays.size() < 2) {
        return std::nullopt;
    }
    found.cellNames = found.assays.front().blocks.front().cells.names;
    return found;
}

std::optional<RExperiment> tableOfCells(const Member& member) {
    RExperiment found;
    const RValue& value = *member.value;
    if (rFrameRows(value) > 0) {
        found.cellFrame = &value;
        found.cellNames = &rFrameRowNames(value);
    } else if (value.isNumeric() && rMatrixNames(value, 0).isVector()) {
        found.cellNames = &rMatrixNames(value, 0);
        found.embeddings.push_back({"", &value});
    } else if (value.isVector() && value.attribute("names").isVector()) {
        found.cellNames = &value.attribute("names");
        found.identities = &value;
    } else {
        return std::nullopt;
    }
    return found;
}

} // namespace

std::vector<RExperiment> findExperiments(const RValue& root, const std::function<bool(std::string_view)>& isLayer) {
    std::vector<RExperiment> objects;
    std::vector<RExperiment> matrices;
    std::vector<RExperiment> tables;
    const auto add = [](std::vector<RExperiment>& list, std::optional<RExperiment> found, const std::string& name) {
        if (found) {
            found->name = name;
            list.push_back(std::move(*found));
        }
    };
    // A workspace, a list in it, and an object in that. Environments can lead in circles.
    constexpr int deepest = 3;
    constexpr std::size_t mostLookedAt = 10'000;
    constexpr std::size_t mostObjects = 100;
    std::vector<Member> level{{"", &root}};
    for (int depth = 0; depth < deepest; ++depth) {
        std::vector<Member> below;
        for (const Member& each : level) {
            const RValue& value = *each.value;
            if (objects.size() + matrices.size() == mostObjects) {
                break;
            }
            if (!value.attribute("meta.data").isNull() && !value.attribute("project.name").isNull()) {
                add(objects, seuratObject(value), each.name);
            } else if (!value.attribute("assays").isNull() && !value.attribute("colData").isNull()) {
                add(objects, summarisedExperiment(value), each.name);
            } else if (value.type != RValue::Type::List || value.inherits("data.frame")) {
                add(tables, tableOfCells(each), each.name);
            } else {
                // zUMIs counts the same cells by reads too.
                const bool byReads = each.name.starts_with("readcount") && !matrices.empty();
                add(matrices, byReads ? std::nullopt : listOfMatrices(value, isLayer), each.name);
                for (std::size_t m = 0; m < value.members.size() && below.size() < mostLookedAt; ++m) {
                    const Member& member = value.members[m];
                    const std::string name = member.name.empty() ? fmt::format("[[{}]]", m + 1) : member.name;
                    const bool named = !each.name.empty() && !member.name.empty();
                    below.push_back({each.name + (named ? "$" : "") + name, member.value});
                }
            }
        }
        level = std::move(below);
    }
    std::ranges::move(matrices, std::back_inserter(objects));
    return objects.empty() ? tables : objects;
}

} // namespace veloscope
