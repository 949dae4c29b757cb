#pragma once

// What the standard library cannot do with files, or not alike on every system. An empty error code means success.

#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>

namespace veloscope {

/// Makes an empty file, and fails if the name is taken.
std::error_code createNewFile(const std::filesystem::path& file);

using OpenFile = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;
/// Empties the file and opens it for bytes. Null if that fails, with the cause in errno.
OpenFile openForWriting(const std::filesystem::path& file);

/// Whether this value of errno means a full disk or quota, or a file too large.
bool isOutOfRoom(int cause);

/// Returns once the disk has what was written to the file, or the names in the folder.
std::error_code flushToDisk(const std::filesystem::path& path);

/// Renames `file` over `destination` in one step. Windows refuses while either is open, in this program too.
std::error_code replaceFile(const std::filesystem::path& file, const std::filesystem::path& destination);

} // namespace veloscope
