// Prints `check<TAB>value<TAB>target` for the walk, its directions and its hitting times.
// Usage: walk_accuracy [PROJECT.h5ad]    With a project, only that project's direction and order.

#include "core/data/random.h"
#include "core/project/project_file.h"
#include "tests/benchmarks/accuracy_row.h"
#include "tests/support/bandwidth_scores.h"
#include "tests/support/registry.h"
#include "tests/support/walk_scores.h"

#include <fmt/format.h>

#include <cstdio>

using namespace veloscope;
using namespace veloscope::test;

namespace {

void trustRow(const std::string& name, const Analysis& analysis, std::string_view target) {
    row("Trust, " + name, trustKey(analysis.field->trust.overall.level), target);
}

void simulationRows() {
    row("Unbranched: R² of hitting time with true time", unbranchedFit(walkAnalysis("unbranched")), ">= 0.968");
    for (const std::string example : {"fork", "branching"}) {
        const Analysis analysis = walkAnalysis(example);
        row(fmt::format("Example {}: Spearman of latent time", example), orderScore(analysis), ">= 0.99");
        for (const char* branch : {"A", "B"}) {
            const BranchScores scores = forkScores(analysis, branch);
            const std::string name = fmt::format("Example {}, toward {}: ", example, branch);
            row(name + "Spearman of conditional time", scores.suggestedOrder, ">= 0.98");
            row(name + "Jaccard of the suggested taboo set", scores.overlap, ">= 0.8");
        }
    }
}

void bandwidthRows() {
    const PaperCurve curve = paperErrorCurve(0);
    row("Example bandwidth: slope of ln error over the paper's range of ε", curve.slope, "paper: -0.74");
    row("Example bandwidth: ln ε of the least error", curve.bestLogEpsilon, "paper: -3.45");
    const double few = std::log(bestTorusEpsilon(2000, 0));
    const double many = std::log(bestTorusEpsilon(200'000, 0));
    row("Torus: best ln ε for 2,000 cells", few);
    row("Torus: best ln ε for 200,000 cells", many);
    row("Torus: slope of ln ε against ln n", (many - few) / std::log(100), "-0.5 to -0.3");
}

void realDataRows() {
    row("Reference ε-error curve: largest relative error", referenceCurveError(realData("reference")), "<= 1e-6");
    const Dataset data = readCounts(realData("pancreas.h5ad"));
    const Analysis analysis = walkAnalysis(data);
    row("Pancreas: direction", pancreasDirection(analysis), ">= 0.47");
    row("Pancreas: order", orderScore(analysis), ">= 0.93");
    const BranchScores scores = pancreasBranchScores(analysis);
    row("Pancreas, toward late Beta: share of Alpha suggested as taboo", scores.overlap);
    row("Pancreas, toward late Beta: share of the suggestion that is Beta or a progenitor", scores.mistaken);
    row("Pancreas, toward late Beta: Spearman of conditional time", scores.suggestedOrder, ">= 0.93");
    trustRow("pancreas", analysis, "good");
    trustRow("u shuffled among cells", walkAnalysis(withShuffledUnspliced(data, 0)), "not good");
    trustRow("counts dealt at random", walkAnalysis(withDealtCounts(data, 0)), "not good");
    for (const int seed : {1, 2, 3}) {
        const Analysis half =
            walkAnalysis(selectCells(data, Random(seed).sample(data.cellCount(), data.cellCount() / 2)));
        row(fmt::format("Random half {} of the pancreas: direction", seed), pancreasDirection(half));
        row(fmt::format("Random half {} of the pancreas: order", seed), orderScore(half));
    }
}

} // namespace

int main(int argc, char** argv) try {
    if (argc > 1) {
        const Analysis analysis = loadProject(argv[1], {}).analysis;
        if (findNamed(analysis.data().cellColumns, "true_time") == nullptr) {
            row("direction", pancreasDirection(analysis));
        }
        row("order", orderScore(analysis));
        return 0;
    }
    simulationRows();
    bandwidthRows();
    if (std::filesystem::exists(realData("pancreas.h5ad"))) {
        realDataRows();
    } else {
        row("Walk on real data", "skipped: set VELOSCOPE_DATA to the folder of pancreas.h5ad");
    }
    return 0;
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
