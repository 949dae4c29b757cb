#include "core/lineage/direction/lag_test.h"

#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"
#include "core/lineage/direction/mixtures.h"
#include "core/lineage/graph/spline.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

constexpr int mostParts = 8;
constexpr int mostGenes = 2500;
constexpr double largestScore = 4;
/// A typical lag, as a share of the cells' way. It only weighs the genes.
constexpr double typicalLag = 0.1;
/// For evening out the rate at which introns are counted: the rounds, and the most u that a gene has for its s.
constexpr int eveningRounds = 6;
constexpr double steepestLine = 2;
/// A path could be a mixture if it is this straight, and the ratio of the layers' totals changes by this factor.
constexpr double mixtureStraightness = 0.98;
constexpr double mixtureIntronChange = 1.3;
/// It is none if, with both layers scaled alike, all genes show the first lead, and rising and falling ones each the
/// second.
constexpr double clearUnevenLead = 4.5;
constexpr double leastUnevenLead = 2;

enum Term : std::uint8_t { One, Square, Level, Slope, Unspliced, Spliced, Uneven, TermCount };
/// The products of each pair of terms, then three more sums.
constexpr int productCount = TermCount * (TermCount + 1) / 2;
enum Extra : std::uint8_t { SharedSlope = productCount, Rows, Rise, MomentCount };

using Gram = std::array<std::array<double, TermCount>, TermCount>;

/// Takes what one term explains out of all others.
void sweep(Gram& gram, int term) {
    const std::array<double, TermCount> pivot = gram[term];
    if (pivot[term] > 1e-12) {
        for (int a = 0; a < TermCount; ++a) {
            const double share = pivot[a] / pivot[term];
            for (int b = 0; b < TermCount; ++b) {
                gram[a][b] -= share * pivot[b];
            }
        }
    }
}

/// The genes of one fold. Matrices have a row for each, and the pools' columns.
struct Fold {
    std::vector<int> rows; ///< of the pools
    Matrix<float> unspliced;
    Matrix<float> spliced;
    Matrix<float> uneven; ///< the unspliced counts per unit of spliced depth
    Matrix<float> levels;
    Matrix<float> slopes;
    Matrix<float> weights;
    std::vector<float> variation; ///< how well the two halves agree that s changes
};

/// Each gene's counts per unit of depth, over their mean.
Matrix<float> relativeRates(const Pool& pool, std::span<const int> rows, std::span<const float> depths,
                            std::vector<float>& means) {
    Matrix<float> rates = selectRows(pool.sums, rows);
    const float total = std::reduce(depths.begin(), depths.end());
    means.clear();
    for (int gene = 0; gene < rates.rows(); ++gene) {
        const auto row = rates.row(gene);
        means.push_back(std::max(std::reduce(row.begin(), row.end()) / total, 1e-12F));
        std::ranges::transform(row, depths, row.begin(),
                               [&](float sum, float depth) { return sum / std::max(depth, 1e-6F) / means.back(); });
    }
    return rates;
}

Fold smoothFold(const Skeleton& skeleton, const Pool& unspliced, const Pool& spliced, std::span<const int> genes,
                int index) {
    Fold fold;
    for (int row = 0; row < std::ssize(genes); ++row) {
        if (poolFoldOf(genes[row]) == index) {
            fold.rows.push_back(row);
        }
    }
    std::vector<float> meansU;
    std::vector<float> meansS;
    fold.uneven = relativeRates(unspliced, fold.rows, spliced.depths.row(index), meansU);
    fold.unspliced = relativeRates(unspliced, fold.rows, unspliced.depths.row(index), meansU);
    fold.spliced = relativeRates(spliced, fold.rows, spliced.depths.row(index), meansS);
    const std::vector<Place> centres = skeleton.binCentres();
    const int bins = static_cast<int>(centres.size());
    fold.levels = fold.slopes = fold.weights = Matrix<float>(fold.spliced.rows(), 2 * bins);
    const Spline spline(skeleton.segments, 6);
    for (int half = 0; half < 2 && !fold.rows.empty(); ++half) {
        const Matrix<float> fitter = spline.fitter(centres, spliced.depths.row(index).subspan(half * bins, bins), 1);
        const MatrixView rates = viewOf(fold.spliced).columnRange(half * bins, (half + 1) * bins);
        addProduct(rates, viewOf(spline.values(fitter, centres)).transposed(), &fold.levels(0, (1 - half) * bins),
                   2L * bins);
        addProduct(rates, viewOf(spline.slopes(fitter, centres)).transposed(), &fold.slopes(0, (1 - half) * bins),
                   2L * bins);
    }
    for (int gene = 0; gene < fold.levels.rows(); ++gene) {
        const float excess = unspliced.excess[fold.rows[gene]] + spliced.excess[fold.rows[gene]];
        float variation = 0;
        for (int bin = 0; bin < 2 * bins; ++bin) {
            const float level = std::max(fold.levels(gene, bin), 0.0F) + 0.3F;
            const float depthU = unspliced.depths(index, bin);
            const float depthS = spliced.depths(index, bin);
            if (depthU > 0 && depthS > 0) {
                fold.weights(gene, bin) =
                    1 / (level / (meansU[gene] * depthU) + level / (meansS[gene] * depthS) +
                         excess * level * level * spliced.depthSquares(index, bin) / (depthS * depthS));
            }
            variation +=
                fold.weights(gene, bin) * fold.slopes(gene, bin) * fold.slopes(gene, (bin + bins) % (2 * bins));
        }
        fold.variation.push_back(variation);
    }
    return fold;
}

