#pragma once

#include <filesystem>

namespace veloscope {

/// The bytes that this process may still take: the least of free memory, a container's limit and `ulimit`.
double availableMemory();

/// What the `proc` and `sys` folders under `root` allow; infinite where there are none.
double memoryGrantedByLinux(const std::filesystem::path& root);

} // namespace veloscope
