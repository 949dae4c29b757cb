#include "app/cli/commands.h"
#include "app/cli/flags.h"
#include "core/data/parallel.h"
#include "core/project/cell_sets.h"
#include "core/project/project_file.h"
#include "core/project/tables.h"

#include <fmt/format.h>

namespace veloscope::cli {
namespace {

void writeMarkers(const Arguments& arguments, Terminal& terminal) {
    const ThreadLimit threads(threadsOf(arguments));
    std::vector<std::filesystem::path> inputs = filesOfSets(arguments, {"--cells", "--against"});
    inputs.emplace_back(textOf(arguments, "PROJECT"));
    const std::filesystem::path output = outputOf(arguments, inputs);
    const Project project = loadProject(textOf(arguments, "PROJECT"), terminal.progress());
    terminal.warn(project.notes);
    const Dataset& data = project.analysis.data();
    const CellSet cells = setOf(arguments, "--cells", project);
    const bool hasOthers = arguments.contains("--against");
    const CellSet against = hasOthers ? setOf(arguments, "--against", project) : allIndices(data.cellCount());
    const std::vector<Marker> markers = findMarkers(project.analysis, cells, against, terminal.progress());
    const std::size_t others = without(against, cells).size();
    if (hasOthers && others < against.size()) {
        terminal.warn({fmt::format("The two sets share {} of their cells, which count only for --cells.",
                                   against.size() - others)});
    }
    terminal.say(
        fmt::format("{} cells against {}, in {} genes. {}", cells.size(), others, markers.size(), markerCaveat));
    exportMarkers(data, markers, output);
    terminal.say(fmt::format("Wrote {}.", output.string()));
}

} // namespace

Command markersCommand(Terminal& terminal) {
    return {"markers",
            "Write the genes that set some cells apart from the others.",
            {{"PROJECT", "FILE", "A project, from `run` or from the window.", Flag::Times::Once},
             outputFlag("FILE.csv", "The table to write."),
             {"--cells", "SET", "The cells to describe.", Flag::Times::Once},
             {"--against", "SET", "The cells to compare them with. Otherwise all the others."},
             threadsFlag()},
            setSyntax,
            [&terminal](const Arguments& arguments) { writeMarkers(arguments, terminal); }};
}

} // namespace veloscope::cli
