#include "core/platform/file_system.h"

#include <cerrno>

#ifdef _WIN32
#include <windows.h>
#else
#include <fcntl.h>
#include <unistd.h>
#endif

namespace veloscope {

bool isOutOfRoom(int cause) {
#ifdef EDQUOT
    if (cause == EDQUOT) {
        return true;
    }
#endif
    return cause == ENOSPC || cause == EFBIG;
}

#ifdef _WIN32

namespace {

std::error_code lastFailure() { return {static_cast<int>(GetLastError()), std::system_category()}; }

HANDLE openShared(const std::filesystem::path& file, DWORD disposition) {
    return CreateFileW(file.c_str(), GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                       disposition, FILE_ATTRIBUTE_NORMAL, nullptr);
}

} // namespace

std::error_code createNewFile(const std::filesystem::path& file) {
    const HANDLE created = openShared(file, CREATE_NEW);
    return created != INVALID_HANDLE_VALUE && CloseHandle(created) ? std::error_code() : lastFailure();
}

OpenFile openForWriting(const std::filesystem::path& file) { return {_wfopen(file.c_str(), L"wb"), std::fclose}; }

std::error_code flushToDisk(const std::filesystem::path& path) {
    if (std::error_code ignored; std::filesystem::is_directory(path, ignored)) {
        return {}; // replaceFile() has written the name through
    }
    const HANDLE file = openShared(path, OPEN_EXISTING);
    if (file == INVALID_HANDLE_VALUE) {
        return lastFailure();
    }
    const std::error_code failure = FlushFileBuffers(file) ? std::error_code() : lastFailure();
    CloseHandle(file);
    return failure;
}

std::error_code replaceFile(const std::filesystem::path& file, const std::filesystem::path& destination) {
    // Virus scanners and indexers hold a new file open for a moment.
    constexpr int attempts = 40;
    constexpr DWORD pauseInMilliseconds = 50;
    for (int attempt = 0; attempt < attempts; ++attempt) {
        if (MoveFileExW(file.c_str(), destination.c_str(), MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH)) {
            return {};
        }
        if (GetLastError() != ERROR_ACCESS_DENIED && GetLastError() != ERROR_SHARING_VIOLATION) {
            return lastFailure();
        }
        Sleep(pauseInMilliseconds);
    }
    return std::make_error_code(std::errc::device_or_resource_busy);
}

#else

namespace {

std::error_code lastFailure() { return {errno, std::generic_category()}; }

} // namespace

std::error_code createNewFile(const std::filesystem::path& file) {
    constexpr mode_t asTheUmaskAllows = 0666;
    const int created = open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, asTheUmaskAllows);
    return created >= 0 && close(created) == 0 ? std::error_code() : lastFailure();
}

OpenFile openForWriting(const std::filesystem::path& file) { return {std::fopen(file.c_str(), "wb"), std::fclose}; }

std::error_code flushToDisk(const std::filesystem::path& path) {
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return lastFailure();
    }
    // Some network file systems have no such call.
    const bool flushed = fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP;
    const std::error_code failure = flushed ? std::error_code() : lastFailure();
    return close(descriptor) == 0 ? failure : lastFailure();
}

std::error_code replaceFile(const std::filesystem::path& file, const std::filesystem::path& destination) {
    std::error_code failure;
    std::filesystem::rename(file, destination, failure);
    return failure;
}

#endif

} // namespace veloscope
