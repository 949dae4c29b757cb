#include "core/pipeline/own_clusters.h"

#include <unordered_map>

namespace veloscope {

Column OwnClusters::labelsOf(const Dataset& data) const {
    Column column = labels;
    column.name = ownClustersKey;
    if (cells != data.cellNames) {
        std::unordered_map<std::string_view, int> codeOf;
        for (std::size_t row = 0; row < cells.size(); ++row) {
            codeOf.emplace(cells[row], labels.codes[row]);
        }
        column.codes.clear();
        for (const std::string& name : data.cellNames) {
            const auto found = codeOf.find(name);
            column.codes.push_back(found == codeOf.end() ? -1 : found->second);
        }
    }
    dropEmptyCategories(column);
    return column;
}

void dropEmptyCategories(Column& column) {
    std::vector<std::int32_t> newCodes(column.categories.size(), -1);
    for (const int code : column.codes) {
        if (code >= 0) {
            newCodes[code] = 0;
        }
    }
    const bool coloured = column.colours.size() == column.categories.size();
    std::vector<std::string> categories;
    std::vector<std::string> colours;
    for (std::size_t code = 0; code < newCodes.size(); ++code) {
        if (newCodes[code] == 0) {
            newCodes[code] = static_cast<int>(categories.size());
            categories.push_back(column.categories[code]);
            if (coloured) {
                colours.push_back(column.colours[code]);
            }
        }
    }
    for (std::int32_t& code : column.codes) {
        code = code < 0 ? -1 : newCodes[code];
    }
    column.categories = std::move(categories);
    column.colours = std::move(colours);
}

} // namespace veloscope
