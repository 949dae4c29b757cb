#include "core/pipeline/batch_advice.h"

#include "core/data/random.h"
#include "core/preprocess/groups.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// A sample that only has a cell type more or less than the others stays well above this.
constexpr double poorMixing = 1.0 / 3;
constexpr std::size_t smallBatch = 20;

struct Loner {
    std::string column;
    std::string sample;
    double mixing = poorMixing;
};

void findLoner(const PreparedCells& cells, const Column& samples, Loner& loner) {
    for (std::size_t sample = 0; const double mixing : mixingOf(cells.neighbours, samples)) {
        if (mixing < loner.mixing) {
            loner = {samples.name, samples.categories[sample], mixing};
        }
        ++sample;
    }
}

Loner lonerOf(const Analysis& analysis) {
    Loner loner;
    // Swapped layers set a sample apart too, and no correction of batches mends them.
    const bool swapped = analysis.quality &&
                         std::ranges::count(analysis.quality->samples, SampleKind::Swapped, &SampleQuality::kind) > 0;
    if (analysis.cells && analysis.cells->moments->isSmoothed() && analysis.settings.preprocess.batch.empty() &&
        !swapped) {
        for (const Column* column : columnsInRole(analysis.data(), ColumnRole::Sample)) {
            findLoner(*analysis.cells, asGroups(*column), loner);
        }
    }
    return loner;
}

/// No batch has two of the column's values, and not all have the same.
bool followsBatches(const Column& column, std::span<const CellSet> batches) {
    const Column groups = asGroups(column);
    return groups.categories.size() > 1 && std::ranges::all_of(batches, [&](const CellSet& cells) {
               return std::ranges::all_of(cells,
                                          [&](int cell) { return groups.codes[cell] == groups.codes[cells[0]]; });
           });
}

void warnOfConfounding(const Analysis& analysis, std::span<const CellSet> batches, std::vector<std::string>& warnings) {
    std::vector<const Column*> times = columnsInRole(analysis.data(), ColumnRole::TimePoint);
    if (const Column* given = findNamed(analysis.data().cellColumns, analysis.settings.timeColumn)) {
        times.insert(times.begin(), given);
    }
    const auto warn = [&](const std::vector<const Column*>& columns, std::string_view kind, std::string_view remedy) {
        const auto found = std::ranges::find_if(columns, [&](const Column* c) { return followsBatches(*c, batches); });
        if (found != columns.end()) {
            warnings.push_back(fmt::format("Each batch of \"{}\" holds one {} (\"{}\"), so the correction also takes "
                                           "real differences between them out of the map and the fits. {}",
                                           analysis.settings.preprocess.batch, kind, (*found)->name, remedy));
        }
    };
    warn(times, "time point", "That can erase the lineage itself: check the result without a batch.");
    warn(columnsInRole(analysis.data(), ColumnRole::Condition), "condition",
         "A comparison of genes still reads the raw counts; check one of fates or progress without a batch too.");
}

} // namespace

// Links count for both their ends: deep cells are less noisy, and so are the nearest neighbours of shallow ones too.
std::vector<double> mixingOf(const Neighbours& neighbours, const Column& groups) {
    std::vector<double> links(groups.categories.size());
    std::vector<double> sizes(links.size());
    double cells = 0;
    for (const int cell : Random(0).sample(neighbours.indices.rows(), 20'000)) {
        if (const int own = groups.codes[cell]; own >= 0) {
            ++sizes[own];
            ++cells;
            for (const int neighbour : neighbours.indices.row(cell)) {
                if (const int other = groups.codes[neighbour]; other >= 0 && other != own) {
                    ++links[own];
                    ++links[other];
                }
            }
        }
    }
    std::ranges::transform(links, sizes, links.begin(), [&](double count, double size) -> double {
        const double chance = 2 * size * neighbours.indices.columns() * (cells - size) / cells;
        return std::min(size, cells - size) >= smallBatch ? count / chance : NAN;
    });
    return links;
}

std::string unmixedColumn(const Analysis& analysis) { return lonerOf(analysis).column; }

std::vector<std::string> batchWarnings(const Analysis& analysis) {
    if (const Loner loner = lonerOf(analysis); !loner.column.empty()) {
        return {
            fmt::format("The samples of \"{0}\" do not mix: cells of {1} have {2:.0f}% of the neighbours from other "
                        "samples that chance would give. If the samples should be alike, correct for them (--batch "
                        "{0}, or \"Batch\" in the settings). Do not if they are time points, tissues or sorted "
                        "populations: that would remove the biology.",
                        loner.column, loner.sample, 100 * loner.mixing)};
    }
    const std::string& name = analysis.settings.preprocess.batch;
    const Column* column = analysis.cells && !name.empty() ? findNamed(analysis.data().cellColumns, name) : nullptr;
    if (column == nullptr) {
        return {};
    }
    const Column batches = asGroups(*column);
    if (batches.categories.size() < 2) {
        return {fmt::format("All cells are in one batch of \"{}\", so nothing was corrected.", batches.name)};
    }
    std::vector<std::string> warnings;
    const std::vector<CellSet> members = cellsOfGroups(batches);
    warnOfConfounding(analysis, members, warnings);
    if (const auto least = std::ranges::min_element(members, {}, &CellSet::size); least->size() < smallBatch) {
        warnings.push_back(fmt::format("The batch {} has only {} of the cells, too few to correct it well. Join it to "
                                       "another, or leave it out.",
                                       batches.categories[least - members.begin()], least->size()));
    }
    Loner loner;
    findLoner(*analysis.cells, batches, loner);
    if (!loner.column.empty()) {
        warnings.push_back(fmt::format("Even after the correction, the batch {} hardly mixes with the others. It may "
                                       "hold other cell types; if so, analyse it on its own.",
                                       loner.sample));
    }
    return warnings;
}

} // namespace veloscope
