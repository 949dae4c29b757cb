#pragma once

#include "core/data/error.h"

class QCommandLineParser;

namespace veloscope {

/// The command line is wrong, whatever the files hold.
class UsageError : public Error {
public:
    using Error::Error;
};

void addFigureOptions(QCommandLineParser& parser);

/// Throws a UsageError if an option for figures is given without --figure.
void refuseFigureOptions(const QCommandLineParser& parser);

/// `veloscope PROJECT --figure VIEWS -o FILE`. Throws a UsageError or an Error.
void runFigureCommand(const QCommandLineParser& parser);

} // namespace veloscope
