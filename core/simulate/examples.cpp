#include "core/simulate/examples.h"

#include "core/data/limits.h"
#include "core/simulate/simulators.h"
#include "core/simulate/study.h"

#include <fmt/core.h>

#include <array>

namespace veloscope {
namespace {

struct Recipe {
    Example example;
    Dataset (*simulate)(const SimulationOptions&, const Progress&) = nullptr; ///< null for a tissue
};

constexpr Recipe tissue(std::string_view name, std::string_view title, std::string_view description) {
    return {{name, title, description, 3000, 1500, {}, true}};
}

constexpr std::array recipes{
    Recipe{{"branching", "Two fates", "Progenitors that split into two cell types, with realistic sparse counts.", 3000,
            1000},
           simulateBranching},
    Recipe{{"shared-time", "One clock for all genes",
            "Genes with different splicing rates that switch on together (Li et al., section 2.3).", 1000, 2000,
            "clock"},
           simulateSharedTime},
    Recipe{{"on-stage", "Genes switching on",
            "Induced genes with known rates, to check the intervals (Li et al., section 3.3).", 800, 20, "rates"},
           simulateOnStage},
    Recipe{{"off-stage", "Genes switching off",
            "Repressed genes with known rates, to check the intervals (Li et al., section 3.3).", 800, 20, "rates"},
           simulateOffStage},
    Recipe{{"velocity", "Known velocities", "Genes seen well before their steady state (Li et al., section 3.3).", 800,
            100},
           simulateVelocity},
    Recipe{{"bandwidth", "Choosing the bandwidth",
            "A noisy path in three genes, for the bandwidth's error curve (Li et al., section 4.3).", 2000, 3,
            "bandwidth"},
           simulateBandwidth},
    Recipe{{"unbranched", "A single path",
            "One lineage, where steps to the target follow the true time (Li et al., section 5.3).", 1000, 2000,
            "hitting"},
           simulateUnbranched},
    Recipe{{"fork", "A late fork", "Two branches, to try a target and a taboo set (Li et al., section 5.3).", 1000,
            2000, "hitting"},
           simulateFork},
    tissue("smooth-line", "A smooth lineage", "One lineage whose genes ramp up and down."),
    tissue("smooth-fork", "A smooth fork", "Two fates whose genes ramp up and down."),
    tissue("four-fates", "Four fates", "Fates that take 45%, 35%, 15% and 5% of the cells."),
    tissue("join", "A join", "Two origins that become one cell type."),
    tissue("cycle", "A cycle", "Cells that go round and round."),
    tissue("cycle-exit", "A cycle with an exit", "Cycling cells, some of which leave to differentiate."),
    tissue("piled", "Cells piled at the ends", "A lineage with few cells on the way."),
    tissue("accelerating", "Accelerating transcription", "Genes that never level off."),
    tissue("fading", "Fading transcription", "Genes that die away slowly."),
    tissue("two-lineages", "Two unrelated lineages", "A slow and a fast lineage with no path between them."),
    tissue("resting", "Cells at rest", "Two to five cell types in which nothing moves."),
    tissue("continuum", "A continuum at rest", "A range of steady states, which looks like a lineage and is none."),
    tissue("tissue", "A mixed tissue", "A large and a small lineage among cells at rest."),
    Recipe{{"atlas",
            "An atlas",
            "A whole tissue with twenty fates, and three cell types at rest.",
            20000,
            2000,
            {},
            true}},
    Recipe{{"two-libraries", "Two libraries", "One fork, sequenced twice with a batch effect.", 3000, 1500, {}, true},
           [](const SimulationOptions& options, const Progress& progress) {
               return simulateLibraries(tissuePlan("smooth-fork", 0), {}, options, progress);
           }},
    Recipe{{"knock-out", "A knock-out",
            "Four controls, and four animals with a shifted fate and some doubled half-lives.", 6000, 1000, "compare",
            true},
           [](const SimulationOptions& options, const Progress& progress) {
               return simulateKnockOut({}, options, progress);
           }},
};

const Recipe& recipeNamed(std::string_view name) {
    std::string known;
    for (const Recipe& recipe : recipes) {
        if (recipe.example.name == name) {
            return recipe;
        }
        known += fmt::format("{}{}", known.empty() ? "" : ", ", recipe.example.name);
    }
    throw Error(fmt::format("There is no example called \"{}\". The examples are: {}.", name, known));
}

std::vector<std::string> numberedNames(std::string_view stem, int count) {
    return tabulate<std::string>(count, [&](int i) { return fmt::format("{}{}", stem, i + 1); });
}

} // namespace

const std::vector<Example>& examples() {
    static const std::vector<Example> all = mapped<Example>(recipes, &Recipe::example);
    return all;
}

Dataset simulateExample(std::string_view name, const SimulationOptions& options, const Progress& progress) {
    const Recipe& recipe = recipeNamed(name);
    SimulationOptions sized = options;
    sized.cells = options.cells == 0 ? recipe.example.cells : options.cells;
    sized.genes = options.genes == 0 ? recipe.example.genes : options.genes;
    if (sized.cells < 1 || sized.cells > maxCells || sized.genes < 1 || sized.genes > maxGenes) {
        throw Error(fmt::format("Cannot simulate {} cells and {} genes. Ask for 1 to {} cells and 1 to {} genes.",
                                sized.cells, sized.genes, maxCells, maxGenes));
    }
    Dataset data = recipe.simulate != nullptr ? recipe.simulate(sized, progress)
                                              : simulateTissue(tissuePlan(name, options.seed), sized, progress).data;
    data.cellNames = numberedNames("cell", sized.cells);
    data.geneNames = numberedNames("Gene", sized.genes);
    data.provenance.push_back(fmt::format("The data are the simulated example \"{}\" (seed {}).", name, options.seed));
    return data;
}

} // namespace veloscope
