#include "core/quality/doublets.h"

#include "core/data/eigen_map.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"
#include "core/quality/lump_density.h"
#include "core/quality/peers.h"

#include <Eigen/Cholesky>

#include <algorithm>
#include <bit>
#include <optional>

namespace veloscope {
namespace {

constexpr int fewestPairs = 1000;
/// A droplet with two cells yields from this share of their molecules up to all.
constexpr double leastYield = 0.65;
/// Up to here each byte of one random draw decides on one molecule.
constexpr int largestDrawnCount = 8;
/// The lumps of single cells in each round. The first has few, or doublets would get lumps of their own. It only finds
/// those that must not teach the later rounds, whose evidence is averaged.
constexpr std::array singleLumps{20, 40, 60, 60};
constexpr int doubletLumps = 120;
constexpr int pointsPerLump = 12;
/// The rate is read above the evidence that this share of the made-up doublets fall short of.
constexpr double unclearShare = 0.6;
/// That evidence is at least the first number, plus the second over the cells, as few give rough densities.
constexpr double clearEvidence = 6;
constexpr double evidenceByCells = 1500;
/// True doublets give the same rate from this much less evidence on, whereas a tail of sound cells gives a higher one.
constexpr double plateauWidth = 3;
/// The rate is not scaled up from fewer clear doublets than this share of the made-up ones.
constexpr double leastClearShare = 0.3;
/// The rate is at most this many times what the shallower half of the made-up doublets finds, or a long tail of deep
/// cells would pass for doublets.
constexpr double depthAllowance = 2.5;
/// Cells on their way between two types look like their doublets, but hold half a unit less in the logarithm of the
/// counts. The rate falls to 0 as that shortfall grows from the first number to the second.
constexpr double harmlessShortfall = 0.2;
constexpr double tellingShortfall = 0.4;
constexpr double highestRate = 0.3;

/// Calling one doublet is worth calling this many sound cells, which lose little by it.
constexpr double callingOdds = 3;
/// The least evidence with which a droplet is left out of the learning, and with which it is called.
constexpr double leastToLeaveOut = 0;
constexpr double leastToCall = 2;
/// Where nothing is called, the score passes a half at this much more evidence than any droplet has.
constexpr double uncalledMargin = 6;
/// The evidence over which the odds of the score change e-fold. Densities in many dimensions overstate it.
constexpr double evidenceScale = 3;

float thinned(float count, float kept, Random& random) {
    const auto bytes = std::bit_cast<std::array<std::uint8_t, largestDrawnCount>>(random.bits());
    if (count > largestDrawnCount) {
        // Three uniform draws add up to nearly a normal one.
        const float deviate = static_cast<float>(bytes[0] + bytes[1] + bytes[2]) / 128 - 3;
        return std::max(count * kept + std::sqrt(count * kept * (1 - kept)) * deviate, 0.0F);
    }
    const auto whole = static_cast<int>(count);
    const auto limit = static_cast<int>(kept * 256);
    int left = 0;
    for (int molecule = 0; molecule < largestDrawnCount; ++molecule) {
        left += static_cast<int>(molecule < whole) & static_cast<int>(bytes[molecule] < limit);
    }
    return static_cast<float>(left) + (count - static_cast<float>(whole)) * kept;
}

/// A pair's parents are places among the single cells that it was made from.
struct MadeDoublets {
    std::vector<std::array<int, 2>> parents;
    RoughPlaces places;
    std::vector<double> totals;
};

MadeDoublets makeDoublets(const RoughSpace& space, const RoughCounts& singles, const Progress& progress) {
    const int cells = singles.counts.rows;
    const int count = std::max(cells, fewestPairs);
    MadeDoublets doubled;
    doubled.parents.resize(count);
    doubled.totals.resize(count);
    const std::vector<int> genes = allIndices(space.geneCount());
    const auto make = [&](int begin, int end) {
        RoughCounts made;
        RowSum sum(genes, space.geneCount());
        for (int pair = begin; pair < end; ++pair) {
            Random random(1, pair);
            const int first = random.below(cells);
            const int second = (first + 1 + random.below(cells - 1)) % cells;
            const double yield = random.uniform(leastYield, 1);
            sum.add(singles.counts, first);
            sum.add(singles.counts, second);
            sum.moveTo(made.counts);
            for (float& value : std::span(made.counts.values).subspan(made.counts.offsets[pair - begin])) {
                value = thinned(value, static_cast<float>(yield), random);
            }
            doubled.parents[pair] = {first, second};
            doubled.totals[pair] = made.totals.emplace_back(yield * (singles.totals[first] + singles.totals[second]));
        }
        return made;
    };
    doubled.places = space.place(count, make, progress);
    return doubled;
}

/// Turns places into points with two more coordinates: the depth, and the noise beyond that of single cells so deep.
class Features {
public:
    Features(std::span<const double> leftOut, const std::vector<double>& totals) : typical_(logCount(median(totals))) {
        Eigen::Matrix3d gram = Eigen::Matrix3d::Identity() * 1e-6;
        Eigen::Vector3d moments = Eigen::Vector3d::Zero();
        for (std::size_t k = 0; k < totals.size(); ++k) {
            const Eigen::Vector3d terms = termsOf(totals[k]);
            gram += terms * terms.transpose();
            moments += terms * logCount(leftOut[k]);
        }
        trend_ = gram.ldlt().solve(moments);
    }

