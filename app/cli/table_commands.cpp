// The commands that turn a project into a table.

#include "app/cli/commands.h"
#include "app/cli/flags.h"
#include "core/data/parallel.h"
#include "core/pipeline/target_times.h"
#include "core/project/project_file.h"
#include "core/project/tables.h"
#include "core/walk/cluster_times.h"

#include <fmt/format.h>

#include <algorithm>

namespace veloscope::cli {
namespace {

std::vector<std::string> tableChoices() {
    return {"cells", "genes", "bandwidth", "clusters", "chances", "lineages", "fates", "drivers", "paths", "trends"};
}

std::vector<Flag> tableFlags(Flag::Times target) {
    std::vector<Flag> flags{
        {"PROJECT", "FILE", "A project, from `run` or from the window.", Flag::Times::Once},
        outputFlag("FILE.csv", "The table to write, or - for standard output."),
        {"--target", "SET", "The cells to reach.", target},
        {"--taboo", "SET", "The cells to avoid on the way."},
        threadsFlag(),
    };
    std::ranges::move(settingFlags(Step::Hitting), std::back_inserter(flags));
    return flags;
}

std::filesystem::path tableOutputOf(const Arguments& arguments) {
    settingsOf(arguments, {}); // bad usage is told before any file is touched
    if (arguments.contains("--taboo") && !arguments.contains("--target")) {
        throw UsageError("--taboo needs --target.");
    }
    std::vector<std::filesystem::path> inputs = filesOfSets(arguments, {"--target", "--taboo"});
    inputs.emplace_back(textOf(arguments, "PROJECT"));
    return textOf(arguments, "--output") == "-" ? "-" : outputOf(arguments, inputs);
}

/// With --target, the sets on the command line replace the project's two.
Project projectOf(const Arguments& arguments, Terminal& terminal) {
    Project project = loadProject(textOf(arguments, "PROJECT"), terminal.progress());
    terminal.warn(project.notes);
    project.analysis.settings = settingsOf(arguments, project.analysis.settings);
    if (arguments.contains("--target")) {
        CellSet target = setOf(arguments, "--target", project);
        project.selections.taboo = arguments.contains("--taboo") ? setOf(arguments, "--taboo", project) : CellSet();
        project.selections.target = std::move(target);
    }
    return project;
}

void hit(const Arguments& arguments, Terminal& terminal) {
    const ThreadLimit threads(threadsOf(arguments));
    const std::filesystem::path output = tableOutputOf(arguments);
    const Project project = projectOf(arguments, terminal);
    const Selections& sets = project.selections;
    const HittingTimes times = plainTimes(project.analysis, sets.target, sets.taboo, terminal.progress());
    terminal.warn(times.warnings);
    terminal.say(fmt::format("{} target and {} taboo cells. Of the others, {} reach the target, {} hardly ever and {} "
                             "never.",
                             sets.target.size(), sets.taboo.size(), std::ranges::count(times.reach, Reach::Reaches),
                             std::ranges::count(times.reach, Reach::Hardly),
                             std::ranges::count(times.reach, Reach::Never)));
    exportHittingTimes(project.analysis.data(), times, output);
    terminal.say(fmt::format("Wrote {}.", output == "-" ? "the table" : output.string()));
}

void exportTable(const Arguments& arguments, Terminal& terminal) {
    const std::string table = tableChoices()[choiceOf(arguments, "--table", tableChoices())];
    const ThreadLimit threads(threadsOf(arguments));
    const std::filesystem::path output = tableOutputOf(arguments);
    const Project project = projectOf(arguments, terminal);
    const Analysis& analysis = project.analysis;
    if (table == "cells") {
        exportCells(project, output, terminal.progress());
    } else if (table == "genes") {
        exportGenes(analysis, output);
    } else if (table == "bandwidth") {
        exportBandwidth(analysis, output);
    } else if (table == "lineages") {
        exportLineages(analysis, output);
    } else if (table == "fates") {
        exportFates(analysis, output);
    } else if (table == "drivers") {
        exportFateGenes(analysis, output, terminal.progress());
    } else if (table == "trends") {
        exportTrends(analysis, valuesOf(arguments, "--gene"), output, terminal.progress());
    } else if (const Column* clusters = clustersOf(analysis); clusters == nullptr) {
        throw Error("This project has no clusters. Attach labels with `run --annotate`.");
    } else if (table == "paths") {
        const Selections sets = arguments.contains("--target") ? project.selections : Selections();
        exportPaths(*clusters, pathsTo(analysis, sets.target, sets.taboo, terminal.progress()), output);
    } else {
        const ClusterTimes times = clusterTimes(*analysis.walk, analysis.fates->ends, *clusters, terminal.progress());
        exportClusterTimes(*clusters, table == "chances" ? times.chance : times.steps, output);
    }
    terminal.say(fmt::format("Wrote {}.", output == "-" ? "the table" : output.string()));
}

void tellComparison(const Comparison& comparison, Terminal& terminal) {
    terminal.warn(comparison.warnings);
    for (const GroupContrast& contrast : comparison.design.contrasts) {
        terminal.say(describe(comparison.design, contrast));
    }
    for (const ComparedMeasure& compared : comparison.measures) {
        const auto below = [&](double level) {
            return std::ranges::count_if(compared.differences, [&](const auto& each) { return each.qValue <= level; });
        };
        if (below(1) > 0) {
            terminal.say(
                fmt::format("{}: {} of {} with q at most 0.05.", textOf(compared.measure).key, below(0.05), below(1)));
        }
    }
}

void compare(const Arguments& arguments, Terminal& terminal) {
    const ThreadLimit threads(threadsOf(arguments));
    const std::filesystem::path output = tableOutputOf(arguments);
    const Project project = projectOf(arguments, terminal);
    const Selections& sets = project.selections;
    const CompareOptions options{textOf(arguments, "--by"), textOf(arguments, "--replicate"),
                                 textOf(arguments, "--reference")};
    const HittingTimes times =
        sets.target.empty() ? HittingTimes()
                            : shownTimes(project.analysis, sets.target, sets.taboo, nullptr, terminal.progress()).times;
    const Comparison comparison =
        compareGroups(project.analysis, options, sets.target.empty() ? nullptr : &times, terminal.progress());
    terminal.warn(times.warnings);
    tellComparison(comparison, terminal);
    (arguments.contains("--points") ? exportReplicates : exportDifferences)(comparison, output);
    terminal.say(fmt::format("Wrote {}.", output.string()));
}

} // namespace

Command hitCommand(Terminal& terminal) {
    return {"hit", "Write each cell's chance of reaching a target, and the steps that it takes.",
            tableFlags(Flag::Times::Once), setSyntax,
            [&terminal](const Arguments& arguments) { hit(arguments, terminal); }};
}

Command compareCommand(Terminal& terminal) {
    std::vector<Flag> flags = tableFlags(Flag::Times::Optional);
    flags.insert(flags.begin() + 1,
                 {{"--by", "COLUMN", "The cells' groups, such as conditions.", Flag::Times::Once},
                  {"--replicate", "COLUMN", "The cells' animal, donor or culture. Without it there are no p values."},
                  {"--reference", "GROUP", "What the others are compared with. By default a control, or the first."},
                  {"--points", "", "Write each replicate's own figures instead of the differences."}});
    return {"compare", "Write how groups differ in fates, progress, hitting times and genes.", flags, setSyntax,
            [&terminal](const Arguments& arguments) { compare(arguments, terminal); }};
}

Command exportCommand(Terminal& terminal) {
    std::vector<Flag> flags = tableFlags(Flag::Times::Optional);
    flags.insert(flags.begin(), {"--table", choiceList(tableChoices()), "Which table to write.", Flag::Times::Once});
    flags.push_back({"--gene", "NAME", "For trends: only this gene. May be repeated.", Flag::Times::AnyNumber});
    return {"export", "Write a project's results as CSV.", flags, setSyntax,
            [&terminal](const Arguments& arguments) { exportTable(arguments, terminal); }};
}

} // namespace veloscope::cli
