#pragma once

#include "core/io/import/import.h"
#include "tests/core/io/scratch.h"
#include "tests/support/registry.h"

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
std::string importError(const Paths& counts, const Paths& annotations = {}, const ImportOptions& options = {});

/// A cell column as text; empty if there is no such column.
Texts labelsOf(const Dataset& data, const std::string& column);

/// `part` if the text has it, else the whole text, so that a failed comparison shows both.
inline QString partOrWhole(const std::string& text, const std::string& part) {
    return QString::fromStdString(text.find(part) == std::string::npos ? text : part);
}

inline QString partOrWhole(const QString& text, const std::string& part) {
    return partOrWhole(text.toStdString(), part);
}

/// A header, and a line for each of `rows` cells.
std::string tableOf(const std::string& header, int rows, const std::function<std::string(int)>& line);

std::filesystem::path copyFixture(const Scratch& scratch, const std::string& fixtureName, const std::string& name = "");
/// NAME_spliced.csv and NAME_unspliced.csv, with a row for each cell. Returns the first.
std::filesystem::path writePair(const Scratch& scratch, const std::string& name, const Dataset& data);

} // namespace veloscope::test

#define VERIFY_MENTIONS(text, part) QCOMPARE(veloscope::test::partOrWhole(text, part), QString::fromStdString(part))
