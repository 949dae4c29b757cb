#include "core/project/tables.h"

#include "core/data/parse.h"
#include "core/io/files/atomic_file.h"
#include "core/io/tables/columns.h"
#include "core/project/result_columns.h"
#include "core/walk/arrows.h"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdio>

namespace veloscope {
namespace {

/// Puts an apostrophe before text that a spreadsheet would run as a formula. A negative number is harmless.
std::string defused(const std::string& text) {
    const std::size_t first = text.find_first_not_of(" \t\r\n");
    if (first == std::string::npos || std::string_view("=+-@").find(text[first]) == std::string_view::npos) {
        return text;
    }
    const auto number = parseExactly<double>(text);
    return number && std::isfinite(*number) ? text : "'" + text;
}

std::string csvField(const std::string& text) {
    std::string safe = defused(text);
    // Some spreadsheets split at semicolons and tabs too.
    if (safe.find_first_of(",;\"\t\r\n") == std::string::npos) {
        return safe;
    }
    std::string quoted = "\"";
    for (const char letter : safe) {
        quoted.append(letter == '"' ? 2 : 1, letter);
    }
    return quoted + '"';
}

std::string csvValue(const Column& column, int row) {
    if (!column.isNumeric()) {
        return csvField(column.text(row));
    }
    const double number = column.numbers[row];
    if (!std::isfinite(number)) {
        return {};
    }
    if (column.kind == Column::Kind::Boolean) {
        return number != 0 ? "TRUE" : "FALSE";
    }
    if (column.kind == Column::Kind::Integer) {
        return column.text(row);
    }
    // The fewest digits that give the number back, in the precision that it was computed in.
    const auto single = static_cast<float>(number);
    return single == number ? fmt::to_string(single) : fmt::to_string(number);
}

/// The file "-" is standard output.
void writeLines(const std::filesystem::path& file, int count, const std::function<std::string(int)>& line) {
    const auto writeTo = [&](std::FILE* out) {
        bool written = out != nullptr;
        for (int number = 0; written && number < count; ++number) {
            const std::string text = line(number) + '\n';
            written = std::fwrite(text.data(), 1, text.size(), out) == text.size();
        }
        if (!written || std::fflush(out) != 0) {
            throw Error(fmt::format("Cannot write {}: {}. Free some space or choose another folder.", file.string(),
                                    std::generic_category().message(errno)));
        }
    };
    if (file == "-") {
        writeTo(stdout);
        return;
    }
    writeAtomically(file, [&](const std::filesystem::path& temporary) {
        const std::unique_ptr<std::FILE, int (*)(std::FILE*)> out(std::fopen(temporary.string().c_str(), "wb"),
                                                                  std::fclose);
        writeTo(out.get());
    });
}

/// Of two columns with one name, the later keeps it, so that results put last are found under theirs.
void writeCsv(const std::filesystem::path& file, const std::vector<Column>& columns, const Progress& progress = {}) {
    std::vector<std::string> names{columns.front().name};
    for (std::size_t place = columns.size() - 1; place > 0; --place) {
        std::string name = columns[place].name;
        while (std::ranges::find(names, name) != names.end()) {
            name += "_input";
        }
        names.insert(names.begin() + 1, name);
    }
    const int rows = static_cast<int>(std::max(columns.front().numbers.size(), columns.front().codes.size()));
    writeLines(file, rows + 1, [&](int line) {
        if (line % 4096 == 0) {
            progress.report("writing the table", line / (rows + 1.0));
        }
        std::string text;
        for (std::size_t place = 0; place < columns.size(); ++place) {
            text += place > 0 ? "," : "";
            text += line == 0 ? csvField(names[place]) : csvValue(columns[place], line - 1);
        }
        return text;
    });
}

Column nameColumn(std::string heading, std::vector<std::string> names) {
    Column column;
    column.name = std::move(heading);
    column.kind = Column::Kind::Text;
    column.codes = allIndices(static_cast<int>(names.size()));
    column.categories = std::move(names);
    return column;
}

Column membershipColumn(std::string name, const CellSet& cells, int cellCount) {
    std::vector<bool> member(cellCount);
    for (const int cell : cells) {
        member[cell] = true;
    }
    return booleanColumn(std::move(name), member);
}

template <class T> Column matrixColumn(std::string name, const Matrix<T>& matrix, int column) {
    std::vector<double> values(matrix.rows());
    for (int row = 0; row < matrix.rows(); ++row) {
        values[row] = matrix(row, column);
    }
    return realColumn(std::move(name), std::move(values));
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

void exportCells(const Project& project, const std::filesystem::path& file, const Progress& progress) {
    const Analysis& analysis = project.analysis;
    const Selections& selections = project.selections;
    const Dataset& data = analysis.data();
    std::vector<Column> columns{nameColumn("cell", data.cellNames)};
    for (const std::string& name : cellColumnNames(analysis)) {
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
        if (analysis.walk) {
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
    if (!selections.target.empty() && analysis.walk) {
        addHittingTimes(columns, hittingTimes(analysis.walk->transitions, selections.target, selections.taboo,
                                              analysis.settings.hitting, progress));
    }
    writeCsv(file, columns, progress);
}

void exportGenes(const Analysis& analysis, const std::filesystem::path& file) {
    requireResult(analysis.fits != nullptr, "gene table");
    const std::vector<int>& genes = analysis.cells->genes;
    std::vector<Column> columns{selectRows(nameColumn("gene", analysis.data().geneNames), genes)};
    for (const Column& column : analysis.data().geneColumns) {
        columns.push_back(selectRows(column, genes));
    }
    std::ranges::move(geneResultColumns(analysis), std::back_inserter(columns));
    std::vector<std::string> reasons;
    for (const GeneFit& fit : *analysis.fits) {
        reasons.emplace_back(fit.ok() ? "" : statusReason(fit.status));
    }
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
