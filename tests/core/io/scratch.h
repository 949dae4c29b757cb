#pragma once

// Files and refusals, for the tests of core/io and core/pipeline.

#include "core/data/error.h"

#include <QFile>
#include <QTemporaryDir>

#include <filesystem>
#include <fstream>
#include <functional>
#include <string>

namespace veloscope::test {

/// A folder that is removed afterwards.
class Scratch {
public:
    [[nodiscard]] std::filesystem::path path(const std::string& name = "") const {
        return std::filesystem::path(folder_.path().toStdString()) / name;
    }

    std::filesystem::path write(const std::string& name, std::string_view bytes) const {
        std::filesystem::create_directories(path(name).parent_path());
        std::ofstream(path(name), std::ios::binary) << bytes;
        return path(name);
    }

    [[nodiscard]] int fileCount() const {
        return static_cast<int>(std::distance(std::filesystem::directory_iterator(path()), {}));
    }

private:
    QTemporaryDir folder_;
};

inline std::string contentsOf(const std::filesystem::path& path) {
    QFile file(path);
    return file.open(QIODevice::ReadOnly) ? file.readAll().toStdString() : std::string();
}

/// The message of the Error that `work` throws; empty if there is none.
inline QString errorOf(const std::function<void()>& work) {
    try {
        work();
    } catch (const Error& error) {
        return error.what();
    }
    return {};
}

} // namespace veloscope::test
