#include "core/lineage/rates/rates.h"

#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/lineage/graph/normal_equations.h"
#include "core/lineage/rates/gene_lag.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace veloscope {
namespace {

constexpr int grain = 25;
/// About this share of a segment at a tip lies within the noise of the cells there.
constexpr double fringeShare = 0.12;

/// ln ω and ln c as splines, and their fit to all genes at once.
class SharedFit {
public:
    SharedFit(const TrendDesign& design, const Skeleton& skeleton) : design_(design) {
        const Spline speed(skeleton.segments, std::max(4.0, design.size() / 30.0), design.modelled);
        const Spline introns(skeleton.segments, 12, design.modelled);
        speeds_ = speed.size();
        const int count = speeds_ + introns.size();
        logs_ = Eigen::VectorXd::Zero(count);
        penalty_ = Eigen::MatrixXd::Zero(count, count);
        penalise(speed, 0, 2, 0.3);
        penalise(introns, speeds_, 1000, 10);
        for (const Place centre : design.centres) {
            const Spline::Support first = speed.at(centre);
            const Spline::Support second = introns.at(centre);
            GeneLag::Influence& influence =
                influences_.emplace_back(GeneLag::Influence{{}, first.values, second.values});
            for (int k = 0; k < 4; ++k) {
                influence.indices[k] = first.indices[k];
                influence.indices[k + 4] = speeds_ + second.indices[k];
            }
        }
    }

    void improve(std::span<const GeneLag> genes, const LagPrior& prior) {
        const int count = static_cast<int>(genes.size());
        std::vector<Eigen::MatrixXd> informations((count + grain - 1) / grain,
                                                  Eigen::MatrixXd::Zero(logs_.size(), logs_.size()));
        std::vector<Eigen::VectorXd> scores(informations.size(), Eigen::VectorXd::Zero(logs_.size()));
        parallelFor(count, grain, [&](int begin, int end) {
            for (const GeneLag& gene : genes.subspan(begin, end - begin)) {
                gene.probe(influences_, prior, informations[begin / grain], scores[begin / grain]);
            }
        });
        Eigen::MatrixXd information = penalty_;
        information.diagonal().head(speeds_).array() += 1;
        Eigen::VectorXd score = -penalty_.lazyProduct(logs_);
        for (std::size_t piece = 0; piece < scores.size(); ++piece) {
            information += informations[piece];
            score += scores[piece];
        }
        Eigen::VectorXd step = information.llt().solve(score);
        // A common factor of the speeds is only the unit of time.
        step.head(speeds_).array() -= step.head(speeds_).mean();
        if (step.allFinite()) {
            logs_ += step * std::min(1.0, 0.7 / step.cwiseAbs().maxCoeff());
        }
    }

    void write(double usualSpeed, SharedRates& shared) const {
        for (int bin = 0; bin < design_.size(); ++bin) {
            std::array<double, 2> logs{};
            for (int k = 0; k < 4; ++k) {
                logs[0] += influences_[bin].ofLead[k] * logs_[influences_[bin].indices[k]];
                logs[1] += influences_[bin].ofAll[k] * logs_[influences_[bin].indices[k + 4]];
            }
            shared.speeds[design_.bins[bin]] = usualSpeed * std::exp(logs[0]);
            shared.intronRates[design_.bins[bin]] = std::exp(logs[1]);
        }
    }

private:
    void penalise(const Spline& spline, int first, double stiffness, double pullToZero) {
        for (const Spline::Bend& bend : spline.bends()) {
            addOuter(
                penalty_,
                {first + bend.indices[0], first + bend.indices[1], first + bend.indices[2], first + bend.indices[3]},
                bend.factors, stiffness);
        }
        penalty_.diagonal().segment(first, spline.size()).array() += pullToZero;
    }