/// Introns are counted at a rate that differs from bin to bin, for all genes at once. That is divided out of u.
void evenOutUnspliced(Fold& fold) {
    const int columns = fold.levels.columns();
    std::vector<double> observed(columns);
    std::vector<double> expected(columns);
    for (int gene = 0; gene < fold.levels.rows(); ++gene) {
        // The line of u on s, with the level as its instrument, so that noise which both layers share cancels.
        std::array<double, 6> sums{};
        for (int bin = 0; bin < columns; ++bin) {
            const double w = fold.weights(gene, bin);
            const double level = fold.levels(gene, bin);
            const double s = fold.spliced(gene, bin);
            const double u = fold.unspliced(gene, bin);
            sums = {sums[0] + w,     sums[1] + w * level,     sums[2] + w * s,
                    sums[3] + w * u, sums[4] + w * level * s, sums[5] + w * level * u};
        }
        const auto [weights, levels, spliced, unspliced, levelsByS, levelsByU] = sums;
        const double spread = levelsByS * weights - levels * spliced;
        const double ratio =
            spread > 0 ? std::clamp((levelsByU * weights - levels * unspliced) / spread, 0.0, steepestLine) : 0;
        const auto lineAt = [&](double s) { return (unspliced + ratio * (s * weights - spliced)) / weights; };
        for (int bin = 0; bin < columns && weights > 0; ++bin) {
            const double line = std::max(0.0, lineAt(fold.levels(gene, bin)));
            // No single gene may decide it.
            const double weight = std::min<double>(fold.weights(gene, bin) * line, 25 / std::max(line, 0.1));
            observed[bin] += weight * fold.unspliced(gene, bin);
            expected[bin] += weight * lineAt(fold.spliced(gene, bin));
        }
    }
    for (int gene = 0; gene < fold.levels.rows(); ++gene) {
        for (int bin = 0; bin < columns; ++bin) {
            fold.unspliced(gene, bin) *= static_cast<float>((expected[bin] + 100) / (observed[bin] + 100));
        }
    }
}

void addMoments(const Fold& fold, int gene, std::span<const int> partOfBin, std::span<float> moments) {
    const int bins = static_cast<int>(partOfBin.size());
    for (int column = 0; column < 2 * bins; ++column) {
        const float weight = fold.weights(gene, column);
        if (partOfBin[column % bins] < 0 || weight == 0) {
            continue;
        }
        const float level = fold.levels(gene, column) - 1;
        const std::array<float, TermCount> terms{1,
                                                 level * level,
                                                 level,
                                                 fold.slopes(gene, column),
                                                 fold.unspliced(gene, column) - 1,
                                                 fold.spliced(gene, column) - 1,
                                                 fold.uneven(gene, column) - 1};
        const auto sums =
            moments.subspan(static_cast<std::size_t>(partOfBin[column % bins]) * MomentCount, MomentCount);
        for (int a = 0, k = 0; a < TermCount; ++a) {
            for (int b = 0; b <= a; ++b) {
                sums[k++] += weight * terms[a] * terms[b];
            }
        }
        sums[SharedSlope] += weight * terms[Slope] * fold.slopes(gene, (column + bins) % (2 * bins));
        sums[Rows] += 1;
        sums[Rise] += terms[Slope];
    }
}

