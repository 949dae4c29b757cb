#pragma once

#include "core/io/import.h"
#include "tests/support/registry.h"

#include <QTemporaryDir>

#include <functional>

namespace veloscope::test {

using Paths = std::vector<std::filesystem::path>;
using Texts = std::vector<std::string>;

/// A file or folder that tests/fixtures/make_fixtures.py wrote.
std::filesystem::path fixture(const std::string& name);
/// What every fixture holds, by the script's formulas.
Dataset fixtureTruth();
/// 16 nucleotides, different for each number. The fixtures' cells have the first 36.
std::string barcodeOf(int number);

Import importOf(const Paths& counts, const Paths& annotations = {}, const ImportOptions& options = {});
/// The message of the Error that `work` throws, or a text that says that it threw none.
std::string errorOf(const std::function<void()>& work);
std::string importError(const Paths& counts, const Paths& annotations = {}, const ImportOptions& options = {});

/// A cell column as text; empty if there is no such column.
Texts labelsOf(const Dataset& data, const std::string& column);

/// `part` if the text has it, else the whole text, so that a failed comparison shows both.
inline QString partOrWhole(const std::string& text, const std::string& part) {
    return QString::fromStdString(text.find(part) == std::string::npos ? text : part);
}

/// A folder that is removed afterwards.
class Scratch {
public:
    [[nodiscard]] std::filesystem::path path(const std::string& name = "") const;
    std::filesystem::path write(const std::string& name, std::string_view bytes);
    std::filesystem::path copyOf(const std::string& fixtureName, const std::string& name = "");
    /// NAME_spliced.csv and NAME_unspliced.csv, with a row for each cell. Returns the first.
    std::filesystem::path writePair(const std::string& name, const Dataset& data);

private:
    QTemporaryDir folder_;
};

} // namespace veloscope::test

#define VERIFY_MENTIONS(text, part) QCOMPARE(veloscope::test::partOrWhole(text, part), QString::fromStdString(part))
