#include "core/platform/console.h"

#ifdef _WIN32
#include <cstdio>
#include <cstdlib>
#include <fcntl.h>
#include <initializer_list>
#include <io.h>
#include <windows.h>
#else
#include <unistd.h>
#endif

namespace veloscope {

#ifdef _WIN32

void prepareConsole() {
    // A program with a window starts without a console. Streams that were redirected stay as they are.
    const bool attached = AttachConsole(ATTACH_PARENT_PROCESS);
    for (std::FILE* stream : {stdout, stderr}) {
        if (_fileno(stream) >= 0) {
            _setmode(_fileno(stream), _O_BINARY);
        } else if (attached) {
            std::freopen("CONOUT$", "wb", stream);
        }
    }
    // The code page belongs to the console, which outlives the program.
    static const UINT earlierCodePage = GetConsoleOutputCP();
    SetConsoleOutputCP(CP_UTF8);
    std::atexit([] {
        std::fflush(nullptr);
        SetConsoleOutputCP(earlierCodePage);
    });
}

bool errorsGoToTerminal() {
    const HANDLE errors = GetStdHandle(STD_ERROR_HANDLE);
    DWORD mode = 0;
    return GetConsoleMode(errors, &mode) && SetConsoleMode(errors, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

#else

void prepareConsole() {}

bool errorsGoToTerminal() { return isatty(STDERR_FILENO) != 0; }

#endif

} // namespace veloscope