struct GeneLead {
    double score = 0;
    double weight = 0; ///< from 0 to 1: how well a typical lag would show in this gene
};

GeneLead leadOf(Gram gram, double freedom, double lag, Term introns = Unspliced) {
    const double levels = gram[Level][Level];
    if (!(levels > 1e-9) || freedom < 2) {
        return {};
    }
    const double u = gram[Level][introns] / levels;
    const double s = gram[Level][Spliced] / levels;
    sweep(gram, Level);
    const double slopes = gram[Slope][Slope];
    const double area = s * gram[Slope][introns] - u * gram[Slope][Spliced];
    sweep(gram, Slope);
    const double noise =
        (s * s * gram[introns][introns] - 2 * s * u * gram[introns][Spliced] + u * u * gram[Spliced][Spliced]) /
        freedom;
    if (!(slopes * noise > 1e-18) || u <= 0 || s <= 0) {
        return {};
    }
    const double expected = s * u * lag * std::sqrt(slopes / noise);
    return {std::clamp(area / std::sqrt(slopes * noise), -largestScore, largestScore),
            expected / std::sqrt(1 + expected * expected)};
}

/// The weighted mean of the genes' scores over its error.
class MeanScore {
public:
    void add(GeneLead gene) {
        const double square = gene.weight * gene.weight;
        weights_ += gene.weight;
        scores_ += gene.weight * gene.score;
        squares_ = {squares_[0] + square, squares_[1] + square * gene.score,
                    squares_[2] + square * gene.score * gene.score};
    }

    [[nodiscard]] double statistic() const {
        const double genes = weights_ > 0 ? weights_ * weights_ / squares_[0] : 0;
        if (genes < 4) {
            return 0;
        }
        const double centre = scores_ / weights_;
        const double scatter = squares_[2] - 2 * centre * squares_[1] + centre * centre * squares_[0];
        // Dividing by fewer than the genes stands in for the long tails of Student's t where they are few.
        return scores_ / std::sqrt(std::max(scatter, squares_[0]) * genes / (genes - 3));
    }
    [[nodiscard]] double weight() const { return weights_; }

private:
    double weights_ = 0;
    double scores_ = 0;
    std::array<double, 3> squares_{};
};

/// Whether the falling and the rising genes each pass `least`, unless they are too few to count.
bool holdsInBoth(const std::array<MeanScore, 2>& byTrend, double sign, double least) {
    const double both = byTrend[0].weight() + byTrend[1].weight();
    return std::ranges::all_of(byTrend, [&](const MeanScore& genes) {
        return genes.weight() < 0.2 * both || sign * genes.statistic() > least;
    });
}

} // namespace

LagTest::LagTest(const Skeleton& skeleton, const Pools& pools, std::span<const int> genes, const Progress& progress)
    : segments_(skeleton.segments) {
    std::vector<int> partOfBin;
    for (int index = 0; const Segment& segment : segments_) {
        const int first = firstParts_.back();
        firstParts_.push_back(first + (segment.isCloud() ? 0 : std::clamp(segment.bins / 4, 1, mostParts)));
        for (int part = 0; part < partsOf(index); ++part) {
            partOfBin.insert(partOfBin.end(), binsBefore(index, part + 1) - binsBefore(index, part), first + part);
        }
        partOfBin.insert(partOfBin.end(), segment.isCloud() ? 1 : 0, -1);
        ++index;
    }
    intronRatios_ = intronRatiosOf(pools, partOfBin, firstParts_.back());
    std::array<Fold, poolFolds> folds;
    parallelEach(poolFolds, 1, progress, [&](int fold) {
        folds[fold] = smoothFold(skeleton, pools.unspliced, pools.spliced, genes, fold);
        // The genes' lines take up part of that rate, and what is left of it would pass for a lag.
        for (int round = 0; round < eveningRounds; ++round) {
            evenOutUnspliced(folds[fold]);
        }
    });
    for (int first = 0; const Segment& segment : segments_) {
        StraightPath path(first, segment.bins);
        std::ranges::for_each(folds, [&](const Fold& fold) { path.add(fold.levels, fold.weights); });
        straightness_.push_back(path.straightness());
        first += segment.bins;
    }
    std::vector<std::pair<int, int>> varying;
    for (int fold = 0; fold < poolFolds; ++fold) {
        for (int gene = 0; gene < std::ssize(folds[fold].rows); ++gene) {
            varying.emplace_back(fold, gene);
        }
    }
    std::ranges::stable_sort(varying, std::greater(),
                             [&](auto gene) { return folds[gene.first].variation[gene.second]; });
    moments_ = Matrix<float>(std::min(static_cast<int>(varying.size()), mostGenes), firstParts_.back() * MomentCount);
    parallelEach(moments_.rows(), 128, progress, [&](int row) {
        addMoments(folds[varying[row].first], varying[row].second, partOfBin, moments_.row(row));
    });
}

