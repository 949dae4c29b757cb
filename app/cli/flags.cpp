#include "app/cli/flags.h"

#include "core/io/files/atomic_file.h"
#include "core/io/import/cell_lists.h"
#include "core/pipeline/option_values.h"
#include "core/preprocess/gene_groups.h"
#include "core/project/cell_sets.h"
#include "core/project/project_file.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace veloscope::cli {
namespace {

/// What `parse` refuses is a mistake in the command line.
auto asUsage(const auto& parse) {
    try {
        return parse();
    } catch (const Error& error) {
        throw UsageError(error.what());
    }
}

template <class Number>
Number numberOf(const Arguments& arguments, const std::string& flag, Number absent, Number minimum, Number maximum) {
    return arguments.contains(flag)
               ? asUsage([&] { return parseInRange(textOf(arguments, flag), flag, minimum, maximum); })
               : absent;
}

/// Whether writing `output` would destroy `input`, or a file in that folder other than an earlier result.
bool overwrites(const std::filesystem::path& output, const std::filesystem::path& input) {
    std::error_code ignored;
    if (std::filesystem::equivalent(output, input, ignored)) {
        return true;
    }
    if (!std::filesystem::exists(output, ignored) || !std::filesystem::is_directory(input, ignored)) {
        return false;
    }
    const std::filesystem::path within = std::filesystem::relative(output, input, ignored);
    return !within.empty() && *within.begin() != ".." && !isProjectFile(output);
}

/// A file stands for the names in it, so that the project does not depend on it.
std::string genesOf(const std::vector<std::string>& values) {
    std::vector<std::string> words;
    for (const std::string& value : values) {
        if (std::error_code ignored;
            std::ranges::count(geneGroups, value) == 0 && std::filesystem::is_regular_file(value, ignored)) {
            std::ranges::move(readGeneList(value), std::back_inserter(words));
        } else {
            words.push_back(value);
        }
    }
    return fmt::format("{}", fmt::join(words, ","));
}

} // namespace

Flag outputFlag(std::string value, std::string help) {
    return {"--output", std::move(value), std::move(help), Flag::Times::Once};
}

Flag threadsFlag() {
    return {"--threads", "N", "At most this many threads; 0 takes every core granted. Results do not depend on it."};
}

std::vector<Flag> settingFlags(Step first) {
    std::vector<Flag> flags;
    for (const Option& option : allOptions()) {
        if (option.step < first) {
            continue;
        }
        Flag flag{fmt::format("--{}", option.key), "NAME", std::string(option.help), Flag::Times::Optional, "Settings"};
        if (option.kind == Option::Kind::Choice) {
            flag.value = choiceList({option.choices.begin(), option.choices.end()});
        } else if (option.kind == Option::Kind::Genes) {
            flag.value = fmt::format("FILE|{}", fmt::join(geneGroups, "|"));
            flag.times = Flag::Times::AnyNumber;
        } else if (option.kind == Option::Kind::Faults) {
            flag.value = option.choices.back();
        } else if (option.kind == Option::Kind::Range) {
            flag.value = "LOW..HIGH";
        } else if (option.kind == Option::Kind::CellColumn) {
            flag.value = "COLUMN";
        } else if (option.kind != Option::Kind::Text) {
            flag.value = option.kind == Option::Kind::Integer ? "N" : "X";
        }
        if (const std::string standard = option.get({}); !standard.empty()) {
            flag.help += fmt::format(" [{}]", standard);
        }
        flags.push_back(flag);
    }
    return flags;
}

std::vector<std::string> valuesOf(const Arguments& arguments, const std::string& flag) {
    return arguments.contains(flag) ? arguments.at(flag) : std::vector<std::string>();
}

std::string textOf(const Arguments& arguments, const std::string& flag) {
    const std::vector<std::string> values = valuesOf(arguments, flag);
    return values.empty() ? "" : values.back();
}

int integerOf(const Arguments& arguments, const std::string& flag, int absent, int minimum, int maximum) {
    return numberOf(arguments, flag, absent, minimum, maximum);
}

double realOf(const Arguments& arguments, const std::string& flag, double absent, double minimum, double maximum) {
    return numberOf(arguments, flag, absent, minimum, maximum);
}

int choiceOf(const Arguments& arguments, const std::string& flag, const std::vector<std::string>& choices) {
    return arguments.contains(flag) ? asUsage([&] { return parseChoice(textOf(arguments, flag), flag, choices); }) : 0;
}

std::string choiceList(const std::vector<std::string>& choices) { return fmt::format("{}", fmt::join(choices, "|")); }

int threadsOf(const Arguments& arguments) { return integerOf(arguments, "--threads", 0, 0, 4096); }

CellSet setOf(const Arguments& arguments, const std::string& flag, const Project& project) {
    CellSet cells = parseCellSet(project, textOf(arguments, flag));
    if (cells.empty()) {
        throw Error(fmt::format("{} {} holds no cell. Choose another set.", flag, textOf(arguments, flag)));
    }
    return cells;
}

Settings settingsOf(const Arguments& arguments, Settings settings) {
    for (const Option& option : allOptions()) {
        if (const std::string flag = fmt::format("--{}", option.key); arguments.contains(flag)) {
            const std::string value =
                option.kind == Option::Kind::Genes ? genesOf(valuesOf(arguments, flag)) : textOf(arguments, flag);
            asUsage([&] { option.set(settings, value); });
        }
    }
    return settings;
}

std::vector<std::filesystem::path> filesOfSets(const Arguments& arguments, std::initializer_list<const char*> flags) {
    std::vector<std::filesystem::path> files;
    for (const char* flag : flags) {
        for (const std::string& set : valuesOf(arguments, flag)) {
            if (set.starts_with('@')) {
                files.emplace_back(set.substr(1));
            }
        }
    }
    return files;
}

std::filesystem::path outputOf(const Arguments& arguments, const std::vector<std::filesystem::path>& inputs) {
    std::filesystem::path output = textOf(arguments, "--output");
    if (output == "-") {
        throw UsageError("Only a table can go to standard output. Give -o a file's name.");
    }
    for (const std::filesystem::path& input : inputs) {
        if (overwrites(output, input)) {
            throw Error(
                fmt::format("{} is an input and will not be overwritten. Give -o another name.", output.string()));
        }
    }
    requireWritable(output);
    return output;
}

} // namespace veloscope::cli
