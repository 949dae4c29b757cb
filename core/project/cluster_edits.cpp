#include "core/project/cluster_edits.h"

#include "core/pipeline/own_clusters.h"
#include "core/project/cell_sets.h"

#include <fmt/core.h>

#include <algorithm>

namespace veloscope {
namespace {

bool hasCluster(const Column& clusters, const std::string& name) {
    return std::ranges::count(clusters.categories, name) > 0;
}

int codeOfCluster(const Column& clusters, const std::string& name) {
    if (!hasCluster(clusters, name)) {
        throw Error(fmt::format("There is no cluster \"{}\" any more. Choose one from the legend again.", name));
    }
    return static_cast<int>(std::ranges::find(clusters.categories, name) - clusters.categories.begin());
}

int addCluster(Column& clusters, const std::string& name) {
    clusters.categories.push_back(name);
    clusters.colours.resize(clusters.categories.size());
    return static_cast<int>(clusters.categories.size()) - 1;
}

} // namespace

Column editableClusters(const Analysis& analysis, const Settings& settings) {
    const Dataset& input = *analysis.input;
    Analysis unedited = analysis;
    unedited.ownClusters = nullptr;
    const Column* shown = clustersOf(unedited);
    Column clusters;
    if (settings.ownClusters) {
        clusters = settings.ownClusters->labelsOf(input);
    } else if (shown == nullptr) {
        clusters.codes.assign(input.cellCount(), -1);
    } else if (shown == findNamed(analysis.data().cellColumns, shown->name)) {
        // The input also has the labels of the cells that are set aside.
        clusters = *findNamed(input.cellColumns, shown->name);
    } else {
        clusters = OwnClusters{analysis.data().cellNames, *shown}.labelsOf(input);
    }
    clusters.name = ownClustersKey;
    clusters.kind = Column::Kind::Categorical;
    if (clusters.colours.size() != clusters.categories.size()) {
        clusters.colours.assign(clusters.categories.size(), "");
    }
    return clusters;
}

void renameCluster(Column& clusters, const std::string& from, const std::string& to) {
    const int code = codeOfCluster(clusters, from);
    if (hasCluster(clusters, to)) {
        std::ranges::replace(clusters.codes, code, codeOfCluster(clusters, to));
        dropEmptyCategories(clusters);
    } else {
        clusters.categories[code] = to;
    }
}

void recolourCluster(Column& clusters, const std::string& name, const std::string& colour) {
    clusters.colours[codeOfCluster(clusters, name)] = colour;
}

void orderClusters(Column& clusters, const std::vector<std::string>& names) {
    const Column before = clusters;
    std::vector<int> order = allIndices(before.categories.size());
    std::ranges::sort(order, {}, [&](int code) {
        return std::pair(std::ranges::find(names, before.categories[code]) - names.begin(), code);
    });
    std::vector<std::int32_t> newCodes(order.size());
    for (int place = 0; const int code : order) {
        clusters.categories[place] = before.categories[code];
        clusters.colours[place] = before.colours[code];
        newCodes[code] = place++;
    }
    for (std::int32_t& code : clusters.codes) {
        code = code < 0 ? -1 : newCodes[code];
    }
}

void assignToCluster(Column& clusters, const CellSet& rows, const std::string& name) {
    const int code = hasCluster(clusters, name) ? codeOfCluster(clusters, name) : addCluster(clusters, name);
    for (const int row : rows) {
        clusters.codes[row] = code;
    }
    dropEmptyCategories(clusters);
}

void splitIntoClusters(Column& clusters, const CellSet& rows, std::span<const std::int32_t> communities) {
    if (rows.empty()) {
        return;
    }
    const int first = clusters.codes[rows.front()];
    const bool wereOne = first >= 0 && std::ranges::all_of(rows, [&](int row) { return clusters.codes[row] == first; });
    const std::string stem = wereOne ? clusters.categories[first] + ' ' : "";
    for (const int row : rows) {
        clusters.codes[row] = -1;
    }
    dropEmptyCategories(clusters);
    std::vector<int> codes(std::ranges::max(communities) + 1);
    for (int number = wereOne ? 1 : 0; int& code : codes) {
        while (hasCluster(clusters, stem + std::to_string(number))) {
            ++number;
        }
        code = addCluster(clusters, stem + std::to_string(number));
    }
    for (std::size_t place = 0; place < rows.size(); ++place) {
        clusters.codes[rows[place]] = codes[communities[place]];
    }
}

void takeOverClusters(Column& clusters, const Column& edited) {
    const Column before = clusters;
    for (int code = 0; code < std::ssize(edited.categories); ++code) {
        const CellSet rows = cellsInCategory(edited, code);
        std::string name = edited.categories[code];
        const auto kept = std::ranges::count_if(rows, [&](int row) { return before.text(row) == name; });
        if (name.find_first_not_of("0123456789") == std::string::npos && 2 * kept <= std::ssize(rows)) {
            const std::string stem = "Subset " + name;
            name = stem;
            for (int number = 2; hasCluster(before, name); ++number) {
                name = fmt::format("{} ({})", stem, number);
            }
        }
        assignToCluster(clusters, rows, name);
        if (code < std::ssize(edited.colours) && std::ranges::count(clusters.colours, edited.colours[code]) == 0) {
            recolourCluster(clusters, name, edited.colours[code]);
        }
    }
}

} // namespace veloscope
