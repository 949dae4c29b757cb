#include "core/io/anndata/entries.h"

#include "core/io/anndata/digest.h"
#include "core/io/anndata/elements.h"

#include <algorithm>

namespace veloscope {
namespace {

constexpr auto ownedGroup = "uns/veloscope/owned";

const std::map<std::string, std::array<Axis, 2>, std::less<>>& slotAxes() {
    static const std::map<std::string, std::array<Axis, 2>, std::less<>> slots{
        {"obs", {Axis::Cells, Axis::None}},     {"obsm", {Axis::Cells, Axis::None}},
        {"obsp", {Axis::Cells, Axis::Cells}},   {"var", {Axis::Genes, Axis::None}},
        {"varm", {Axis::Genes, Axis::None}},    {"varp", {Axis::Genes, Axis::Genes}},
        {"layers", {Axis::Cells, Axis::Genes}}, {"uns", {Axis::None, Axis::None}},
        {"raw", {Axis::None, Axis::None}}};
    return slots;
}

std::string digestOfAxis(const Hdf5Node& root, Axis axis) {
    const Hdf5Node frame = root.at(axis == Axis::Cells ? "obs" : "var");
    return digestOf(frame.at(indexKeyOf(frame)));
}

std::vector<std::string> keysOfSlot(const Hdf5Node& root, const std::string& name) {
    const Hdf5Node slot = root.at(name);
    return name == "obs" || name == "var" ? columnKeysOf(slot) : slot.members();
}

bool isInDataset(const std::string& path, const Dataset& data) {
    const auto [slot, key] = slotAndKey(path);
    const auto holds = [](const auto& items, std::string_view name) {
        return findNamed(items, name) != nullptr ||
               (name.ends_with("_input") && findNamed(items, name.substr(0, name.size() - 6)) != nullptr);
    };
    if (slot == "uns" && key.ends_with("_colors")) {
        const Column* column = findNamed(data.cellColumns, key.substr(0, key.size() - 7));
        return column != nullptr && !column->colours.empty();
    }
    return (slot == "obs" && holds(data.cellColumns, key)) || (slot == "var" && holds(data.geneColumns, key)) ||
           (slot == "obsm" && holds(data.embeddings, key));
}

} // namespace

std::array<Axis, 2> axesOf(std::string_view path) {
    if (path == "X") {
        return {Axis::Cells, Axis::Genes};
    }
    if (path == "raw/X" || path == "raw.X") { // raw has genes of its own
        return {Axis::Cells, Axis::None};
    }
    const auto slot = slotAxes().find(path.substr(0, path.find('/')));
    return slot == slotAxes().end() ? std::array{Axis::None, Axis::None} : slot->second;
}

std::pair<std::string, std::string> slotAndKey(const std::string& path) {
    const std::size_t slash = path.find('/');
    return {path.substr(0, slash == std::string::npos ? 0 : slash), path.substr(slash + 1)};
}

std::vector<std::string> entriesOf(const Hdf5Node& root) {
    std::vector<std::string> paths;
    for (const std::string& name : root.members()) {
        if (!slotAxes().contains(name)) {
            paths.push_back(name);
            continue;
        }
        try {
            for (const std::string& key : keysOfSlot(root, name)) {
                paths.push_back((name + '/').append(key));
            }
        } catch (const Error&) {
            paths.push_back(name); // whoever needs it will find that it cannot be read
        }
    }
    for (const char* read : {"layers/spliced", "layers/unspliced", "uns/model_values", "uns/veloscope"}) {
        std::erase(paths, read);
    }
    return paths;
}

bool isProject(const Hdf5Node& root) { return root.find("uns/veloscope/format_version").has_value(); }

Ownership::Ownership(Hdf5Node root) : root_(std::move(root)) {
    if (const auto owned = root_.find(ownedGroup)) {
        const std::vector<std::string> paths = readStrings(owned->at("paths"));
        const std::vector<std::string> digests = readStrings(owned->at("digests"));
        if (paths.size() != digests.size()) {
            owned->fail("has paths and digests of different lengths");
        }
        for (std::size_t place = 0; place < paths.size(); ++place) {
            digests_[paths[place]] = digests[place];
        }
        axisDigests_ = {{Axis::Cells, owned->at("cells").text()}, {Axis::Genes, owned->at("genes").text()}};
    } else if (isProject(root_)) {
        listFirstRelease();
    }
}

/// Format 1 kept no list. This is what it wrote, so nothing is ever added here.
void Ownership::listFirstRelease() {
    const auto add = [&](const std::string& slot, const std::vector<std::string>& keys) {
        for (const std::string& key : keys) {
            digests_[(slot + '/').append(key)];
        }
    };
    for (const std::string slot : {"obs", "obsm"}) {
        if (const auto computed = root_.find("uns/veloscope/input/" + slot + "_keys/computed")) {
            add(slot, readStrings(*computed));
        }
    }
    for (const std::string rate : {"alpha_over_beta", "gamma_over_beta", "steady_ratio", "switch_time"}) {
        add("var", {rate, rate + "_lo", rate + "_hi"});
    }
    add("var", {"fit_status", "fit_stage", "fit_r2", "stage_ambiguous", "splicing_rate", "clock_agreement"});
    add("var", {"velocity_weight", "velocity_genes", "fit_alpha", "fit_beta", "fit_gamma", "fit_t_", "fit_scaling"});
    add("var", {"fit_u0", "fit_s0", "fit_steady_u", "fit_steady_s", "fit_variance", "fit_likelihood"});
    add("var", {"fit_alignment_scaling"});
    add("obsp", {"T_fwd", "distances", "connectivities"});
    add("uns", {"neighbors", "recover_dynamics", "velocity_params", "velocity_graph", "velocity_graph_neg"});
    if (root_.find("var/fit_std_u")) {
        add("var", {"fit_std_u", "fit_std_s"});
        add("layers", {"Ms", "Mu", "velocity", "fit_t"});
    }
    // Its X had a value for each spliced count.
    const auto values = root_.find("X/data");
    const auto counts = root_.find("layers/spliced/data");
    if (values && counts && values->size() == counts->size()) {
        digests_["X"];
    }
}

void Ownership::record(const ElementWriter& root, const std::vector<std::string>& paths) {
    const Hdf5Node file = root.contents();
    auto digests = mapped<std::string>(paths, [&](const std::string& path) { return digestOf(file.at(path)); });
    const ElementWriter owned = root.group(ownedGroup);
    owned.strings("paths", paths);
    owned.strings("digests", digests);
    owned.text("cells", digestOfAxis(file, Axis::Cells));
    owned.text("genes", digestOfAxis(file, Axis::Genes));
}

std::vector<std::string> Ownership::keysIn(std::string_view slot) const {
    std::vector<std::string> keys;
    for (const auto& [path, digest] : digests_) {
        if (auto [own, key] = slotAndKey(path); own == slot) {
            keys.push_back(std::move(key));
        }
    }
    return keys;
}

Ownership::State Ownership::stateOf(const std::string& path) const {
    const auto listed = digests_.find(path);
    if (listed == digests_.end()) {
        return State::Foreign;
    }
    try {
        if (listed->second.empty() || listed->second == digestOf(root_.at(path))) {
            return State::Ours;
        }
    } catch (const Error&) {
        return State::Edited; // ours can be read
    }
    const bool rearranged = std::ranges::any_of(axesOf(path), [&](Axis axis) {
        return axis != Axis::None && axisDigests_.at(axis) != digestOfAxis(root_, axis);
    });
    return rearranged ? State::Rearranged : State::Edited;
}

std::optional<FileStamp> stampOf(const std::filesystem::path& file) {
    std::error_code noSize;
    std::error_code noTime;
    const FileStamp stamp{std::filesystem::file_size(file, noSize), std::filesystem::last_write_time(file, noTime)};
    return noSize || noTime ? std::nullopt : std::optional(stamp);
}

SourceFile sourceFileOf(const Hdf5Node& root, const FileStamp& stamp, const Dataset& data,
                        const std::string& splicedPath) {
    SourceFile source;
    source.path = std::filesystem::absolute(root.file());
    source.stamp = stamp;
    source.cells = keysOfNames(data.cellNames);
    source.genes = keysOfNames(data.geneNames);
    source.countsPath = splicedPath;
    const Hdf5Node counts = root.at(source.countsPath);
    source.countsDigest = digestOf(counts);
    const Ownership ownership(root);
    source.unread = entriesOf(root);
    std::erase_if(source.unread, [&](const std::string& path) {
        return ownership.lists(path) || isInDataset(path, data) || (path == "X" && root.sameMember("X", counts));
    });
    return source;
}

} // namespace veloscope
