// CLI11 takes long to compile, so only this file includes it.

#include "app/cli/command.h"

#include <CLI/CLI.hpp>

namespace veloscope::cli {
namespace {

void declareFlag(CLI::App& parser, const Flag& flag) {
    const std::string names = flag.name == "--output" ? "-o,--output" : flag.name;
    CLI::Option* option = nullptr;
    if (flag.value.empty()) {
        option = parser.add_flag(names)->disable_flag_override()->description(flag.help);
    } else {
        option = parser.add_option(names, CLI::callback_t(), flag.help)->type_name(flag.value);
    }
    option->group(flag.group)->required(flag.times == Flag::Times::Once || flag.times == Flag::Times::AtLeastOnce);
    if (flag.times == Flag::Times::AnyNumber) {
        option->take_all();
    } else if (flag.times == Flag::Times::AtLeastOnce) {
        option->expected(1, -1)->allow_extra_args();
    }
}

} // namespace

std::optional<Invocation> parseCommandLine(int argc, char** argv, const std::vector<Command>& commands,
                                           const std::string& version) {
    CLI::App parser("RNA velocity with error bars, without a display.", "veloscope-cli");
    parser.set_version_flag("--version", version);
    parser.require_subcommand(0, 1);
    parser.footer("veloscope-cli COMMAND --help lists a command's options.");
    for (const Command& command : commands) {
        CLI::App* commandParser = parser.add_subcommand(command.name, command.summary)->footer(command.footer);
        for (const Flag& flag : command.flags) {
            declareFlag(*commandParser, flag);
        }
    }
    try {
        parser.parse(argc, argv);
    } catch (const CLI::Success& request) {
        parser.exit(request);
        return std::nullopt;
    } catch (const CLI::ParseError& error) {
        throw UsageError(error.what());
    }
    std::string names;
    for (const Command& command : commands) {
        names += (names.empty() ? "" : ", ") + command.name;
        const CLI::App* commandParser = parser.get_subcommand(command.name);
        if (commandParser->parsed()) {
            Invocation invocation{&command, {}};
            for (const Flag& flag : command.flags) {
                if (const CLI::Option* option = commandParser->get_option(flag.name); option->count() > 0) {
                    invocation.arguments[flag.name] = option->results();
                }
            }
            return invocation;
        }
    }
    throw UsageError("Name a command: " + names + ".");
}

} // namespace veloscope::cli
