#pragma once

#include <filesystem>
#include <functional>

namespace veloscope {

/// Has `write` fill a temporary file beside `file`, flushes that to the disk and renames it. If `write`
/// throws, the temporary file is removed and `file` stays as it was.
void writeAtomically(const std::filesystem::path& file,
                     const std::function<void(const std::filesystem::path& temporary)>& write);

/// Throws the Error that writeAtomically() would throw before writing, so that long work need not come first.
void requireWritable(const std::filesystem::path& file);

} // namespace veloscope
