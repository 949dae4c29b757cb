#include "core/io/rdata/r_matrix.h"

#include "core/data/limits.h"
#include "core/data/sparse_edit.h"
#include "core/io/files/input_checks.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace veloscope {
namespace {

/// A DelayedMatrix with nothing delayed only wraps another.
const RValue& unwrapped(const RValue& matrix) {
    return matrix.inherits("DelayedMatrix") ? matrix.attribute("seed") : matrix;
}

bool isPlace(double value) { return value >= 0 && value <= std::numeric_limits<std::int32_t>::max(); }

} // namespace

float narrowed(double value) {
    return std::abs(value) > std::numeric_limits<float>::max() ? std::numeric_limits<float>::infinity()
                                                               : static_cast<float>(value);
}

std::optional<std::array<std::int64_t, 2>> rMatrixShape(const RValue& matrix) {
    const RValue& plain = unwrapped(matrix);
    const std::string kind = plain.className();
    const bool fromMatrix = kind == "dgCMatrix" || kind == "dgTMatrix" || kind == "dgRMatrix" || kind == "dgeMatrix";
    const RValue& shape = plain.attribute(fromMatrix ? "Dim" : "dim");
    if ((!fromMatrix && !plain.isNumeric()) || shape.length != 2 || !isPlace(shape.number(0)) ||
        !isPlace(shape.number(1))) {
        return std::nullopt;
    }
    return std::array{static_cast<std::int64_t>(shape.number(0)), static_cast<std::int64_t>(shape.number(1))};
}

const RValue& rMatrixNames(const RValue& matrix, int axis) {
    const RValue& plain = unwrapped(matrix);
    return plain.attribute(plain.isNumeric() ? "dimnames" : "Dimnames").member(axis);
}

RCounts::RCounts(RFile& file, const RValue& matrix) : file_(file) {
    const RValue& plain = unwrapped(matrix);
    const auto [genes, cells] = rMatrixShape(matrix).value_or(std::array<std::int64_t, 2>{});
    requireWithinLimit(file.name(), genes, maxGenes, "gene");
    requireWithinLimit(file.name(), cells, maxCells, "cell");
    counts_.columns = static_cast<int>(genes);
    const RValue& values = plain.isNumeric() ? plain : plain.attribute("x");
    if (plain.isNumeric() || plain.inherits("dgeMatrix")) {
        if (values.length != genes * cells || genes == 0) {
            file.fail("a matrix has not as many values as its rows and columns need");
        }
        askForDense(values);
        return;
    }
    counts_.rows = static_cast<int>(cells);
    byGene_ = plain.inherits("dgRMatrix");
    if (byGene_) {
        std::swap(counts_.rows, counts_.columns);
    }
    const bool triplets = plain.inherits("dgTMatrix");
    const RValue& places = plain.attribute(byGene_ ? "j" : "i");
    const RValue& lines = plain.attribute(triplets ? "j" : "p");
    if (places.length != values.length || lines.length != (triplets ? values.length : counts_.rows + 1)) {
        file.fail("the parts of a sparse matrix do not fit each other");
    }
    requireMemory(static_cast<double>(values.length) * (triplets || byGene_ ? 20 : 8), "Reading " + file.name());
    askForPlaces(places, counts_.indices);
    counts_.values.reserve(values.length);
    file.askForNumbers(values, [this](std::span<const double> piece) {
        std::ranges::transform(piece, std::back_inserter(counts_.values), narrowed);
    });
    if (triplets) {
        counts_.offsets.clear();
        askForPlaces(lines, cellOfEntry_);
    } else {
        file.askForNumbers(lines, offsets_);
    }
}

void RCounts::askForPlaces(const RValue& places, std::vector<std::int32_t>& into) {
    into.reserve(places.length);
    file_.askForNumbers(places, [&into](std::span<const double> piece) {
        std::ranges::transform(piece, std::back_inserter(into),
                               [](double place) { return isPlace(place) ? static_cast<std::int32_t>(place) : -1; });
    });
}

void RCounts::askForDense(const RValue& values) {
    file_.askForNumbers(values, [this, gene = 0](std::span<const double> piece) mutable {
        if (counts_.values.size() + piece.size() > counts_.values.capacity()) {
            requireMemory(8 * static_cast<double>(counts_.values.size()), "Reading " + file_.name());
        }
        for (const double value : piece) {
            if (value != 0) {
                counts_.append(gene, narrowed(value));
            }
            if (++gene == counts_.columns) {
                gene = 0;
                counts_.endRow();
            }
        }
    });
}

void RCounts::groupByCell() {
    Counts grouped{counts_.rows, counts_.columns, std::vector<std::int64_t>(counts_.rows + 1), {}, {}};
    for (const int cell : cellOfEntry_) {
        if (cell < 0 || cell >= grouped.rows) {
            file_.fail("a sparse matrix has an entry outside its columns");
        }
        ++grouped.offsets[cell + 1];
    }
    std::partial_sum(grouped.offsets.begin(), grouped.offsets.end(), grouped.offsets.begin());
    allocateEntries(grouped);
    std::vector<std::int64_t> next = grouped.offsets;
    for (std::size_t k = 0; k < cellOfEntry_.size(); ++k) {
        const std::int64_t place = next[cellOfEntry_[k]]++;
        grouped.indices[place] = counts_.indices[k];
        grouped.values[place] = counts_.values[k];
    }
    counts_ = std::move(grouped);
    cellOfEntry_ = std::vector<std::int32_t>();
}

Counts RCounts::take(const Progress& progress) {
    if (counts_.offsets.empty()) {
        groupByCell();
    } else if (!offsets_.empty()) {
        if (!std::ranges::all_of(offsets_, isPlace) || !std::ranges::is_sorted(offsets_) || offsets_.front() != 0 ||
            offsets_.back() != static_cast<double>(counts_.values.size())) {
            file_.fail("the columns of a sparse matrix do not add up to its entries");
        }
        counts_.offsets.assign(offsets_.begin(), offsets_.end());
    }
    if (!putInOrder(counts_, progress)) {
        file_.fail("a sparse matrix has an entry outside its rows");
    }
    Counts counts = std::move(counts_);
    return byGene_ ? transposed(counts, progress) : std::move(counts);
}

} // namespace veloscope
