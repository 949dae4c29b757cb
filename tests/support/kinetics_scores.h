#pragma once

#include "core/pipeline/analysis.h"
#include "core/simulate/examples.h"

#include <string_view>

// How the kinetics are scored against a truth. The tests use small data; the benchmark, the stated sizes.
namespace veloscope::test {

/// Runs the stages up to the gene fits.
Analysis fitted(Dataset data, const FitOptions& options = {});

/// Shares of 95% intervals that hold the truth. One that is not determined counts as a miss.
struct Coverage {
    double alpha = 0;
    double gamma = 0;
    double band = 0;     ///< of u and s at ten times along the curve
    double velocity = 0; ///< of the cells' velocities
};
/// The genes come in data sets of 20, as in the paper. Genes of one data set share their cells' times, and
/// with them a part of their errors.
Coverage coverage(Stage stage, SimulationOptions options, Estimator estimator);

/// The paper's fits to the `branching` example's counts: the medians of estimate/truth over the genes that are used.
struct BranchingAccuracy {
    int genes = 0;
    double gamma = 0;
    double steadyRatio = 0;
};
/// Where the cells that are averaged come from: the counts, as in any analysis, or the true time and branch.
enum class NeighboursBy : std::uint8_t { Counts, Truth };
/// Pools `sets` data sets, with the seeds from that of `options` on.
BranchingAccuracy branchingAccuracy(SimulationOptions options, int sets, NeighboursBy neighbours);

/// Medians over cells, between the estimated and the true velocity across genes, for an on-stage example.
struct VelocityMatch {
    double cosine = 0;
    double normRatio = 0;
};
VelocityMatch velocityMatch(const Analysis& analysis);

double logRateCorrelation(const Analysis& analysis, const TimeScale& scale);

const std::vector<double>& truth(const std::vector<Column>& columns, std::string_view name);

} // namespace veloscope::test
