#include "core/platform/cores.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <string>

namespace veloscope {
namespace {

/// Version 2 has both numbers in one file, and "max" for no quota. Version 1 has two files, and −1.
double quotaIn(const std::filesystem::path& folder) {
    double quota = 0;
    double period = 0;
    if (!(std::ifstream(folder / "cpu.max") >> quota >> period)) {
        std::ifstream(folder / "cpu.cfs_quota_us") >> quota;
        std::ifstream(folder / "cpu.cfs_period_us") >> period;
    }
    return quota > 0 && period > 0 ? quota / period : INFINITY;
}

} // namespace

double coresGrantedByLinux(const std::filesystem::path& root) {
    double cores = INFINITY;
    std::ifstream groups(root / "proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        const bool unified = line.starts_with("0::");
        if (!unified && line.find(":cpu,") == std::string::npos && line.find("cpu:") == std::string::npos) {
            continue;
        }
        // A quota on any ancestor of the group binds too.
        auto folder = root / (unified ? "sys/fs/cgroup" : "sys/fs/cgroup/cpu");
        cores = std::min(cores, quotaIn(folder));
        for (const auto& name : std::filesystem::path(line.substr(line.rfind(':') + 1)).relative_path()) {
            cores = std::min(cores, quotaIn(folder /= name));
        }
    }
    return cores;
}

} // namespace veloscope
