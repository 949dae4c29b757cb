#include "tests/core/io/import_support.h"

#include "core/io/tables/columns.h"

#include <fmt/format.h>

namespace veloscope::test {

std::filesystem::path fixture(const std::string& name) { return sourceFolder() / "tests/fixtures/counts" / name; }

std::string barcodeOf(int number) {
    std::string barcode = "AAACCTGAAAAGTCAG";
    for (const int place : {10, 9, 8, 0, 1, 2}) {
        barcode[place] = "ACGT"[number % 4];
        number /= 4;
    }
    return barcode;
}

Dataset fixtureTruth() {
    Matrix<float> spliced(36, 10);
    Matrix<float> unspliced(36, 10);
    Dataset data;
    for (int cell = 0; cell < spliced.rows(); ++cell) {
        data.cellNames.push_back(barcodeOf(cell));
        for (int gene = 0; gene < spliced.columns(); ++gene) {
            spliced(cell, gene) = static_cast<float>(std::max((cell * 7 + gene * gene * 3 + cell * gene) % 13 - 4, 0));
            unspliced(cell, gene) = static_cast<float>(std::max((cell * 5 + gene * 11 + cell * cell) % 7 - 3, 0));
        }
    }
    for (int gene = 0; gene < spliced.columns(); ++gene) {
        data.geneNames.push_back(fmt::format("Gene{}", gene));
    }
    data.spliced = toSparse(spliced);
    data.unspliced = toSparse(unspliced);
    return data;
}

Import importOf(const Paths& counts, const Paths& annotations, const ImportOptions& options) {
    return importFiles({counts, annotations}, options, {});
}

std::string importError(const Paths& counts, const Paths& annotations, const ImportOptions& options) {
    return errorOf([&] { importOf(counts, annotations, options); }).toStdString();
}

Texts labelsOf(const Dataset& data, const std::string& column) {
    const Column* found = findNamed(data.cellColumns, column);
    return found == nullptr ? Texts() : columnTexts(*found);
}

std::string tableOf(const std::string& header, int rows, const std::function<std::string(int)>& line) {
    std::string text = header;
    for (int row = 0; row < rows; ++row) {
        text += '\n' + line(row);
    }
    return text;
}

std::filesystem::path copyFixture(const Scratch& scratch, const std::string& fixtureName, const std::string& name) {
    auto copy = scratch.path(name.empty() ? fixtureName : name);
    std::filesystem::create_directories(copy.parent_path());
    std::filesystem::copy(fixture(fixtureName), copy,
                          std::filesystem::copy_options::recursive | std::filesystem::copy_options::overwrite_existing);
    return copy;
}

std::filesystem::path writePair(const Scratch& scratch, const std::string& name, const Dataset& data) {
    const auto asCsv = [&](const Counts& layer) {
        std::string text = "cell";
        for (const std::string& gene : data.geneNames) {
            text += ',' + gene;
        }
        for (int cell = 0; cell < layer.rows; ++cell) {
            std::vector<float> row(layer.columns);
            for (auto k = layer.offsets[cell]; k < layer.offsets[cell + 1]; ++k) {
                row[layer.indices[k]] = layer.values[k];
            }
            text += '\n' + data.cellNames[cell];
            for (const float value : row) {
                text += fmt::format(",{}", value);
            }
        }
        return text;
    };
    scratch.write(name + "_unspliced.csv", asCsv(data.unspliced));
    return scratch.write(name + "_spliced.csv", asCsv(data.spliced));
}

} // namespace veloscope::test