bool LagTest::couldBeMixture(std::span<const Stretch> stretches) const {
    std::vector<double> ratios;
    for (const Stretch& stretch : stretches) {
        if (stretch.sign == 0) {
            continue;
        }
        if (straightness_[stretch.segment] < mixtureStraightness) {
            return false;
        }
        const auto first = intronRatios_.begin() + firstParts_[stretch.segment];
        ratios.insert(ratios.end(), first + stretch.begin, first + stretch.end);
    }
    return quantile(ratios, 1) > mixtureIntronChange * quantile(ratios, 0);
}

Lead LagTest::lead(std::span<const Stretch> stretches) const {
    double length = 0;
    for (const Stretch& stretch : stretches) {
        length += segments_[stretch.segment].length * (stretch.end - stretch.begin) / partsOf(stretch.segment);
    }
    MeanScore all;
    MeanScore bent;
    std::array<MeanScore, 2> byTrend;
    MeanScore uneven;
    std::array<MeanScore, 2> unevenByTrend;
    for (int gene = 0; gene < moments_.rows(); ++gene) {
        Gram gram{};
        double freedom = -3;
        double sharedSlope = 0;
        double rise = 0;
        for (const Stretch& stretch : stretches) {
            std::array<float, MomentCount> sums{};
            for (int part = firstParts_[stretch.segment] + stretch.begin;
                 part < firstParts_[stretch.segment] + stretch.end; ++part) {
                std::ranges::transform(
                    sums, moments_.row(gene).subspan(static_cast<std::size_t>(part) * MomentCount, MomentCount),
                    sums.begin(), std::plus());
            }
            Gram own;
            for (int a = 0, k = 0; a < TermCount; ++a) {
                for (int b = 0; b <= a; ++b, ++k) {
                    own[a][b] = own[b][a] = stretch.sign < 0 && (a == Slope) != (b == Slope) ? -sums[k] : sums[k];
                }
            }
            if (stretch.sign == 0) {
                sweep(own, Slope);
            }
            for (int a = 0; a < TermCount; ++a) {
                std::ranges::transform(gram[a], own[a], gram[a].begin(), std::plus());
            }
            freedom += sums[Rows] - (stretch.sign == 0 ? 1 : 0);
            sharedSlope += stretch.sign != 0 ? sums[SharedSlope] : 0;
            rise += stretch.sign * sums[Rise];
        }
        if (!(sharedSlope > 0 && gram[Slope][Slope] > 0)) {
            continue;
        }
        // A slope on which the two halves do not agree is noise.
        const double lag = typicalLag * length * std::min(1.0, sharedSlope / gram[Slope][Slope]);
        sweep(gram, One);
        const GeneLead plain = leadOf(gram, freedom, lag);
        all.add(plain);
        byTrend[rise > 0 ? 1 : 0].add(plain);
        const GeneLead unevenly = leadOf(gram, freedom, lag, Uneven);
        uneven.add(unevenly);
        unevenByTrend[rise > 0 ? 1 : 0].add(unevenly);
        sweep(gram, Square);
        bent.add(leadOf(gram, freedom - 1, lag));
    }
    Lead lead{all.statistic()};
    const double sign = lead.statistic < 0 ? -1 : 1;
    lead.robust = sign * bent.statistic() > 2 && holdsInBoth(byTrend, sign, 0);
    lead.mixture = couldBeMixture(stretches) &&
                   !(sign * uneven.statistic() > clearUnevenLead && holdsInBoth(unevenByTrend, sign, leastUnevenLead));
    return lead;
}

} // namespace veloscope
