#pragma once

#include "core/data/progress.h"

#include <chrono>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

namespace veloscope::cli {

/// Standard error. Progress is one line that rewrites itself, and is shown only on a terminal.
class Terminal {
public:
    explicit Terminal(const std::atomic<bool>* cancelled);
    ~Terminal();
    Terminal(const Terminal&) = delete;
    Terminal& operator=(const Terminal&) = delete;

    [[nodiscard]] const Progress& progress() const { return progress_; }
    void say(std::string_view text);
    void warn(const std::vector<std::string>& warnings);

private:
    void showProgress(std::string_view activity, double fraction);
    void clearProgress();

    Progress progress_;
    std::mutex mutex_;
    std::string activity_; ///< on the screen now
    std::chrono::steady_clock::time_point shownAt_;
};

} // namespace veloscope::cli
