#pragma once

namespace veloscope {

/// Makes standard output and error carry UTF-8 unchanged to wherever the program was started from. Call it first.
void prepareConsole();

/// Whether standard error is a terminal on which a line can be written over.
bool errorsGoToTerminal();

} // namespace veloscope
