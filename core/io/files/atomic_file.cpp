#include "core/io/files/atomic_file.h"

#include "core/data/error.h"
#include "core/platform/file_system.h"

#include <fmt/format.h>

#include <future>
#include <random>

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
        if (const std::error_code failure = createNewFile(path_)) {
            const bool noFolder = failure == std::errc::no_such_file_or_directory;
            refuseToWrite(shownName, noFolder ? "its folder does not exist" : failure.message());
        }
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

/// Flushes while `write` is still at work, so that the disk and the processor are busy at the same time.
std::error_code writeAndFlush(const std::filesystem::path& path,
                              const std::function<void(const std::filesystem::path&)>& write) {
    std::future<std::error_code> failure;
    {
        std::promise<void> writing; // its end, by an exception too, stops the flushing
        failure = std::async(std::launch::async, [&path, finished = writing.get_future()] {
            std::error_code cause;
            while (!cause && finished.wait_for(std::chrono::milliseconds(40)) == std::future_status::timeout) {
                cause = flushToDisk(path);
            }
            return cause;
        });
        write(path);
    }
    const std::error_code cause = failure.get();
    return cause ? cause : flushToDisk(path);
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
    if (const std::error_code failure = writeAndFlush(temporary.path(), write)) {
        refuseToWrite(file, failure.message());
    }
    if (const std::error_code failure = replaceFile(temporary.path(), destination)) {
        const bool busy = failure == std::errc::device_or_resource_busy;
        refuseToWrite(file, busy ? "another program has it open" : failure.message());
    }
    // Makes the new name outlast a power cut. Either file is whole, so a failure is no loss.
    flushToDisk(destination.parent_path());
}

void requireWritable(const std::filesystem::path& file) { const TemporaryFile probe(destinationOf(file), file); }

} // namespace veloscope
