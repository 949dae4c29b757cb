#include "app/cli/commands.h"
#include "app/cli/flags.h"
#include "core/data/limits.h"
#include "core/data/parallel.h"
#include "core/io/anndata/h5ad_writer.h"
#include "core/simulate/examples.h"

#include <fmt/format.h>

#include <limits>

namespace veloscope::cli {
namespace {

void simulate(const Arguments& arguments, Terminal& terminal) {
    const auto names = mapped<std::string>(examples(), &Example::name);
    const std::string name = names[choiceOf(arguments, "NAME", names)];
    SimulationOptions options;
    options.cells = integerOf(arguments, "--cells", options.cells, 1, maxCells);
    options.genes = integerOf(arguments, "--genes", options.genes, 1, maxGenes);
    options.seed = integerOf(arguments, "--seed", 0, 0, std::numeric_limits<int>::max());
    options.noise = realOf(arguments, "--noise", options.noise, 0, 1e6);
    const ThreadLimit threads(threadsOf(arguments));
    const std::filesystem::path output = outputOf(arguments, {});
    const Dataset data = simulateExample(name, options, terminal.progress());
    writeDataset(data, output, terminal.progress());
    terminal.say(fmt::format("Wrote {}: {} cells, {} genes.", output.string(), data.cellCount(), data.geneCount()));
}

} // namespace

Command simulateCommand(Terminal& terminal) {
    std::string list = "Examples:";
    for (const Example& example : examples()) {
        list +=
            fmt::format("\n  {:<16}{} ({} cells, {} genes)", example.name, example.title, example.cells, example.genes);
    }
    return {"simulate",
            "Write a built-in example, with its truth, as an h5ad.",
            {
                {"NAME", "EXAMPLE", "One of the examples below.", Flag::Times::Once},
                outputFlag("FILE.h5ad", "The file to write."),
                {"--cells", "N", "How many cells, instead of the example's own number."},
                {"--genes", "N", "How many genes, instead of the example's own number."},
                {"--seed", "N", "The same seed gives the same data. [0]"},
                {"--noise", "X", "The standard deviation of the noise in the paper's experiments."},
                threadsFlag(),
            },
            list,
            [&terminal](const Arguments& arguments) { simulate(arguments, terminal); }};
}

} // namespace veloscope::cli
