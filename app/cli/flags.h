#pragma once

#include "app/cli/command.h"
#include "core/project/project.h"

#include <filesystem>
#include <string>
#include <vector>

namespace veloscope::cli {

inline constexpr const char* setSyntax =
    "A SET is column=value[,value...], column=low..high, @file with a cell name a line, or a saved set's name.";

/// The files that these flags name with an @.
std::vector<std::filesystem::path> filesOfSets(const Arguments& arguments, std::initializer_list<const char*> flags);

// What several commands share. A value that is not allowed throws a UsageError.

Flag outputFlag(std::string value, std::string help);
Flag threadsFlag();
/// One for each setting of the steps from `first` on.
std::vector<Flag> settingFlags(Step first);

std::vector<std::string> valuesOf(const Arguments& arguments, const std::string& flag);
std::string textOf(const Arguments& arguments, const std::string& flag);
int integerOf(const Arguments& arguments, const std::string& flag, int absent, int minimum, int maximum);
double realOf(const Arguments& arguments, const std::string& flag, double absent, double minimum, double maximum);
/// The place of the value among `choices`; 0 if the flag is absent.
int choiceOf(const Arguments& arguments, const std::string& flag, const std::vector<std::string>& choices);
std::string choiceList(const std::vector<std::string>& choices);
int threadsOf(const Arguments& arguments);
/// The cells of the SET that the flag gives. An empty one is an Error.
CellSet setOf(const Arguments& arguments, const std::string& flag, const Project& project);
/// `settings` with those changed that the arguments name.
Settings settingsOf(const Arguments& arguments, Settings settings);

/// The output file, once it is known that it can be written and is none of the inputs.
std::filesystem::path outputOf(const Arguments& arguments, const std::vector<std::filesystem::path>& inputs);

} // namespace veloscope::cli
