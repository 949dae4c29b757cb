#include "core/contrast/markers.h"

#include "core/contrast/fate_genes.h"
#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/preprocess/groups.h"

#include <hwy/contrib/sort/vqsort.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

/// A count is divided by its cell's total first, so that equal shares tie exactly.
struct Normaliser {
    explicit Normaliser(const Analysis& analysis) {
        const Counts& counts = analysis.data().spliced;
        totals = analysis.isOfCounts() ? rowSums(counts) : std::vector<double>(counts.rows, 1);
        typical = median(totals);
    }

    [[nodiscard]] float share(int cell, float count) const {
        return count == 0 ? 0 : static_cast<float>(count / totals[cell]);
    }

    std::vector<double> totals;
    double typical = 1;
};

/// For each gene from `begin` to `end`, its shares in these cells, without the zeros.
std::vector<std::vector<float>> sharesByGene(const Counts& counts, const Normaliser& normaliser, const CellSet& cells,
                                             int begin, int end, const Progress& progress) {
    std::vector<std::vector<float>> shares(end - begin);
    for (const int cell : cells) {
        progress.throwIfCancelled();
        const auto genes = counts.rowIndices(cell);
        const auto values = counts.rowValues(cell);
        for (auto k = std::ranges::lower_bound(genes, begin) - genes.begin(); k < std::ssize(genes) && genes[k] < end;
             ++k) {
            if (values[k] != 0) {
                shares[genes[k] - begin].push_back(normaliser.share(cell, values[k]));
            }
        }
    }
    return shares;
}

struct RankSums {
    double wins = 0; ///< Mann and Whitney's U
    double ties = 0; ///< Σ t³ − t over the runs of equal values
};

/// `a` and `b` ascend, and lack the zeros that would bring them to their sizes.
RankSums rankSums(std::span<const float> a, double sizeA, std::span<const float> b, double sizeB) {
    RankSums sums;
    double below = 0;
    const auto addRun = [&](double inA, double inB) {
        sums.wins += inA * (below + inB / 2);
        below += inB;
        const double run = inA + inB;
        sums.ties += run * run * run - run;
    };
    const auto addRuns = [&](std::span<const float> x, std::span<const float> y) {
        for (std::size_t i = 0, j = 0; i < x.size() || j < y.size();) {
            const float value = j == y.size() || (i < x.size() && x[i] < y[j]) ? x[i] : y[j];
            const std::size_t firstI = i;
            const std::size_t firstJ = j;
            while (i < x.size() && !(x[i] > value)) {
                ++i;
            }
            while (j < y.size() && !(y[j] > value)) {
                ++j;
            }
            addRun(static_cast<double>(i - firstI), static_cast<double>(j - firstJ));
        }
    };
    const auto negativeA = std::ranges::lower_bound(a, 0.0F) - a.begin();
    const auto negativeB = std::ranges::lower_bound(b, 0.0F) - b.begin();
    addRuns(a.first(negativeA), b.first(negativeB));
    addRun(sizeA - static_cast<double>(a.size()), sizeB - static_cast<double>(b.size()));
    addRuns(a.subspan(negativeA), b.subspan(negativeB));
    return sums;
}

// U has mean mn/2 and variance mn/12 · (N + 1 − Σ(t³ − t) / N(N − 1)), with N = m + n.
Marker testGene(int gene, std::span<const float> a, double m, std::span<const float> b, double n, double typical) {
    const RankSums sums = rankSums(a, m, b, n);
    const double all = m + n;
    const double variance = m * n / 12 * (all + 1 - sums.ties / (all * (all - 1)));
    const double excess = std::abs(sums.wins - m * n / 2);
    const auto raisedMean = [&](std::span<const float> shares, double size) {
        const double mean = typical * std::accumulate(shares.begin(), shares.end(), 0.0) / size;
        return mean < 0 ? NAN : mean + 1 / std::min(m, n);
    };
    return {gene, std::log2(raisedMean(a, m) / raisedMean(b, n)), sums.wins / (m * n),
            excess > 0 ? std::erfc(excess / std::sqrt(2 * variance)) : 1};
}

} // namespace

