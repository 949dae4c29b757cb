#include "core/project/lineage_edits.h"

#include "core/io/anndata/element_writer.h"
#include "core/io/anndata/elements.h"
#include "core/io/files/text.h"
#include "core/project/cell_sets.h"

#include <fmt/core.h>

#include <algorithm>

namespace veloscope {
namespace {

constexpr std::size_t listedClusters = 30;

} // namespace

LineageEdit lineageThrough(const Dataset& data, const Column& clusters, std::span<const int> codes) {
    const bool closed = codes.size() > 3 && codes.front() == codes.back();
    LineageEdit edit{EditKind::Lineage, {}, pick(clusters.categories, codes)};
    for (const int code : codes) {
        if (std::ranges::count(codes.first(codes.size() - (closed ? 1 : 0)), code) > 1) {
            throw Error(
                fmt::format("The lineage passes through {} twice. Only a cycle of three or more clusters may name "
                            "its first again, at the end.",
                            excerpt(clusters.categories[code])));
        }
        edit.groups.push_back(namesOf(data, cellsInCategory(clusters, code)));
    }
    if (codes.size() < 2) {
        throw Error("A lineage needs at least two clusters, from its start to its end, as in \"A>B>C\".");
    }
    return edit;
}

LineageEdit parseLineage(const Dataset& data, const Column& clusters, std::string_view text) {
    const std::vector<std::string>& names = clusters.categories;
    std::vector<int> codes;
    for (std::string_view rest = text; !trimmed(rest).empty();) {
        // A name may itself hold the sign, so the longest one that exists is taken.
        std::size_t end = rest.size();
        while (end != std::string_view::npos && std::ranges::count(names, trimmed(rest.substr(0, end)), trimmed) == 0) {
            end = end == 0 ? std::string_view::npos : rest.rfind('>', end - 1);
        }
        if (end == std::string_view::npos) {
            throw Error(fmt::format("The lineage \"{}\" names an unknown cluster, {}. The column \"{}\" has: {}. "
                                    "--lineage-column chooses another column.",
                                    text, excerpt(trimmed(rest.substr(0, rest.find('>')))), clusters.name,
                                    listed(names, listedClusters)));
        }
        codes.push_back(
            static_cast<int>(std::ranges::find(names, trimmed(rest.substr(0, end)), trimmed) - names.begin()));
        rest.remove_prefix(std::min(end + 1, rest.size()));
    }
    return lineageThrough(data, clusters, codes);
}

void writeLineageEdits(const ElementWriter& own, std::span<const LineageEdit> edits) {
    if (edits.empty()) {
        return;
    }
    const ElementWriter all = own.group("lineage_edits");
    for (int number = 0; const LineageEdit& edit : edits) {
        const ElementWriter group = all.group(fmt::format("edit_{}", number++));
        group.text("kind", std::string(editKeys[static_cast<std::size_t>(edit.kind)]));
        group.strings("labels", edit.labels);
        for (int place = 0; const std::vector<std::string>& cells : edit.groups) {
            group.strings(fmt::format("cells_{}", place++), cells);
        }
    }
}

std::vector<LineageEdit> readLineageEdits(const Hdf5Node& own) {
    std::vector<LineageEdit> edits;
    while (const auto group = own.find(fmt::format("lineage_edits/edit_{}", edits.size()))) {
        const auto key = std::ranges::find(editKeys, group->at("kind").text());
        if (key == editKeys.end()) {
            group->fail("is of an unknown kind");
        }
        LineageEdit& edit = edits.emplace_back(
            LineageEdit{static_cast<EditKind>(key - editKeys.begin()), {}, readStrings(group->at("labels"))});
        while (const auto cells = group->find(fmt::format("cells_{}", edit.groups.size()))) {
            edit.groups.push_back(readStrings(*cells));
        }
    }
    return edits;
}

} // namespace veloscope
