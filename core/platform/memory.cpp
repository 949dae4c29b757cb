#include "core/platform/memory.h"

#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>
#include <string>

#ifdef _WIN32
#include <windows.h>
#else
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace veloscope {
namespace {

constexpr double unlimitedMemory = std::numeric_limits<double>::infinity();
constexpr double kibibyte = 1024;

/// The number that follows `key` in a kernel file; with no key, the file's first word.
std::optional<double> kernelFigure(const std::filesystem::path& file, std::string_view key = {}) {
    std::ifstream stream(file);
    std::string word;
    while (!key.empty() && stream >> word && word != key) {
    }
    double figure = 0;
    return stream >> figure ? std::optional(figure) : std::nullopt;
}

struct CgroupFiles {
    const char* mount;
    const char* limit;
    const char* usage;
    const char* activeCache;
    const char* inactiveCache;
};

/// A limit on any ancestor of the group binds too. Cached files count as used, but give way.
double roomInCgroup(const std::filesystem::path& root, std::filesystem::path group, const CgroupFiles& files) {
    double room = unlimitedMemory;
    while (true) {
        const auto folder = root / files.mount / group;
        if (const auto limit = kernelFigure(folder / files.limit)) {
            const double cache = kernelFigure(folder / "memory.stat", files.activeCache).value_or(0) +
                                 kernelFigure(folder / "memory.stat", files.inactiveCache).value_or(0);
            room = std::min(room, *limit - kernelFigure(folder / files.usage).value_or(0) + cache);
        }
        if (group.empty()) {
            return room;
        }
        group = group.parent_path();
    }
}

double roomInCgroups(const std::filesystem::path& root) {
    constexpr CgroupFiles version1{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes",
                                   "total_active_file", "total_inactive_file"};
    constexpr CgroupFiles version2{"sys/fs/cgroup", "memory.max", "memory.current", "active_file", "inactive_file"};
    double room = unlimitedMemory;
    std::ifstream groups(root / "proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        const auto group = std::filesystem::path(line.substr(line.rfind(':') + 1)).relative_path();
        if (line.starts_with("0::")) {
            room = std::min(room, roomInCgroup(root, group, version2));
        } else if (line.find(":memory:") != std::string::npos) {
            room = std::min(room, roomInCgroup(root, group, version1));
        }
    }
    return room;
}

} // namespace

double memoryGrantedByLinux(const std::filesystem::path& root) {
    const auto meminfo = root / "proc/meminfo";
    const double free = kernelFigure(meminfo, "MemAvailable:").value_or(unlimitedMemory) +
                        kernelFigure(meminfo, "SwapFree:").value_or(0);
    return std::min(free * kibibyte, roomInCgroups(root));
}

double availableMemory() {
#ifdef _WIN32
    MEMORYSTATUSEX status{};
    status.dwLength = sizeof(status);
    return GlobalMemoryStatusEx(&status) ? static_cast<double>(status.ullAvailPageFile) : unlimitedMemory;
#else
    double room = memoryGrantedByLinux("/");
    if (room == unlimitedMemory) {
        room = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    }
    for (const auto& [resource, used] : {std::pair(RLIMIT_AS, "VmSize:"), std::pair(RLIMIT_DATA, "VmData:")}) {
        rlimit limit{};
        if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
            const double taken = kernelFigure("/proc/self/status", used).value_or(0) * kibibyte;
            room = std::min(room, static_cast<double>(limit.rlim_cur) - taken);
        }
    }
    return std::max(room, 0.0);
#endif
}

} // namespace veloscope
