#pragma once

#include "core/data/progress.h"

#include <functional>
#include <memory>
#include <string_view>

namespace veloscope {

/// Calls body(begin, end) on consecutive pieces of [0, count), each `grain` long but the last.
/// The pieces do not depend on the number of threads, so partial sums kept per piece (piece
/// begin / grain) and added in order are the same on any machine. An exception ends the loop.
void parallelFor(int count, int grain, const std::function<void(int begin, int end)>& body);

/// The same, looking before each piece whether the work was cancelled.
void parallelFor(int count, int grain, const Progress& progress, const std::function<void(int begin, int end)>& body);

/// Calls body(item) for each item of those pieces.
void parallelEach(int count, int grain, const Progress& progress, const auto& body) {
    parallelFor(count, grain, progress, [&](int begin, int end) {
        for (int item = begin; item < end; ++item) {
            body(item);
        }
    });
}
void parallelEach(int count, int grain, const auto& body) { parallelEach(count, grain, {}, body); }

/// parallelFor() that reports the share done, and so can be cancelled, after each piece.
void reportingFor(const Progress& progress, std::string_view activity, int count, int grain,
                  const std::function<void(int begin, int end)>& body);

/// Runs two independent jobs side by side.
void parallelInvoke(const std::function<void()>& first, const std::function<void()>& second);

/// Caps the threads of all parallel work while it lives. 0 takes every core that the process may use.
class ThreadLimit {
public:
    explicit ThreadLimit(int threads);

private:
    std::shared_ptr<void> control_;
};

} // namespace veloscope
