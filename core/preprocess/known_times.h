#pragma once

#include "core/data/dataset.h"

namespace veloscope {

/// Each cell's time by a column of numbers, of labels with numbers in them ("d2", "E12.5", "36 h"), or of categories
/// that the file marks as ordered. NaN where it has none. Throws an Error that says what would do.
std::vector<double> knownTimes(const Dataset& data, std::string_view column);

/// The same, but empty where that would throw.
std::vector<double> timesIn(const Column& column);

/// The columns of which knownTimes() finds at least two times.
std::vector<std::string> timeColumnNames(const Dataset& data);

} // namespace veloscope
