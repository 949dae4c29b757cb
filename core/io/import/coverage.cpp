#include "core/io/import/coverage.h"

#include "core/data/name_lists.h"
#include "core/io/files/text.h"
#include "core/io/import/sample_parts.h"
#include "core/io/tables/columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace veloscope {

Coverage::Coverage(std::span<const std::string> samples) : samples_(textColumn("", samples)) {}

void Coverage::add(const Dataset& data, const Dataset& added, std::span<const int> rowOfCell, const std::string& stem) {
    stems_.push_back(stem);
    for (const Column& column : added.cellColumns) {
        const Column* old = findNamed(data.cellColumns, column.name);
        addItem(column.name, rowOfCell, [&](int cell) { return old != nullptr && !isMissing(*old, cell); });
    }
    for (const Embedding& embedding : added.embeddings) {
        const Embedding* old = findNamed(data.embeddings, embedding.name);
        addItem(embedding.name, rowOfCell,
                [&](int cell) { return old != nullptr && !std::isnan(old->coordinates(cell, 0)); });
    }
    if (added.cellColumns.empty() && added.embeddings.empty()) {
        addItem("", rowOfCell, [](int) { return false; });
    }
}

void Coverage::addItem(const std::string& name, std::span<const int> rowOfCell,
                       const std::function<bool(int)>& hadValue) {
    Givers& giver = items_[name];
    giver.resize(rowOfCell.size(), -1);
    // Values that were there before belong with the new ones only if these fill their gaps.
    const std::vector<int> cells = allIndices(rowOfCell.size());
    const bool fillsGaps =
        std::ranges::none_of(cells, [&](int cell) { return rowOfCell[cell] >= 0 && hadValue(cell); });
    for (const int cell : cells) {
        if (rowOfCell[cell] >= 0) {
            giver[cell] = static_cast<int>(stems_.size()) - 1;
        } else if (fillsGaps && giver[cell] < 0 && hadValue(cell)) {
            giver[cell] = 0;
        }
    }
}

/// Each file's cells are called after their sample if they are all of one, and else after the file.
Column Coverage::partsOf(const Givers& item) const {
    std::vector<std::set<int>> samples(stems_.size());
    for (std::size_t cell = 0; cell < item.size(); ++cell) {
        if (item[cell] >= 0) {
            samples[item[cell]].insert(samples_.codes[cell]);
        }
    }
    std::vector<std::string> names = stems_;
    for (std::size_t part = 0; part < names.size(); ++part) {
        if (samples[part].size() == 1 && *samples[part].begin() >= 0 &&
            std::ranges::count(samples, samples[part]) == 1) {
            names[part] = samples_.categories[*samples[part].begin()];
        }
    }
    makeUnique(names);
    return categoricalColumn("", std::move(names), item);
}

/// A cell is listed if it has a row for everything that was attached to any cell of its sample. So tables for
/// different samples add up, and a UMAP of some cells narrows labels for all.
CellSet Coverage::listedCells() const {
    const int cells = rowCount(samples_);
    std::vector<bool> kept(cells, true);
    std::set<int> listedSamples;
    for (const auto& [name, item] : items_) {
        std::set<int> samples;
        for (int cell = 0; cell < cells; ++cell) {
            if (item[cell] >= 0) {
                samples.insert(samples_.codes[cell]);
            }
        }
        for (int cell = 0; cell < cells; ++cell) {
            kept[cell] = kept[cell] && (item[cell] >= 0 || !samples.contains(samples_.codes[cell]));
        }
        listedSamples.merge(samples);
    }
    return indicesWhere(cells, [&](int cell) { return kept[cell] && listedSamples.contains(samples_.codes[cell]); });
}

void Coverage::settle(Dataset& data, const ImportOptions& options, ImportReport& report,
                      const Progress& progress) const {
    std::vector<Pieced> pieced;
    for (const auto& [name, item] : items_) {
        const int last = std::ranges::max(item);
        if (std::ranges::any_of(item, [&](int giver) { return giver >= 0 && giver != last; })) {
            pieced.push_back({name, partsOf(item)});
        } else if (samples_.categories.size() > 1) {
            Pieced& whole = pieced.emplace_back(Pieced{name, samples_, Pieced::Standing::Whole});
            for (std::size_t cell = 0; cell < item.size(); ++cell) {
                whole.parts.codes[cell] = item[cell] >= 0 ? whole.parts.codes[cell] : -1;
            }
        }
    }
    keepPartsApart(data, pieced, report, progress);

    const CellSet listed = items_.empty() ? allIndices(data.cellCount()) : listedCells();
    report.unlistedCells = data.cellCount() - static_cast<int>(listed.size());
    report.keptListed = options.keepListed && report.unlistedCells > 0;
    if (options.keepListed && items_.empty()) {
        report.warnings.emplace_back("All cells were kept, as no attached file lists any. Attach the table or object "
                                     "that lists those to keep (--annotate).");
    } else if (report.keptListed && listed.empty()) {
        throw Error("No cell is listed in all of the attached files, so none would be kept. Attach only those that "
                    "describe the cells to analyse.");
    } else if (report.keptListed) {
        data = selectCells(data, listed, progress);
        data.provenance.push_back(fmt::format("Only the {} listed in the attached annotations were kept.",
                                              counted(data.cellCount(), "cell")));
    }
    // The report may be that of earlier files too.
    constexpr std::string_view start = "X_umap has no coordinates for";
    std::erase_if(report.warnings, [&](const std::string& warning) { return warning.starts_with(start); });
    int unplaced = 0;
    if (const Embedding* umap = findNamed(data.embeddings, "X_umap"); umap != nullptr && !umap->coordinates.empty()) {
        for (int cell = 0; cell < data.cellCount(); ++cell) {
            unplaced += std::isfinite(umap->coordinates(cell, 0)) ? 0 : 1;
        }
    }
    if (unplaced > 0 && unplaced < data.cellCount()) {
        report.warnings.push_back(fmt::format("{} {}. Veloscope will make some up, by "
                                              "placing each among the cells that are most like it.",
                                              start, counted(unplaced, "cell")));
    }
}

} // namespace veloscope
