#include "core/io/import/table_join.h"

#include "core/data/name_lists.h"
#include "core/io/files/number_text.h"
#include "core/io/files/text.h"
#include "core/io/import/plain_names.h"
#include "core/io/tables/columns.h"
#include "core/io/tables/table_layout.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <unordered_set>

namespace veloscope {
namespace {

using Names = std::vector<std::string>;

/// What a column's values are to the cells, the most promising first.
enum class Promise : std::uint8_t { Likely, Headed, Possible, SameRowNumbers, None };

bool isIndexHeading(const std::string& heading) {
    const std::string word = lettersOf(heading);
    return word.empty() || word == "x" || word == "index" || word == "unnamed" || word == "row";
}

bool headsNames(const std::string& heading) {
    const std::string word = lettersOf(heading);
    return !isIndexHeading(heading) && (isNameHeading(word) || word == "id" || word == "cellindex" || word == "cb" ||
                                        word == "well" || word == "cellnumber" || word == "bcwells");
}

/// Judges the columns of a file against one list of the cells' names.
class ColumnJudge {
public:
    ColumnJudge(const AnnotationFile& file, const Names& cells)
        : file_(file), cells_(cells), known_(cells.begin(), cells.end()) {}

    [[nodiscard]] Promise promiseOf(int column) const {
        constexpr int rowsLookedAt = 300;
        std::set<std::string> values;
        int seen = 0;
        for (int row = 0; row < file_.rows(); row += file_.rows() / rowsLookedAt + 1, ++seen) {
            values.insert(file_.at(row, column));
        }
        const auto most = [&](auto test) { return 2 * std::ranges::count_if(values, test) > std::ssize(values); };
        const auto isKnown = [&](const std::string& value) { return known_.contains(value); };
        const bool varied = 2 * std::ssize(values) > seen;
        if (most(hasBarcode)) {
            return Promise::Likely;
        }
        if (most(isNumber)) {
            const auto isWhole = [](const std::string& value) {
                const double number = parseNumber(value, '.').value_or(-1);
                return number >= 0 && number == std::floor(number);
            };
            const bool whole = 10 * std::ranges::count_if(values, isWhole) >= 9 * std::ssize(values);
            return whole && (varied || headsNames(file_.heading(column))) ? promiseOfNumbers(column, most(isKnown))
                                                                          : Promise::None;
        }
        if (std::ranges::any_of(values, isKnown)) {
            return Promise::Likely;
        }
        if (headsNames(file_.heading(column)) && (varied || values.size() > 50)) {
            return Promise::Headed;
        }
        return varied || (column == 0 && file_.heading(0).empty() && values.size() > 50) ? Promise::Possible
                                                                                         : Promise::None;
    }

    /// R counts rows from 1 and Python from 0, so row numbers that nearly all match are one cell off.
    [[nodiscard]] bool mayBeShifted(int column) const {
        const Names values = file_.texts(column);
        const std::size_t rows = std::max(values.size(), cells_.size());
        return areSmallNumbers(values, rows) && (areRowNumbers(cells_) || !headsNames(file_.heading(column))) &&
               !std::ranges::all_of(values, [&](const std::string& value) { return known_.contains(value); });
    }

private:
    [[nodiscard]] Promise promiseOfNumbers(int column, bool mostAreKnown) const {
        const Names values = file_.texts(column);
        const bool headed = headsNames(file_.heading(column));
        if (areRowNumbers(values) && (!headed || !mostAreKnown || areRowNumbers(cells_))) {
            return values == cells_ ? Promise::SameRowNumbers : Promise::None;
        }
        if (headed || (column == 0 && isIndexHeading(file_.heading(0)))) {
            return mostAreKnown ? Promise::Likely : Promise::Headed;
        }
        // Among row numbers a rank would match by chance.
        return mostAreKnown && (column == 0 || !areRowNumbers(cells_)) && !mayBeShifted(column) ? Promise::Likely
                                                                                                : Promise::None;
    }

