#pragma once

#include <filesystem>

namespace veloscope {

/// How many cores' time the control groups under `root` grant this process; infinite where they set no quota.
double coresGrantedByLinux(const std::filesystem::path& root);

} // namespace veloscope
