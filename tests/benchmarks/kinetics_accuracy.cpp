// Prints `check<TAB>value<TAB>target` for the rates, their intervals and the shared time.

#include "core/data/statistics.h"
#include "core/paper/model.h"
#include "core/simulate/examples.h"
#include "tests/benchmarks/accuracy_row.h"
#include "tests/support/kinetics_scores.h"

#include <fmt/format.h>

#include <cstdio>

using namespace veloscope;
using namespace veloscope::test;

namespace {

void coverageRows() {
    for (const Estimator estimator : {Estimator::Marginal, Estimator::Projection}) {
        const bool marginal = estimator == Estimator::Marginal;
        const std::string_view target = marginal ? "0.92 to 0.98" : "";
        for (const Stage stage : {Stage::On, Stage::Off}) {
            for (const double noise : {0.2, 1.0}) {
                const Coverage shares = coverage(stage, {.genes = 400, .seed = 1, .noise = noise}, estimator);
                const auto name = fmt::format("Coverage, {}, {} stage, σ = {:.1f}",
                                              marginal ? "marginal" : "projection", stageKey(stage), noise);
                row(name + ": α/β", shares.alpha, target);
                row(name + ": γ/β", shares.gamma, target);
                row(name + ": curve", shares.band, target);
                row(name + ": cells' velocities", shares.velocity);
            }
        }
    }
}

/// A share of 400 is itself uncertain by more than a hundredth.
void closerCoverageRows() {
    for (const double noise : {0.2, 1.0}) {
        const Coverage shares = coverage(Stage::Off, {.genes = 2000, .seed = 1, .noise = noise}, Estimator::Marginal);
        row(fmt::format("Coverage in 2,000 other genes, marginal, off stage, σ = {:.1f}: γ/β", noise), shares.gamma,
            "0.92 to 0.98");
    }
}

void countRows() {
    for (const int cells : {1000, 3000}) {
        for (const NeighboursBy neighbours : {NeighboursBy::Counts, NeighboursBy::Truth}) {
            const BranchingAccuracy accuracy = branchingAccuracy({.cells = cells, .seed = 1}, 3, neighbours);
            const std::string name = fmt::format("Counts of {} cells, neighbours by {}, ", cells,
                                                 neighbours == NeighboursBy::Counts ? "the counts" : "the true time");
            row(name + "γ/β: median estimate/truth", accuracy.gamma);
            row(name + "steady ratio: median estimate/truth", accuracy.steadyRatio);
        }
    }
}

void velocityRows() {
    const VelocityMatch match = velocityMatch(fitted(simulateExample("velocity", {.seed = 1}, {})));
    row("Velocities: median cosine with the truth", match.cosine, ">= 0.98");
    row("Velocities: median norm ratio", match.normRatio, "0.95 to 1.05");
}

void clockRows() {
    const Dataset data = simulateExample("shared-time", {.seed = 1}, {});
    const std::vector<double>& time = truth(data.cellColumns, "true_time");
    for (const Estimator estimator : {Estimator::Marginal, Estimator::Projection}) {
        const bool marginal = estimator == Estimator::Marginal;
        const Analysis analysis = fitted(data, {.estimator = estimator});
        const Clock clock = rescaleGenes(*analysis.cells, *analysis.fits, Proposal::Multiplicative, true, {});
        const std::string name = marginal ? "Shared time, marginal: " : "Shared time, projection: ";
        row(name + "cosine with true time", cosine(clock.chosen.sharedTime, time), marginal ? "" : ">= 0.989");
        row(name + "Pearson with true time", pearson(clock.chosen.sharedTime, time));
        row(name + "Pearson of log β", logRateCorrelation(analysis, clock.chosen), marginal ? ">= 0.95" : "");
        row(name + "cosine of the proposals' times", cosine(clock.chosen.sharedTime, clock.other.sharedTime),
            ">= 0.999");
        row(name + "cosine of the proposals' β", cosine(clock.chosen.splicingRates, clock.other.splicingRates));
    }
}

} // namespace

int main() try {
    countRows();
    velocityRows();
    clockRows();
    coverageRows();
    closerCoverageRows();
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