std::vector<Marker> findMarkers(const Analysis& analysis, const CellSet& cells, const CellSet& against,
                                const Progress& progress) {
    const Dataset& data = analysis.data();
    CellSet others;
    std::ranges::set_difference(against.empty() ? allIndices(data.cellCount()) : against, cells,
                                std::back_inserter(others));
    if (cells.empty()) {
        throw Error("No cells are chosen, so there are no markers to find. Choose some cells first.");
    }
    if (others.empty()) {
        throw Error("No cells are left to compare with: the chosen ones include them all. Choose fewer, or another set "
                    "to compare with.");
    }
    const Normaliser normaliser(analysis);
    std::vector<Marker> markers(data.geneCount());
    // Few pieces, since each visits every cell; but not one, which would copy the whole matrix.
    constexpr int pieces = 8;
    reportingFor(progress, "finding markers", data.geneCount(), data.geneCount() / pieces + 1, [&](int begin, int end) {
        auto inside = sharesByGene(data.spliced, normaliser, cells, begin, end, progress);
        auto outside = sharesByGene(data.spliced, normaliser, others, begin, end, progress);
        const hwy::Sorter sort;
        for (int gene = begin; gene < end; ++gene) {
            std::vector<float>& a = inside[gene - begin];
            std::vector<float>& b = outside[gene - begin];
            for (std::vector<float>* shares : {&a, &b}) {
                if (shares->size() > 1) {
                    sort(shares->data(), shares->size(), hwy::SortAscending());
                }
            }
            markers[gene] = testGene(gene, a, static_cast<double>(cells.size()), b, static_cast<double>(others.size()),
                                     normaliser.typical);
        }
    });
    auto pValues = mapped<double>(markers, &Marker::pValue);
    const std::vector<double> adjusted = qValues(pValues);
    for (Marker& marker : markers) {
        marker.qValue = adjusted[marker.gene];
    }
    std::ranges::sort(markers, {}, [](const Marker& marker) { return std::pair(-marker.auc, marker.gene); });
    return markers;
}

std::vector<int> markersOfClusters(const Analysis& analysis, const Column& clusters, int genesEach,
                                   const Progress& progress) {
    const std::vector<CellSet> members = cellsOfGroups(clusters);
    std::vector<int> genes;
    for (int done = 0; const CellSet& cells : members) {
        progress.report("finding markers", done++ / static_cast<double>(members.size()));
        if (cells.empty() || cells.size() == clusters.codes.size()) {
            continue;
        }
        int wanted = genesEach;
        for (const Marker& marker : findMarkers(analysis, cells, {}, progress.silenced())) {
            if (wanted > 0 && marker.auc > 0.5 && std::ranges::count(genes, marker.gene) == 0) {
                genes.push_back(marker.gene);
                --wanted;
            }
        }
    }
    return genes;
}

ClusterExpression expressionByCluster(const Analysis& analysis, const Column& clusters, std::span<const int> genes,
                                      const Progress& progress) {
    const Counts& counts = analysis.data().spliced;
    const Normaliser normaliser(analysis);
    const Matrix<double> zeros(static_cast<int>(clusters.categories.size()), static_cast<int>(genes.size()));
    ClusterExpression result{zeros, zeros};
    std::vector<double> sizes(zeros.rows());
    for (int cell = 0; cell < counts.rows; ++cell) {
        progress.throwIfCancelled();
        const int cluster = clusters.codes[cell];
        if (cluster < 0) {
            continue;
        }
        ++sizes[cluster];
        const auto present = counts.rowIndices(cell);
        for (int place = 0; place < zeros.columns(); ++place) {
            if (const auto found = std::ranges::lower_bound(present, genes[place]);
                found != present.end() && *found == genes[place]) {
                const float count = counts.rowValues(cell)[found - present.begin()];
                result.mean(cluster, place) += normaliser.typical * normaliser.share(cell, count);
                result.share(cluster, place) += count > 0 ? 1 : 0;
            }
        }
    }
    for (int cluster = 0; cluster < zeros.rows(); ++cluster) {
        for (int place = 0; place < zeros.columns(); ++place) {
            result.mean(cluster, place) /= sizes[cluster];
            result.share(cluster, place) /= sizes[cluster];
        }
    }
    return result;
}

} // namespace veloscope
