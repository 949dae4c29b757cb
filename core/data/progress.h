#pragma once

#include "core/data/error.h"

#include <atomic>
#include <functional>
#include <string_view>
#include <utility>

namespace veloscope {

/// How long work tells where it is and learns that it should stop. Long work calls report() or
/// throwIfCancelled() several times a second, from any thread. A default Progress does nothing.
class Progress {
public:
    /// Must be safe to call from several threads. `activity` reads like "fitting genes".
    using Listener = std::function<void(std::string_view activity, double fraction)>;

    Progress() = default;
    Progress(Listener listener, const std::atomic<bool>* cancelled)
        : listener_(std::move(listener)), cancelled_(cancelled) {}

    void report(std::string_view activity, double fraction) const {
        throwIfCancelled();
        if (listener_) {
            listener_(activity, fraction);
        }
    }

    void throwIfCancelled() const {
        if (cancelled_ != nullptr && cancelled_->load(std::memory_order_relaxed)) {
            throw Cancelled();
        }
    }

    /// For a step of longer work, whose own reports would only confuse.
    [[nodiscard]] Progress silenced() const { return {{}, cancelled_}; }

private:
    Listener listener_;
    const std::atomic<bool>* cancelled_ = nullptr;
};

} // namespace veloscope
