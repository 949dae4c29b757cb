#include "core/io/import/likeness.h"

#include "core/data/random.h"
#include "core/data/vector_math.h"
#include "core/preprocess/genes.h"
#include "core/preprocess/pca.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace veloscope {
namespace {

constexpr int comparedCells = 2000;
constexpr int smallestPart = 40;
constexpr std::size_t mostParts = 20;
constexpr int comparedGenes = 1000;
constexpr int comparedComponents = 15;
constexpr int comparedNeighbours = 5;
/// A mean rank among random cells is 0.5. Above this one, neighbours in one space say little about the other.
constexpr double uninformativeRank = 0.35;

Matrix<float> allDistances(const Matrix<float>& points) {
    Matrix<float> distances(points.rows(), points.rows());
    for (int a = 0; a < points.rows(); ++a) {
        for (int b = 0; b < a; ++b) {
            const float distance = squaredDistance(points.row(a), points.row(b));
            distances(a, b) = distances(b, a) = std::isnan(distance) ? INFINITY : distance;
        }
    }
    return distances;
}

Matrix<float> componentsOf(const Counts& counts, const Progress& progress) {
    const std::vector<float> factors = sizeFactors(counts);
    std::vector<int> seen(counts.columns);
    for (const int gene : counts.indices) {
        ++seen[gene];
    }
    std::vector<int> genes = indicesWhere(counts.columns, [&](int gene) { return seen[gene] >= 10; });
    if (genes.size() < comparedComponents) {
        return {};
    }
    const Counts chosen = selectColumns(counts, mostDispersedGenes(counts, factors, genes, comparedGenes, progress));
    Matrix<float> logged(chosen.rows, chosen.columns);
    for (int cell = 0; cell < chosen.rows; ++cell) {
        for (auto k = chosen.offsets[cell]; k < chosen.offsets[cell + 1]; ++k) {
            logged(cell, chosen.indices[k]) = std::log1p(chosen.values[k] * factors[cell]);
        }
    }
    return principalComponents(logged, comparedComponents, 0, progress);
}

struct Mean {
    double sum = 0;
    int count = 0;

    void add(double value) {
        sum += value;
        ++count;
    }
    [[nodiscard]] double value() const { return count == 0 ? 0 : sum / count; }
};

} // namespace

/// For pairs of neighbours (i, j) in one space: the share of j's part that is nearer to i than j in the other.
struct Likeness::Ranks {
    Mean within;
    std::vector<Mean> across; ///< by the part of i
    std::vector<int> pairs;

    /// Whether a part has at least this share of its neighbours in others, and those are far worse than its own.
    [[nodiscard]] bool fails(int part, double leastShare) const {
        return across[part].count >= std::max(30.0, leastShare * pairs[part]) &&
               across[part].value() - within.value() > 0.3 * (0.5 - within.value());
    }
};

Likeness::Likeness(const Counts& spliced, std::span<const int> partOfCell, const Progress& progress) {
    std::map<int, std::vector<int>> byPart;
    for (int cell = 0; cell < spliced.rows; ++cell) {
        if (partOfCell[cell] >= 0) {
            byPart[partOfCell[cell]].push_back(cell);
        }
    }
    std::erase_if(byPart, [](const auto& part) { return part.second.size() < smallestPart; });
    while (byPart.size() > mostParts) {
        byPart.erase(std::ranges::min_element(byPart, {}, [](const auto& part) { return part.second.size(); }));
    }
    for (const auto& [part, members] : byPart) {
        const int share = comparedCells / static_cast<int>(byPart.size());
        for (const int place : Random(0, part).sample(static_cast<int>(members.size()), share)) {
            cells_.push_back(members[place]);
            parts_.push_back(partCount_);
        }
        ++partCount_;
    }
    const Counts counts = selectRows(spliced, cells_, progress);
    const bool areCounts = std::ranges::all_of(counts.values, [](float value) { return value >= 0 && value < 1e12F; });
    Matrix<float> points = areCounts ? componentsOf(counts, progress) : Matrix<float>();
    if (points.empty()) {
        partCount_ = 0;
        return;
    }
    distances_ = allDistances(points);
    Matrix<Mean> centres(partCount_, points.columns());
    for (int cell = 0; cell < points.rows(); ++cell) {
        for (int axis = 0; axis < points.columns(); ++axis) {
            centres(parts_[cell], axis).add(points(cell, axis));
        }
    }
    for (int cell = 0; cell < points.rows(); ++cell) {
        for (int axis = 0; axis < points.columns(); ++axis) {
            points(cell, axis) -= static_cast<float>(centres(parts_[cell], axis).value());
        }
    }
    centredDistances_ = allDistances(points);
}

