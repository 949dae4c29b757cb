#pragma once

#include <stdexcept>

namespace veloscope {

/// Bad input or failed work. The message is shown as it is, so it names the cause and the remedy.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Unwinds a job whose Progress was cancelled.
class Cancelled : public std::exception {
public:
    [[nodiscard]] const char* what() const noexcept override { return "cancelled"; }
};

} // namespace veloscope
