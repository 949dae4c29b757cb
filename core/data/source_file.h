#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace veloscope {

/// Tells one state of a file from the next.
struct FileStamp {
    std::uintmax_t size = 0;
    std::filesystem::file_time_type modified;

    bool operator==(const FileStamp&) const = default;
};

/// An h5ad that data were read from. A save goes back to it for whatever was not read.
struct SourceFile {
    std::filesystem::path path;
    FileStamp stamp;
    /// For each cell and gene of the Dataset, a hash of the name that it has in the file; 0 if it is from elsewhere.
    std::vector<std::int64_t> cells;
    std::vector<std::int64_t> genes;
    std::vector<std::string> unread; ///< the entries that only the file holds, to name them if it goes
    std::string countsPath;          ///< its spliced layer, which vouches for rows that have no names of their own
    std::string countsDigest;
};

} // namespace veloscope
