#include "core/io/files/atomic_file.h"

#include "core/data/error.h"

#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <future>
#include <random>

#ifdef _WIN32
#include <io.h>
#else
#include <fcntl.h>
#include <unistd.h>
#endif

namespace veloscope {
namespace {

[[noreturn]] void refuseToWrite(const std::filesystem::path& file, std::string_view cause) {
    throw Error(fmt::format("Cannot write {}: {}. Choose another name or folder.", file.string(), cause));
}

/// The file to replace. A link is followed, so that it stays a link.
std::filesystem::path destinationOf(const std::filesystem::path& file) {
    std::error_code error;
    const auto status = std::filesystem::status(file, error);
    if (!file.has_filename() || std::filesystem::is_directory(status)) {
        refuseToWrite(file, file.empty() ? "the name is empty" : "it is a folder");
    }
    if (!std::filesystem::exists(status)) {
        return std::filesystem::absolute(file);
    }
    if (!std::filesystem::is_regular_file(status)) {
        refuseToWrite(file, "it is not an ordinary file");
    }
    if ((status.permissions() & std::filesystem::perms::owner_write) == std::filesystem::perms::none) {
        refuseToWrite(file, "it is read-only");
    }
    return std::filesystem::canonical(file);
}

/// An empty file beside `destination` that nobody else has, removed unless it has been renamed.
class TemporaryFile {
public:
    TemporaryFile(const std::filesystem::path& destination, const std::filesystem::path& shownName)
        : path_(destination.parent_path() / fmt::format(".veloscope-{:08x}.part", std::random_device()())) {
        std::FILE* created = std::fopen(path_.string().c_str(), "wbx");
        if (created == nullptr) {
            refuseToWrite(shownName,
                          errno == ENOENT ? "its folder does not exist" : std::generic_category().message(errno));
        }
        std::fclose(created);
    }
    TemporaryFile(const TemporaryFile&) = delete;
    TemporaryFile& operator=(const TemporaryFile&) = delete;
    ~TemporaryFile() {
        std::error_code ignored;
        std::filesystem::remove(path_, ignored);
    }

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
};

bool flushToDisk(const std::filesystem::path& path) {
#ifdef _WIN32
    std::FILE* file = _wfopen(path.c_str(), L"r+b");
    const bool flushed = file != nullptr && _commit(_fileno(file)) == 0;
    return file != nullptr && std::fclose(file) == 0 && flushed;
#else
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    // Some network file systems have no such call.
    const bool flushed = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP);
    return descriptor >= 0 && close(descriptor) == 0 && flushed;
#endif
}

/// Flushes while `write` is still at work, so that the disk and the processor are busy at the same time. Returns
/// the error number of a flush that failed, or 0.
int writeAndFlush(const std::filesystem::path& path, const std::function<void(const std::filesystem::path&)>& write) {
    std::future<int> failure;
    {
        std::promise<void> writing; // its end, by an exception too, stops the flushing
        failure = std::async(std::launch::async, [&path, finished = writing.get_future()] {
            while (finished.wait_for(std::chrono::milliseconds(40)) == std::future_status::timeout) {
                if (!flushToDisk(path)) {
                    return errno;
                }
            }
            return 0;
        });
        write(path);
    }
    const int cause = failure.get();
    return cause != 0 || flushToDisk(path) ? cause : errno;
}

} // namespace

void writeAtomically(const std::filesystem::path& file,
                     const std::function<void(const std::filesystem::path& temporary)>& write) {
    const std::filesystem::path destination = destinationOf(file);
    const TemporaryFile temporary(destination, file);
    std::error_code error;
    if (const auto earlier = std::filesystem::status(destination, error); std::filesystem::exists(earlier)) {
        std::filesystem::permissions(temporary.path(), earlier.permissions(), error);
    }
    if (const int cause = writeAndFlush(temporary.path(), write); cause != 0) {
        refuseToWrite(file, std::generic_category().message(cause));
    }
    std::filesystem::rename(temporary.path(), destination, error);
    if (error) {
        refuseToWrite(file, error.message());
    }
    // Makes the new name outlast a power cut. Either file is whole, so a failure is no loss.
    flushToDisk(destination.parent_path());
}

void requireWritable(const std::filesystem::path& file) { const TemporaryFile probe(destinationOf(file), file); }

} // namespace veloscope
