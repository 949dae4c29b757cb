#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace veloscope::cli {

/// A mistake in the command line itself: exit status 2.
class UsageError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

struct Flag {
    enum class Times : std::uint8_t { Optional, Once, AnyNumber, AtLeastOnce };

    std::string name;  ///< "--seed"; without dashes, a positional argument
    std::string value; ///< what the help calls its value; empty for a switch
    std::string help;
    Times times = Times::Optional;
    std::string group = "Options";
};

/// The values given, by the flag's name. A flag that was not given is absent.
using Arguments = std::map<std::string, std::vector<std::string>>;

struct Command {
    std::string name;
    std::string summary;
    std::vector<Flag> flags;
    std::string footer;
    std::function<void(const Arguments&)> run;
};

struct Invocation {
    const Command* command = nullptr;
    Arguments arguments;
};

/// Nothing if the help or the version was asked for and has been printed. Throws a UsageError.
std::optional<Invocation> parseCommandLine(int argc, char** argv, const std::vector<Command>& commands,
                                           const std::string& version);

} // namespace veloscope::cli