    [[nodiscard]] NoisyPoints of(const RoughPlaces& places, std::span<const double> totals) const {
        const int axes = places.points.columns();
        NoisyPoints cloud{{places.points.rows(), axes + 2}, {}};
        for (int row = 0; row < places.points.rows(); ++row) {
            const Eigen::Vector3d terms = termsOf(totals[row]);
            std::ranges::copy(places.points.row(row), cloud.points.row(row).begin());
            cloud.points(row, axes) = static_cast<float>(logCount(places.leftOut[row]) - trend_.dot(terms));
            cloud.points(row, axes + 1) = static_cast<float>(terms[1]);
            // Half of a cell's scatter is taken to come from counting.
            cloud.noise.push_back(std::exp(-terms[1] / 2));
        }
        return cloud;
    }

private:
    [[nodiscard]] Eigen::Vector3d termsOf(double total) const {
        const double depth = logCount(total) - typical_;
        return {1, depth, depth * depth};
    }

    double typical_;
    Eigen::Vector3d trend_;
};

struct Judged {
    std::vector<double> evidence;
    std::vector<double> totals;

    [[nodiscard]] Judged rows(std::span<const int> some) const { return {pick(evidence, some), pick(totals, some)}; }
    [[nodiscard]] double shareAbove(double least, double deepest) const {
        const auto passes = [&](int k) { return evidence[k] > least && totals[k] < deepest; };
        return static_cast<double>(indicesWhere(totals.size(), passes).size()) / static_cast<double>(totals.size());
    }
};

/// By how much the droplets that look like doublets are shallower than the made-up ones, or NaN if there are none.
/// Depth is taken out of the evidence first, or only the deepest would be chosen and no shortfall would show.
double depthShortfall(const Judged& real, const Judged& made) {
    const auto realDepths = mapped<double>(real.totals, logCount);
    const auto madeDepths = mapped<double>(made.totals, logCount);
    const Eigen::ArrayXd centred = Eigen::ArrayXd::Map(madeDepths.data(), std::ssize(madeDepths)) - mean(madeDepths);
    const double slope =
        (centred * Eigen::ArrayXd::Map(made.evidence.data(), centred.size())).sum() / centred.square().sum();
    const double least =
        quantile(tabulate<double>(madeDepths.size(), [&](int k) { return made.evidence[k] - slope * madeDepths[k]; }),
                 unclearShare);
    const auto depthOfAlike = [&](const std::vector<double>& evidence, const std::vector<double>& depths) {
        const auto isAlike = [&](int k) { return evidence[k] - slope * depths[k] > least && evidence[k] > 0; };
        return mean(pick(depths, indicesWhere(depths.size(), isAlike)));
    };
    return depthOfAlike(made.evidence, madeDepths) - depthOfAlike(real.evidence, realDepths);
}

double doubletRate(const Judged& real, const Judged& made) {
    const double clear = std::max(clearEvidence + evidenceByCells / static_cast<double>(real.totals.size()),
                                  quantile(made.evidence, unclearShare));
    const auto rateAbove = [&](double least, double deepest = INFINITY, double leastShare = 1e-9) {
        return real.shareAbove(least, deepest) / std::max(made.shareAbove(least, deepest), leastShare);
    };
    const double flatness = std::fmin(1, rateAbove(clear) / rateAbove(clear - plateauWidth));
    const double shortfall = depthShortfall(real, made);
    const double fullness =
        std::clamp(std::fmin(1, (tellingShortfall - shortfall) / (tellingShortfall - harmlessShortfall)), 0.0, 1.0);
    return flatness * fullness *
           std::min({highestRate, rateAbove(clear, INFINITY, leastClearShare),
                     depthAllowance * rateAbove(clear, median(made.totals), leastClearShare / 2)});
}

/// The evidence above which calling gains most. Most droplets are always left uncalled.
double callingLimit(Judged real, Judged made, double least) {
    const double expected = doubletRate(real, made) * static_cast<double>(real.evidence.size());
    std::ranges::sort(real.evidence, std::greater());
    std::ranges::sort(made.evidence, std::greater());
    double limit = std::max(real.evidence.front(), least) + uncalledMargin;
    double best = 0;
    for (std::size_t called = 1; called < real.evidence.size() / 2 && real.evidence[called - 1] > least; ++called) {
        const auto above = std::ranges::upper_bound(made.evidence, real.evidence[called - 1], std::greater());
        const double caught =
            expected * static_cast<double>(above - made.evidence.begin()) / static_cast<double>(made.evidence.size());
        if (const double gain = (1 + callingOdds) * caught - static_cast<double>(called); gain > best) {
            best = gain;
            limit = (real.evidence[called - 1] + real.evidence[called]) / 2;
        }
    }
    return limit;
}

/// The two densities, from one random start.
class DoubletJudge {
public:
    DoubletJudge(const NoisyPoints& singles, const NoisyPoints& doublets, Matrix<float> whitening, int lumps,
                 Random& random, const Progress& progress)
        : whitening_(std::move(whitening)), single_(whitened(singles), lumpsFor(singles, lumps), random, progress),
          doublet_(whitened(doublets), lumpsFor(doublets, doubletLumps), random, progress) {}