std::vector<int> Likeness::nearest(const Matrix<float>& distances, int cell,
                                   const std::function<bool(int)>& allowed) const {
    std::vector<int> others = indicesWhere(cells_.size(), [&](int other) {
        return other != cell && !std::isinf(distances(cell, other)) && allowed(other);
    });
    const auto count = std::min<std::ptrdiff_t>(comparedNeighbours, std::ssize(others));
    std::ranges::partial_sort(others, others.begin() + count, {},
                              [&](int other) { return std::pair(distances(cell, other), other); });
    others.resize(count);
    return others;
}

Likeness::Ranks Likeness::ranksOfNeighbours(const Matrix<float>& chosenIn, const Matrix<float>& rankedIn) const {
    Ranks ranks{{}, std::vector<Mean>(partCount_), std::vector<int>(partCount_)};
    for (int cell = 0; cell < std::ssize(cells_); ++cell) {
        for (const int neighbour : nearest(chosenIn, cell, [](int) { return true; })) {
            const float distance = rankedIn(cell, neighbour);
            if (std::isinf(distance)) {
                continue;
            }
            const auto part = std::ranges::equal_range(parts_, parts_[neighbour]);
            const auto others = rankedIn.row(cell).subspan(part.begin() - parts_.begin(), part.size());
            const auto nearer = std::ranges::count_if(others, [&](float other) { return other < distance; });
            (parts_[neighbour] == parts_[cell] ? ranks.within : ranks.across[parts_[cell]])
                .add(static_cast<double>(nearer) / static_cast<double>(others.size()));
            ++ranks.pairs[parts_[cell]];
        }
    }
    return ranks;
}

Computed Likeness::howComputed(const Matrix<float>& coordinates) const {
    if (partCount_ < 2) {
        return Computed::Unknown;
    }
    const Matrix<float> drawn = allDistances(selectRows(coordinates, cells_));
    const Ranks torn = ranksOfNeighbours(distances_, drawn);
    const Ranks overlaid = ranksOfNeighbours(drawn, distances_);
    const Ranks overlaidCentred = ranksOfNeighbours(drawn, centredDistances_);
    if (torn.within.count == 0 || torn.within.value() > uninformativeRank) {
        return Computed::Unknown;
    }
    for (int part = 0; part < partCount_; ++part) {
        // Parts that hardly mix in the counts may be islands in a joint embedding, so it takes more to be torn.
        if (torn.fails(part, 0.25) || (overlaid.fails(part, 0.01) && overlaidCentred.fails(part, 0.01))) {
            return Computed::Apart;
        }
    }
    return Computed::Joint;
}

/// The share of neighbours with a cell's own label: in its part, or in the other parts that use the label too.
double Likeness::agreement(const Matrix<float>& distances, std::span<const int> codes, bool across) const {
    std::map<int, std::vector<int>> sizesOfLabel;
    for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
        ++sizesOfLabel.try_emplace(codes[cells_[cell]], partCount_).first->second[parts_[cell]];
    }
    Mean same;
    for (int cell = 0; cell < std::ssize(cells_); ++cell) {
        const int code = codes[cells_[cell]];
        const std::vector<int>& sizes = sizesOfLabel.at(code);
        const auto allowed = [&](int other) {
            return (parts_[other] != parts_[cell]) == across && 5 * sizes[parts_[other]] >= sizes[parts_[cell]];
        };
        for (const int neighbour : code < 0 ? std::vector<int>() : nearest(distances, cell, allowed)) {
            same.add(codes[cells_[neighbour]] == code ? 1 : 0);
        }
    }
    return same.count < 10 * comparedNeighbours ? NAN : same.value();
}

Computed Likeness::howComputed(const Column& labels) const {
    if (partCount_ < 2 || isUnrelated(labels)) {
        return Computed::Unknown;
    }
    // Where no label is shared, this is NaN and nothing is merged.
    const double across =
        std::max(agreement(distances_, labels.codes, true), agreement(centredDistances_, labels.codes, true));
    return across < 0.7 * agreement(distances_, labels.codes, false) ? Computed::Apart : Computed::Joint;
}

bool Likeness::isUnrelated(const Matrix<float>& coordinates) const {
    return partCount_ > 0 &&
           ranksOfNeighbours(distances_, allDistances(selectRows(coordinates, cells_))).within.value() > 0.45;
}

bool Likeness::isUnrelated(const Column& labels) const {
    if (partCount_ == 0) {
        return false;
    }
    std::map<int, double> shares;
    for (const int cell : cells_) {
        shares[labels.codes[cell]] += 1.0 / static_cast<double>(cells_.size());
    }
    double byChance = 0;
    for (const auto& [code, share] : shares) {
        byChance += share * share;
    }
    return agreement(distances_, labels.codes, false) < byChance + 0.1 * (1 - byChance);
}

} // namespace veloscope
