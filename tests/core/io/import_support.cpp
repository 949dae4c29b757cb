#include "tests/core/io/import_support.h"

#include "core/io/columns.h"

#include <fmt/core.h>

#include <fstream>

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

std::string errorOf(const std::function<void()>& work) {
    try {
        work();
    } catch (const Error& error) {
        return error.what();
    }
    return "(it was accepted)";
}

std::string importError(const Paths& counts, const Paths& annotations, const ImportOptions& options) {
    return errorOf([&] { importOf(counts, annotations, options); });
}

Texts labelsOf(const Dataset& data, const std::string& column) {
    const Column* found = findNamed(data.cellColumns, column);
    return found == nullptr ? Texts() : columnTexts(*found);
}

std::filesystem::path Scratch::path(const std::string& name) const {
    return std::filesystem::path(folder_.path().toStdString()) / name;
}

std::filesystem::path Scratch::write(const std::string& name, std::string_view bytes) {
    std::filesystem::create_directories(path(name).parent_path());
    std::ofstream(path(name), std::ios::binary) << bytes;
    return path(name);
}

std::filesystem::path Scratch::copyOf(const std::string& fixtureName, const std::string& name) {
    auto copy = path(name.empty() ? fixtureName : name);
    std::filesystem::create_directories(copy.parent_path());
    std::filesystem::copy(fixture(fixtureName), copy,
                          std::filesystem::copy_options::recursive | std::filesystem::copy_options::overwrite_existing);
    return copy;
}

std::filesystem::path Scratch::writePair(const std::string& name, const Dataset& data) {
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
    write(name + "_unspliced.csv", asCsv(data.unspliced));
    return write(name + "_spliced.csv", asCsv(data.spliced));
}

} // namespace veloscope::test
