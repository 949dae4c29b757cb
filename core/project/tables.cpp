#include "core/project/tables.h"

#include "core/io/tables/columns.h"
#include "core/project/csv.h"
#include "core/project/result_columns.h"
#include "core/walk/arrows.h"

#include <fmt/format.h>

#include <algorithm>

namespace veloscope {
namespace {

Column membershipColumn(std::string name, const CellSet& cells, int cellCount) {
    return booleanColumn(std::move(name), membership<bool>(cells, cellCount));
}

void addCoordinates(std::vector<Column>& columns, const std::string& name, const Matrix<float>& coordinates) {
    for (int axis = 0; axis < std::min(coordinates.columns(), 3); ++axis) {
        columns.push_back(matrixColumn(fmt::format("{}_{}", name, axis + 1), coordinates, axis));
    }
}

void addHittingTimes(std::vector<Column>& columns, const HittingTimes& times) {
    columns.push_back(realColumn("reach_probability", times.reachProbability));
    columns.push_back(realColumn("conditional_time", times.conditionalTime));
    columns.push_back(realColumn("exit_time", times.exitTime));
}

void requireResult(bool exists, std::string_view what) {
    if (!exists) {
        throw Error(fmt::format("There is no {} to export yet. Let the analysis finish first.", what));
    }
}

} // namespace

void exportCells(const Project& project, const std::filesystem::path& file, const Progress& progress,
                 const HittingTimes* shown) {
    const Analysis& analysis = project.analysis;
    const Selections& selections = project.selections;
    const Dataset& data = analysis.data();
    std::vector<Column> columns{nameColumn("cell", data.cellNames)};
    for (const std::string& name : cellColumnNames(analysis)) {
        if (findNamed(data.cellColumns, name) == nullptr && cellResultNamed(name) == nullptr) {
            continue; // it stands beside the result that hides it
        }
        Column shown = cellColumn(analysis, name).value();
        // A result hides an input column of its name.
        if (const Column* own = findNamed(data.cellColumns, name);
            own != nullptr && columnTexts(*own) != columnTexts(shown)) {
            columns.push_back(*own);
        }
        columns.push_back(std::move(shown));
    }
    for (const Embedding* embedding : embeddingsOf(analysis)) {
        addCoordinates(columns, basisOf(*embedding), embedding->coordinates);
        if (analysis.walk && analysis.input->hasUnspliced()) {
            addCoordinates(columns, "velocity_" + basisOf(*embedding),
                           embeddingArrows(*analysis.field, *analysis.walk, embedding->coordinates, progress));
        }
    }
    for (const NamedSet& set : selections.saved) {
        columns.push_back(membershipColumn("set_" + set.name, set.cells, data.cellCount()));
    }
    if (!selections.target.empty() || !selections.taboo.empty()) {
        columns.push_back(membershipColumn("target", selections.target, data.cellCount()));
        columns.push_back(membershipColumn("taboo", selections.taboo, data.cellCount()));
    }
    if (shown != nullptr) {
        addHittingTimes(columns, *shown);
    } else if (!selections.target.empty() && analysis.walk) {
        addHittingTimes(columns, hittingTimes(analysis.walk->transitions, selections.target, selections.taboo,
                                              analysis.settings.hitting, progress));
    }
    writeCsv(file, columns, progress);
}

void exportGenes(const Analysis& analysis, const std::filesystem::path& file) {
    requireResult(analysis.complete(), "gene table");
    const std::vector<int>& genes = analysis.cells->genes;
    std::vector<Column> columns{selectRows(nameColumn("gene", analysis.data().geneNames), genes)};
    for (const Column& column : analysis.data().geneColumns) {
        columns.push_back(selectRows(column, genes));
    }
    if (analysis.lacksVelocity()) {
        writeCsv(file, columns);
        return;
    }
    std::ranges::move(geneResultColumns(analysis), std::back_inserter(columns));
    auto reasons = mapped<std::string>(
        *analysis.fits, [](const GeneFit& fit) { return std::string(fit.ok() ? "" : statusReason(fit.status)); });
    columns.push_back(nameColumn("reason", std::move(reasons)));
    writeCsv(file, columns);
}

void exportBandwidth(const Analysis& analysis, const std::filesystem::path& file) {
    requireResult(analysis.bandwidth && analysis.walk, "error curve");
    const BandwidthCurve& curve = *analysis.bandwidth;
    const auto constant = [&](const char* name, double value) {
        return realColumn(name, std::vector<double>(curve.epsilons.size(), value));
    };
    writeCsv(file, {realColumn("epsilon", curve.epsilons), realColumn("error", curve.errors),
                    constant("epsilon_best", curve.best), constant("epsilon_rule", curve.rule),
                    constant("epsilon_used", analysis.walk->epsilon), constant("dimension", curve.dimension)});
}

void exportHittingTimes(const Dataset& data, const HittingTimes& times, const std::filesystem::path& file) {
    std::vector<Column> columns{nameColumn("cell", data.cellNames)};
    addHittingTimes(columns, times);
    writeCsv(file, columns);
}

void exportClusterTimes(const Column& clusters, const Matrix<double>& times, const std::filesystem::path& file) {
    std::vector<Column> columns{nameColumn("from", clusters.categories)};
    for (int to = 0; to < times.columns(); ++to) {
        columns.push_back(matrixColumn(clusters.categories[to], times, to));
    }
    writeCsv(file, columns);
}

void exportCellNames(const Dataset& data, const CellSet& cells, const std::filesystem::path& file) {
    writeLines(file, static_cast<int>(cells.size()), [&](int line) { return csvField(data.cellNames[cells[line]]); });
}

} // namespace veloscope
