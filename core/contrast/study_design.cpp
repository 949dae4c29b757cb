#include "core/contrast/study_design.h"

#include "core/data/set_algebra.h"
#include "core/io/files/text.h"
#include "core/pipeline/quality_report.h"
#include "core/preprocess/groups.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace veloscope {
namespace {

constexpr std::size_t mostComparedGroups = 30;

/// Fills the groups and units, leaving out those that are too small. Returns what was left out.
std::vector<std::string> gatherUnits(const Column& groups, const Column& replicates, const CellSet& flagged,
                                     StudyDesign& design) {
    std::vector<std::string> small;
    std::size_t unlabelled = groups.codes.size() - flagged.size();
    for (std::size_t group = 0; const CellSet& cells : cellsOfGroups(groups)) {
        const std::string& name = groups.categories[group++];
        std::map<int, CellSet> members;
        for (const int cell : without(cells, flagged)) {
            members[replicates.codes.empty() ? 0 : replicates.codes[cell]].push_back(cell);
        }
        members.erase(-1);
        const std::size_t before = design.units.size();
        for (auto& [code, own] : members) {
            const std::string replicate = replicates.codes.empty() ? "" : replicates.categories[code];
            unlabelled -= own.size();
            if (std::ssize(own) >= leastUnitCells) {
                design.units.push_back({replicate, static_cast<int>(design.groups.size()), std::move(own)});
            } else {
                small.push_back(fmt::format("{}\"{}\" ({})", replicate.empty() ? "" : '"' + replicate + "\" in ", name,
                                            counted(std::ssize(own), "cell")));
            }
        }
        if (design.units.size() > before) {
            design.groups.push_back(name);
        }
    }
    if (unlabelled > 0) {
        design.warnings.push_back(fmt::format("Left out {} without a group or a replicate.",
                                              counted(static_cast<std::int64_t>(unlabelled), "cell")));
    }
    return small;
}

/// The column of replicates, in which the further lanes of a library count as its first.
Column replicatesOf(const Dataset& data, const std::string& name, StudyDesign& design) {
    if (name.empty()) {
        return {};
    }
    Column replicates = groupsNamed(data, name);
    const std::vector<int> libraries = librariesOf(data, cellsOfGroups(replicates));
    for (const std::vector<std::string>& lanes : lanesAmong(replicates.categories, libraries)) {
        design.warnings.push_back(fmt::format(
            "{} hold the same cells, as lanes of one library do, so they count as one replicate.", listed(lanes)));
    }
    std::ranges::transform(replicates.codes, replicates.codes.begin(),
                           [&](int code) { return code < 0 ? code : libraries[code]; });
    return replicates;
}

int referenceOf(const std::vector<std::string>& groups, const std::string& wanted) {
    if (wanted.empty()) {
        const auto control = std::ranges::find_if(groups, [](const std::string& group) {
            const std::string name = lowerCase(group);
            return name == "wt" || mentionsAny(name, {"control", "ctrl", "wild", "untreated", "vehicle", "healthy"});
        });
        return control == groups.end() ? 0 : static_cast<int>(control - groups.begin());
    }
    const auto found = std::ranges::find(groups, wanted);
    if (found == groups.end()) {
        throw Error(fmt::format("There is no group \"{}\" to take as the reference. Choose one of: {}.", wanted,
                                listed(groups)));
    }
    return static_cast<int>(found - groups.begin());
}

GroupContrast contrastOf(const StudyDesign& design, int group) {
    GroupContrast contrast{group, {}, {}};
    std::map<std::string, int> seen;
    for (int unit = 0; unit < std::ssize(design.units); ++unit) {
        if (const int own = design.units[unit].group; own == group || own == design.reference) {
            (own == group ? contrast.units : contrast.references).push_back(unit);
            ++seen[design.units[unit].replicate];
        }
    }
    std::vector<std::string> shared;
    std::vector<std::string> single;
    for (const auto& [replicate, count] : seen) {
        (count > 1 ? shared : single).push_back('"' + replicate + '"');
    }
    if (!shared.empty() && !single.empty()) {
        throw Error(fmt::format("The replicate {} lies in both \"{}\" and \"{}\", but {} in only one. If the design is "
                                "paired, every replicate needs {} cells in both: leave out the others. If it is not, "
                                "give each replicate a name of its own.",
                                listed(shared), design.groups[group], design.groups[design.reference], listed(single),
                                leastUnitCells));
    }
    contrast.paired = shared.size() > 1;
    return contrast;
}

void warnOfFewReplicates(const Dataset& data, const CompareOptions& options, StudyDesign& design) {
    constexpr std::string_view reason = "Cells of one sample are not independent, so without replicates nothing tells "
                                        "a difference between groups from one between samples.";
    if (options.replicate.empty()) {
        const std::vector<const Column*> samples = columnsInRole(data, ColumnRole::Sample);
        const auto other = std::ranges::find_if(samples, [&](const Column* c) { return c->name != options.by; });
        design.warnings.push_back(fmt::format("There are no p values. {} Name the column of replicates{}.", reason,
                                              other == samples.end() ? "" : ", perhaps \"" + (*other)->name + '"'));
        return;
    }
    std::vector<std::string> alone;
    for (int group = 0; group < std::ssize(design.groups); ++group) {
        if (std::ranges::count(design.units, group, &StudyUnit::group) < 2) {
            alone.push_back('"' + design.groups[group] + '"');
        }
    }
    if (!alone.empty()) {
        design.warnings.push_back(
            fmt::format("A group of one replicate gets no p values: {}. {}", listed(alone), reason));
    }
}

} // namespace

StudyDesign designStudy(const Dataset& data, const CompareOptions& options, const CellSet& flagged) {
    const Column groups = groupsNamed(data, options.by);
    if (groups.categories.size() > mostComparedGroups) {
        throw Error(fmt::format("The column \"{}\" has {} values, and at most {} groups can be compared. Choose the "
                                "column of the conditions.",
                                options.by, groups.categories.size(), mostComparedGroups));
    }
    StudyDesign design;
    const std::vector<std::string> small =
        gatherUnits(groups, replicatesOf(data, options.replicate, design), flagged, design);
    const std::string leftOut =
        small.empty() ? "" : fmt::format("Left out for having fewer than {} cells: {}.", leastUnitCells, listed(small));
    if (design.groups.size() < 2) {
        throw Error(fmt::format("A comparison needs two groups, and \"{}\" gives {}. {}{}Choose another column.",
                                options.by, design.groups.empty() ? "none" : "only \"" + design.groups[0] + '"',
                                leftOut, small.empty() ? "" : " "));
    }
    if (!small.empty()) {
        design.warnings.push_back(leftOut);
    }
    design.reference = referenceOf(design.groups, options.reference);
    for (int group = 0; group < std::ssize(design.groups); ++group) {
        if (group != design.reference) {
            design.contrasts.push_back(contrastOf(design, group));
        }
    }
    warnOfFewReplicates(data, options, design);
    return design;
}

std::string describe(const StudyDesign& design, const GroupContrast& contrast) {
    const std::string& group = design.groups[contrast.group];
    const std::string& reference = design.groups[design.reference];
    if (contrast.paired) {
        return fmt::format("{} against {}, paired: the same {} replicates lie in both.", group, reference,
                           contrast.units.size());
    }
    return fmt::format("{} ({}) against {} ({}).", group, counted(std::ssize(contrast.units), "replicate"), reference,
                       counted(std::ssize(contrast.references), "replicate"));
}

} // namespace veloscope