    const AnnotationFile& file_;
    const Names& cells_;
    std::unordered_set<std::string_view> known_;
};

/// Cells that are only numbered may have their barcodes in a column.
std::vector<Names> waysToNameCells(const Dataset& data) {
    constexpr std::size_t mostWays = 4;
    std::vector<Names> ways{data.cellNames};
    const bool numbered = areSmallNumbers(data.cellNames, data.cellNames.size());
    for (const Column& column : data.cellColumns) {
        if (numbered && ways.size() < mostWays && !column.isNumeric() &&
            10 * column.categories.size() >= 9 * data.cellNames.size()) {
            ways.push_back(columnTexts(column));
        }
    }
    return ways;
}

/// No samples, then each column of samples, then the file's name if that names one sample.
std::vector<Names> waysToTellSamples(const AnnotationFile& file, std::span<const std::string> samples) {
    std::vector<Names> ways(1);
    for (int column = 0; column < file.columns() && ways.size() < 4; ++column) {
        const std::string name = lowerCase(file.heading(column));
        if (name.starts_with("sample") || name.starts_with("library") || name.starts_with("plate") || name == "batch" ||
            name == "orig.ident" || name == "orig_ident") {
            ways.push_back(file.texts(column));
        }
    }
    const std::set<std::string_view> all(samples.begin(), samples.end());
    const auto isNamed = [&](std::string_view sample) { return namesSample(file.stem(), sample); };
    if (all.size() > 1 && std::ranges::count_if(all, isNamed) == 1) {
        ways.emplace_back(file.rows(), std::string(*std::ranges::find_if(all, isNamed)) + ' ');
    }
    return ways;
}

Join joinOnColumn(const NamedCells& cells, const AnnotationFile& file, int column, const ImportOptions& options,
                  const Progress& progress) {
    Join best{{}, column, file.names(column)};
    const int most = std::min(static_cast<int>(cells.names.size()), file.rows());
    for (const Names& samples : waysToTellSamples(file, cells.samples)) {
        CellMatching matching = matchCells(cells, {best.names, samples}, options.sampleTags, progress);
        if (samples.empty() || matching.matched > best.matching.matched) {
            best.matching = std::move(matching);
        }
        if (best.matching.matched == most) {
            break;
        }
    }
    return best;
}

bool disagree(const CellMatching& a, const CellMatching& b) {
    return !std::ranges::equal(a.rowOfCell, b.rowOfCell, [](int x, int y) { return x == y || x < 0 || y < 0; });
}

std::string columnTitle(const AnnotationFile& file, int column) {
    return file.heading(column).empty() ? fmt::format("number {}", column + 1) : excerpt(file.heading(column));
}

[[noreturn]] void refuseUnmatched(const Dataset& data, const AnnotationFile& file, const Join& join) {
    const bool rowsNumbered = areSmallNumbers(join.names, std::max(join.names.size(), data.cellNames.size()));
    const char* remedy = rowsNumbered ? "Those are the row numbers of a table that was sorted or filtered, and no "
                                        "names. Save it again with the cells' names in a column."
                         : areRowNumbers(data.cellNames)
                             ? "The counts only number their cells, and row numbers are not names. Save the counts "
                               "with the cells' names, or choose the column that has them (--cell-names)."
                             : "Check that both come from the same samples.";
    throw Error(fmt::format("No cell of {} matches the counts. Its names look like {}, and those of the counts like "
                            "{}. {}",
                            file.name(), examplesOf(join.names), examplesOf(data.cellNames), remedy));
}

} // namespace

std::string examplesOf(std::span<const std::string> names) {
    auto examples = mapped<std::string>(names.first(std::min<std::size_t>(names.size(), 3)),
                                        [&](const std::string& name) { return excerpt(name); });
    return listed(examples);
}

Join joinByNames(const Dataset& data, std::span<const std::string> samples, const AnnotationFile& file,
                 const ImportOptions& options, const Progress& progress) {
    constexpr std::size_t mostCandidates = 6;
    Join best;
    int rival = -1;
    bool numberedAlike = false;
    bool hasNames = false;
    for (const Names& cells : waysToNameCells(data)) {
        const ColumnJudge judge(file, cells);
        std::vector<std::pair<Promise, int>> candidates;
        for (int column = 0; column < file.columns(); ++column) {
            const Promise promise = judge.promiseOf(column);
            numberedAlike |= promise == Promise::SameRowNumbers;
            hasNames |= promise < Promise::Possible;
            if (promise < Promise::SameRowNumbers) {
                candidates.emplace_back(promise, column);
            }
        }
        std::ranges::sort(candidates);
        candidates.resize(std::min(candidates.size(), mostCandidates));
        for (const auto& [promise, column] : candidates) {
            Join join = judge.mayBeShifted(column) ? Join{{}, column, file.names(column)}
                                                   : joinOnColumn({cells, samples}, file, column, options, progress);
            // An object's index is its cells' names, whatever its columns hold.
            if (best.nameColumn < 0 || join.matching.matched > best.matching.matched) {
                best = std::move(join);
                rival = -1;
            } else if (join.matching.matched > 0 && join.matching.matched == best.matching.matched &&
                       (file.isTable() || best.nameColumn > 0) && disagree(join.matching, best.matching)) {
                rival = column;
            }
        }
    }
    if (rival >= 0) {
        throw Error(fmt::format("Two columns of {} match the cells equally well and pair them with different rows: {} "
                                "and {}. Remove the one that does not name each row's own cell.",
                                file.name(), columnTitle(file, best.nameColumn), columnTitle(file, rival)));
    }
    if (best.matching.matched > 0 || !best.matching.undecidedSamples.empty()) {
        return best;
    }
    // Names that do not match are a sign against any other way of joining, unless the cells have none.
    if (best.nameColumn < 0 || (numberedAlike && !hasNames) ||
        (options.joinByOrder && areRowNumbers(data.cellNames) && !areSmallNumbers(best.names, best.names.size()))) {
        return {{}, -1, {}, numberedAlike};
    }
    refuseUnmatched(data, file, best);
}

} // namespace veloscope