    const TrendDesign& design_;
    int speeds_ = 0; ///< the coefficients of ln ω, which come first
    Eigen::VectorXd logs_;
    Eigen::MatrixXd penalty_;
    std::vector<GeneLag::Influence> influences_;
};

/// Cells that rest at a tip are spread along the curve by their noise alone. The speed among them is nearly 0, and
/// would give them most of the time, though counts cannot tell how long a rest lasts. So they take the speed further
/// in.
void liftFringes(const Skeleton& skeleton, std::vector<double>& speeds) {
    const std::vector<int> degrees = skeleton.degrees();
    for (std::span rest(speeds); const Segment& segment : skeleton.segments) {
        const std::span own = rest.first(segment.bins);
        const auto fringe = static_cast<int>(std::lround(fringeShare * segment.bins));
        for (int k = 0; k < fringe; ++k) {
            own[k] = std::max(own[k], degrees[segment.from] == 1 ? own[fringe] : 0);
            own.rbegin()[k] = std::max(own.rbegin()[k], degrees[segment.to] == 1 ? own.rbegin()[fringe] : 0);
        }
        rest = rest.subspan(segment.bins);
    }
}

/// Makes the reference last 1, and returns how long it did.
double takeReferenceAsUnit(const Lineages& lineages, std::vector<double>& speeds) {
    const double duration = Timetable(lineages, speeds).reference();
    for (double& speed : speeds) {
        speed *= duration > 0 ? duration : 1;
    }
    return duration > 0 ? duration : 1;
}

void learnShared(std::vector<GeneLag> genes, const TrendDesign& design, const Lineages& lineages, int rounds,
                 SharedRates& shared, const Progress& progress) {
    SharedFit fit(design, lineages.skeleton);
    const double usualSpeed = shared.speeds.front();
    const int count = static_cast<int>(genes.size());
    std::vector<LagEvidence> evidence(count);
    for (int round = 0; round < rounds; ++round) {
        progress.report("timing the lineages", static_cast<double>(round) / rounds);
        parallelEach(count, 1, [&](int gene) {
            if (round > 0) {
                genes[gene].advance(shared.prior);
            }
            evidence[gene] = genes[gene].linearise(shared);
        });
        if (round > 0) {
            const LagPrior before = shared.prior;
            parallelInvoke([&] { fit.improve(genes, before); }, [&] { learnPrior(evidence, round > 2, shared.prior); });
            fit.write(usualSpeed, shared);
        }
    }
    liftFringes(lineages.skeleton, shared.speeds);
    shared.prior.logLag -= std::log(takeReferenceAsUnit(lineages, shared.speeds));
}

} // namespace

Abundance TrendPoint::reach() const {
    return {z95 * std::sqrt(std::abs(variance.unspliced)), z95 * std::sqrt(std::abs(variance.spliced))};
}

Rates fitRates(const Lineages& lineages, const Trends& trends, const RateOptions& options, const Progress& progress) {
    const int bins = lineages.skeleton.firstBins().back();
    const int count = static_cast<int>(trends.spliced.size());
    SharedRates shared{std::vector<double>(bins, 1), std::vector<double>(bins, 1), {}};
    takeReferenceAsUnit(lineages, shared.speeds);
    std::vector<GeneLag> sharing;
    for (const int row : Random(0).permutation(count)) {
        if (std::ssize(sharing) < options.sharingGenes && !sharing.emplace_back(trends, row).changes()) {
            sharing.pop_back();
        }
    }
    if (!sharing.empty()) {
        learnShared(std::move(sharing), *trends.design, lineages, options.rounds, shared, progress);
    }

    std::vector<LagFit> genes(count);
    reportingFor(progress, "fitting half-lives", count, grain, [&](int begin, int end) {
        for (int row = begin; row < end; ++row) {
            if (GeneLag gene(trends, row); gene.changes()) {
                genes[row] = gene.finish(shared);
            } else if (gene.hasCounts()) {
                genes[row].status = LagStatus::Flat;
            }
        }
    });
    return {trends.design, shared, Timetable(lineages, shared.speeds), std::move(genes)};
}

std::string summarise(const Rates& rates) {
    if (rates.genes.empty()) {
        return "Rates: none, as no segment has evidence of a direction.";
    }
    return fmt::format("Rates: {} genes have a half-life, and one lag describes {} of them well.",
                       std::ranges::count_if(rates.genes, &LagFit::changes),
                       std::ranges::count(rates.genes, LagStatus::Ok, &LagFit::status));
}

std::vector<GeneTrend> geneTrends(const PreparedCells& cells, const Lineages& lineages, const Rates& rates,
                                  std::span<const int> genes, const Progress& progress) {
    const Trends starts = fitTrends(cells, lineages, genes, {}, progress);
    std::vector<GeneTrend> trends(starts.spliced.size());
    parallelEach(static_cast<int>(trends.size()), 1, progress, [&](int row) {
        GeneLag gene(starts, row);
        trends[row].fit = gene.finish(rates.shared);
        trends[row].points = gene.points(rates.shared);
    });
    return trends;
}

} // namespace veloscope
