#include "app/cli/terminal.h"

#include "core/platform/console.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>

namespace veloscope::cli {

Terminal::Terminal(const std::atomic<bool>* cancelled) {
    Progress::Listener listener;
    if (errorsGoToTerminal()) {
        listener = [this](std::string_view activity, double fraction) { showProgress(activity, fraction); };
    }
    progress_ = Progress(listener, cancelled);
}

Terminal::~Terminal() { clearProgress(); }

void Terminal::say(std::string_view text) {
    std::string line(text.ends_with('\n') ? text.substr(0, text.size() - 1) : text);
    // Messages quote names from files, which must not steer the terminal.
    std::ranges::replace_if(
        line, [](unsigned char letter) { return letter < ' ' && letter != '\n' && letter != '\t'; }, '?');
    const std::scoped_lock lock(mutex_);
    clearProgress();
    std::fputs((line + '\n').c_str(), stderr);
}

void Terminal::warn(const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings) {
        say("Warning: " + warning);
    }
}

void Terminal::showProgress(std::string_view activity, double fraction) {
    constexpr int width = 24;
    const std::scoped_lock lock(mutex_);
    const auto now = std::chrono::steady_clock::now();
    if (!activity_.empty() && now - shownAt_ < std::chrono::milliseconds(50)) {
        return;
    }
    activity_ = activity;
    shownAt_ = now;
    const double done = fraction > 0 ? std::min(fraction, 1.0) : 0;
    const std::string bar(static_cast<std::size_t>(done * width), '#');
    std::fputs(fmt::format("\r[{:<{}}] {:3.0f}% {:.45}\033[K", bar, width, 100 * done, activity).c_str(), stderr);
}

void Terminal::clearProgress() {
    if (!activity_.empty()) {
        std::fputs("\r\033[K", stderr);
        activity_.clear();
    }
}

} // namespace veloscope::cli
