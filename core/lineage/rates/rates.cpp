#include "core/lineage/rates/rates.h"

#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/lineage/rates/gene_lag.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// So many genes fix what all share about as well as all would.
constexpr int teachingGenes = 300;
constexpr int rounds = 7;
constexpr int grain = 25;

/// ln ω and ln c as splines, and their fit to all genes at once.
class SharedFit {
public:
    SharedFit(const LagDesign& design, const Skeleton& skeleton) : design_(design) {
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

    void write(double usualSpeed, SharedCourse& shared) const {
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
            for (int pair = 0; pair < 16; ++pair) {
                penalty_(first + bend.indices[pair / 4], first + bend.indices[pair % 4]) +=
                    stiffness * bend.factors[pair / 4] * bend.factors[pair % 4];
            }
        }
        penalty_.diagonal().segment(first, spline.size()).array() += pullToZero;
    }

    const LagDesign& design_;
    int speeds_ = 0; ///< the coefficients of ln ω, which come first
    Eigen::VectorXd logs_;
    Eigen::MatrixXd penalty_;
    std::vector<GeneLag::Influence> influences_;
};

/// Makes the reference last 1, and returns how long it did.
double takeReferenceAsUnit(const Lineages& lineages, std::vector<double>& speeds) {
    const double duration = Timetable(lineages, speeds).reference();
    for (double& speed : speeds) {
        speed *= duration > 0 ? duration : 1;
    }
    return duration > 0 ? duration : 1;
}

void learnShared(std::vector<GeneLag> genes, const LagDesign& design, const Lineages& lineages, SharedCourse& shared,
                 const Progress& progress) {
    SharedFit fit(design, lineages.skeleton);
    const double usualSpeed = shared.speeds.front();
    const int count = static_cast<int>(genes.size());
    std::vector<LagEvidence> evidence(count);
    for (int round = 0; round < rounds && count > 0; ++round) {
        progress.report("timing the lineages", static_cast<double>(round) / rounds);
        parallelFor(count, 1, [&](int gene, int) {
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
    shared.prior.logLag -= std::log(takeReferenceAsUnit(lineages, shared.speeds));
}

} // namespace

Abundance CoursePoint::reach() const {
    return {z95 * std::sqrt(std::abs(variance.unspliced)), z95 * std::sqrt(std::abs(variance.spliced))};
}

std::vector<CoursePoint> GeneCourse::along(const Route& route) const {
    std::vector<CoursePoint> chosen;
    for (const int segment : route.segments) {
        std::ranges::copy_if(points, std::back_inserter(chosen),
                             [&](const CoursePoint& point) { return point.place.segment == segment; });
    }
    return chosen;
}

Rates fitRates(const PreparedCells& cells, const Lineages& lineages, const Progress& progress) {
    const int bins = lineages.skeleton.firstBins().back();
    Rates rates{{std::vector<double>(bins, 1), std::vector<double>(bins, 1), {}}, {}};
    takeReferenceAsUnit(lineages, rates.shared.speeds);
    if (lineages.overallTrust() == TrustLevel::None) {
        return rates;
    }
    progress.report("timing the lineages", 0);
    const LagDesign design(lineages);
    const Pools pools = poolCounts(*cells.data, cells.batches, lineages.binning, bins, cells.genes, progress);
    const int count = static_cast<int>(cells.genes.size());
    const auto startOf = [&](int row) { return GeneLag(design, design.binnedGene(pools, row, cells.genes[row])); };
    std::vector<GeneLag> teachers;
    for (const int row : Random(0).permutation(count)) {
        if (teachers.size() < teachingGenes && !teachers.emplace_back(startOf(row)).changes()) {
            teachers.pop_back();
        }
    }
    learnShared(std::move(teachers), design, lineages, rates.shared, progress);
    rates.genes.resize(count);
    reportingFor(progress, "fitting half-lives", count, grain, [&](int begin, int end) {
        for (int row = begin; row < end; ++row) {
            if (GeneLag gene = startOf(row); gene.changes()) {
                rates.genes[row] = gene.finish(rates.shared);
            } else if (gene.hasCounts()) {
                rates.genes[row].status = LagStatus::Flat;
            }
        }
    });
    return rates;
}

std::vector<GeneCourse> geneCourses(const PreparedCells& cells, const Lineages& lineages, const Rates& rates,
                                    std::span<const int> genes, const Progress& progress) {
    const LagDesign design(lineages);
    const Pools pools =
        poolCounts(*cells.data, cells.batches, lineages.binning, lineages.skeleton.firstBins().back(), genes, progress);
    std::vector<GeneCourse> courses(genes.size());
    parallelFor(static_cast<int>(genes.size()), 1, [&](int row, int) {
        progress.throwIfCancelled();
        GeneLag gene(design, design.binnedGene(pools, row, genes[row]));
        courses[row].fit = gene.finish(rates.shared);
        courses[row].points = gene.points(rates.shared);
    });
    return courses;
}

} // namespace veloscope
