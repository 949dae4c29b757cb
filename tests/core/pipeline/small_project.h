#pragma once

#include "core/pipeline/project.h"

#include <QTemporaryDir>

#include <filesystem>
#include <functional>
#include <string>

namespace veloscope::test {

/// A finished analysis with everything that is awkward to save: cells set aside, genes not analysed, every kind
/// of column, names that clash with ours or that HDF5 cannot hold, and sets, settings and a view off their defaults.
Project awkwardProject();

/// Five named cells with a few columns, and no results.
Project fiveCells();

std::string contentsOf(const std::filesystem::path& file);
/// The message of the Error that `work` throws; empty if there is none.
QString errorOf(const std::function<void()>& work);

class Scratch {
public:
    std::filesystem::path operator/(const char* name) const { return folder_.filePath(name).toStdString(); }
    [[nodiscard]] int fileCount() const;

private:
    QTemporaryDir folder_;
};

} // namespace veloscope::test