    static int lumpsFor(const NoisyPoints& cloud, int most) {
        return std::min(most, cloud.points.rows() / pointsPerLump);
    }

    [[nodiscard]] NoisyPoints whitened(const NoisyPoints& cloud) const {
        return {product(viewOf(cloud.points), viewOf(whitening_)), cloud.noise};
    }

    /// Moves `evidence` by `weight` of the way to this judge's.
    void blendInto(std::vector<double>& evidence, double weight, const NoisyPoints& cloud,
                   const Progress& progress) const {
        const NoisyPoints queries = whitened(cloud);
        const std::vector<double> twice = doublet_.logDensities(queries, progress);
        const std::vector<double> once = single_.logDensities(queries, progress);
        for (std::size_t k = 0; k < evidence.size(); ++k) {
            evidence[k] = std::lerp(evidence[k], twice[k] - once[k], weight);
        }
    }

private:
    Matrix<float> whitening_;
    LumpDensity single_;
    LumpDensity doublet_;
};

} // namespace

std::vector<double> doubletScores(const RoughSpace& space, const DropletCounts& droplets, const CellSet& cells,
                                  const std::vector<int>& models, const Progress& progress) {
    const RoughPlaces places = space.place(cells, CountedLayers::Both, progress);
    const MadeDoublets doubled =
        makeDoublets(space, space.countsOf(pick(cells, models), CountedLayers::Both), progress);
    Judged real{std::vector<double>(cells.size()),
                mapped<double>(cells, [&](int cell) { return droplets.total(cell); })};
    Judged made{std::vector<double>(doubled.totals.size()), doubled.totals};
    const Features features(pick(places.leftOut, models), pick(real.totals, models));
    const NoisyPoints realPoints = features.of(places, real.totals);
    const NoisyPoints madePoints = features.of(doubled.places, made.totals);

    Random random(2);
    std::vector<int> singles = models;
    std::vector<int> pairs = allIndices(doubled.parents.size());
    std::optional<DoubletJudge> judge;
    for (int round = 0; round < std::ssize(singleLumps); ++round) {
        if (round > 0) {
            const double limit = callingLimit(real.rows(models), made.rows(pairs), leastToLeaveOut);
            const auto isSingle = [&](int model) { return real.evidence[models[model]] < limit; };
            singles = pick(models, indicesWhere(models.size(), isSingle));
            pairs = indicesWhere(doubled.parents.size(),
                                 [&](int pair) { return std::ranges::all_of(doubled.parents[pair], isSingle); });
        }
        const NoisyPoints cloud = realPoints.rows(singles);
        const std::vector<CellSet> groups =
            nearGroups(judge ? judge->whitened(cloud).points : cloud.points,
                       DoubletJudge::lumpsFor(cloud, singleLumps.back()), 1, random, progress);
        judge.emplace(cloud, madePoints.rows(pairs), whiteningOf(cloud, groups), singleLumps[round], random, progress);
        judge->blendInto(real.evidence, 1.0 / std::max(round, 1), realPoints, progress);
        judge->blendInto(made.evidence, 1.0 / std::max(round, 1), madePoints, progress);
    }
    const double limit = callingLimit(real.rows(models), made.rows(pairs), leastToCall);
    return mapped<double>(real.evidence, [&](double evidence) { return logistic((evidence - limit) / evidenceScale); });
}

} // namespace veloscope
