#include "app/cli/commands.h"
#include "core/platform/console.h"
#include "core/project/methods_text.h"

#include <csignal>
#include <cstdio>

namespace {

// A signal handler can reach nothing but globals.
std::atomic<bool> stopRequested;
std::atomic<int> stopSignal;

void requestStop(int signal) {
    stopSignal = signal;
    stopRequested = true;
}

int runProgram(int argc, char** argv) {
    using namespace veloscope::cli;
    Terminal terminal(&stopRequested);
    const std::vector<Command> commands{runCommand(terminal),    hitCommand(terminal),     markersCommand(terminal),
                                        exportCommand(terminal), compareCommand(terminal), simulateCommand(terminal)};
    try {
        const std::string version = "Veloscope " + std::string(veloscope::programVersion());
        if (const auto invocation = parseCommandLine(argc, argv, commands, version)) {
            invocation->command->run(invocation->arguments);
        }
        return 0;
    } catch (const UsageError& error) {
        terminal.say("Error: " + std::string(error.what()) + "\nRun with --help for the commands and their options.");
        return 2;
    } catch (const veloscope::Cancelled&) {
        terminal.say("Stopped. Nothing was written.");
        return 128 + stopSignal;
    } catch (const std::bad_alloc&) {
        terminal.say("Error: The memory ran out. Analyse fewer cells or genes, or ask for more memory.");
    } catch (const std::exception& error) {
        terminal.say("Error: " + std::string(error.what()));
    }
    return 1;
}

} // namespace

int main(int argc, char** argv) {
    veloscope::prepareConsole();
    std::signal(SIGINT, requestStop);
    std::signal(SIGTERM, requestStop);
#ifdef SIGXFSZ
    // A limit on file size then fails the write, as a full disk does, and the temporary file is removed.
    std::signal(SIGXFSZ, SIG_IGN);
#endif
    try {
        return runProgram(argc, argv);
    } catch (...) {
        std::fputs("Error: Veloscope failed for an unknown reason.\n", stderr);
        return 1;
    }
}
