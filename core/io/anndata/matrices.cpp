// The matrices of anndata_elements.h.

#include "core/data/limits.h"
#include "core/data/sparse_edit.h"
#include "core/io/anndata/elements.h"
#include "core/io/files/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace veloscope {
namespace {

constexpr std::int64_t valuesPerSlab = 1 << 21;

std::array<int, 2> checkedShape(const Hdf5Node& element) {
    const auto shape = matrixShape(element);
    if (!shape) {
        element.fail("is not a matrix of numbers");
    }
    if (std::min((*shape)[0], (*shape)[1]) < 0 || std::max((*shape)[0], (*shape)[1]) > maxRawBarcodes) {
        element.fail(fmt::format("claims a size of {} × {}", withCommas((*shape)[0]), withCommas((*shape)[1])));
    }
    return {static_cast<int>((*shape)[0]), static_cast<int>((*shape)[1])};
}

/// The three arrays of a CSR or CSC matrix, with only the offsets read.
struct CompressedParts {
    Hdf5Node indices;
    Hdf5Node values;
    std::vector<std::int64_t> offsets;

    CompressedParts(const Hdf5Node& element, int lines, std::size_t valueBytes, const Progress& progress)
        : indices(element.at("indices")), values(element.at("data")) {
        const Hdf5Node pointers = element.at("indptr");
        if (pointers.size() != lines + 1) {
            pointers.fail("does not fit the matrix's shape");
        }
        offsets = pointers.numbers<std::int64_t>(progress);
        if (offsets.front() != 0 || !std::ranges::is_sorted(offsets)) {
            pointers.fail("does not ascend from 0");
        }
        if (indices.size() != values.size() || offsets.back() > values.size()) {
            element.fail("has indptr, indices and data of lengths that disagree");
        }
        indices.requireRoom(static_cast<double>(sizeof(std::int32_t) + valueBytes));
    }

    /// Calls visit(block) for consecutive slabs of the entries.
    template <class Visit> void forSlabs(Visit visit) const {
        const std::int64_t chunk = std::max(indices.chunkShape()[0], values.chunkShape()[0]);
        const std::int64_t slab = std::max<std::int64_t>(valuesPerSlab / chunk, 1) * chunk;
        for (std::int64_t first = 0; first < offsets.back(); first += slab) {
            visit(Hdf5Block{first, std::min(slab, offsets.back() - first)});
        }
    }

    [[nodiscard]] double shareBefore(const Hdf5Block& block) const {
        return static_cast<double>(block.firstRow) / static_cast<double>(offsets.back());
    }
};

std::string readingActivity(const Hdf5Node& element) {
    return "reading " + element.path().substr(element.path().rfind('/') + 1);
}

template <class T> void fillFromRows(Sparse<T>& matrix, const Hdf5Node& element, const Progress& progress) {
    CompressedParts parts(element, matrix.rows, sizeof(T), progress);
    matrix.indices.reserve(parts.offsets.back());
    matrix.values.reserve(parts.offsets.back());
    parts.forSlabs([&](const Hdf5Block& block) {
        progress.report(readingActivity(element), parts.shareBefore(block));
        matrix.indices.resize(block.firstRow + block.rows);
        matrix.values.resize(block.firstRow + block.rows);
        parts.indices.readBlock(block, std::span(matrix.indices).subspan(block.firstRow));
        parts.values.readBlock(block, std::span(matrix.values).subspan(block.firstRow));
    });
    matrix.offsets = std::move(parts.offsets);
}

/// Reads the indices twice, to count and to place, which spares a second copy of the matrix.
template <class T> void fillFromColumns(Sparse<T>& matrix, const Hdf5Node& element, const Progress& progress) {
    const CompressedParts parts(element, matrix.columns, sizeof(T), progress);
    matrix.offsets.assign(static_cast<std::size_t>(matrix.rows) + 1, 0);
    matrix.indices.reserve(parts.offsets.back());
    matrix.values.reserve(parts.offsets.back());
    std::vector<std::int32_t> rows;
    const auto readRows = [&](const Hdf5Block& block) {
        rows.resize(block.rows);
        parts.indices.readBlock(block, std::span(rows));
        if (const auto [least, most] = std::ranges::minmax(rows); least < 0 || most >= matrix.rows) {
            element.fail("has an index outside the matrix");
        }
    };
    parts.forSlabs([&](const Hdf5Block& block) {
        progress.report(readingActivity(element), 0.25 * parts.shareBefore(block));
        readRows(block);
        for (const int row : rows) {
            ++matrix.offsets[row + 1];
        }
        matrix.indices.resize(block.firstRow + block.rows);
        matrix.values.resize(block.firstRow + block.rows);
    });
    std::partial_sum(matrix.offsets.begin(), matrix.offsets.end(), matrix.offsets.begin());
    std::vector<std::int64_t> next = matrix.offsets;
    std::vector<T> values;
    int column = 0;
    parts.forSlabs([&](const Hdf5Block& block) {
        progress.report(readingActivity(element), 0.25 + 0.75 * parts.shareBefore(block));
        readRows(block);
        values.resize(block.rows);
        parts.values.readBlock(block, std::span(values));
        for (std::int64_t k = 0; k < block.rows; ++k) {
            while (block.firstRow + k >= parts.offsets[column + 1]) {
                ++column;
            }
            const std::int64_t place = next[rows[k]]++;
            if (place >= matrix.offsets[rows[k] + 1]) {
                element.fail("changed while it was read");
            }
            matrix.indices[place] = column;
            matrix.values[place] = values[k];
        }
    });
}

template <class T>
Sparse<T> readCompressed(const Hdf5Node& element, std::array<int, 2> shape, bool byRows, const Progress& progress) {
    Sparse<T> matrix;
    matrix.rows = shape[0];
    matrix.columns = shape[1];
    if (byRows) {
        fillFromRows(matrix, element, progress);
    } else {
        fillFromColumns(matrix, element, progress);
    }
    if (!putInOrder(matrix, progress)) {
        element.fail("has an index outside the matrix");
    }
    return matrix;
}

/// Without a branch, which on counts would be mispredicted every few values.
template <class T> void compressBand(std::span<const T> dense, int rows, int columns, Sparse<T>& band) {
    const auto entries = dense.size() - std::ranges::count(dense, T{0});
    band.rows = rows;
    band.columns = columns;
    band.offsets.resize(static_cast<std::size_t>(rows) + 1);
    band.indices.resize(entries + 1);
    band.values.resize(entries + 1);
    std::int32_t* indices = band.indices.data();
    T* values = band.values.data();
    std::int64_t next = 0;
    for (int row = 0; row < rows; ++row) {
        const T* line = dense.data() + static_cast<std::size_t>(row) * columns;
        for (int column = 0; column < columns; ++column) {
            indices[next] = column;
            values[next] = line[column];
            next += line[column] != 0 ? 1 : 0;
        }
        band.offsets[row + 1] = next;
    }
    band.indices.pop_back();
    band.values.pop_back();
}

/// Reads a dense matrix in bands of whole chunks. The result's rows are the lines along `axis` (0: rows).
template <class T> Sparse<T> readBands(const Hdf5Node& dataset, int axis, const Progress& progress) {
    const auto shape = checkedShape(dataset);
    const int lines = shape[axis];
    const int length = shape[1 - axis];
    Sparse<T> matrix;
    matrix.columns = length;
    if (dataset.size() == 0 || !dataset.isStored()) {
        matrix.rows = lines;
        matrix.offsets.assign(static_cast<std::size_t>(lines) + 1, 0);
        return matrix;
    }
    const std::int64_t chunk = dataset.chunkShape()[axis];
    const auto step =
        std::min<std::int64_t>(std::max<std::int64_t>(valuesPerSlab / 4 / length / chunk, 1) * chunk, lines);
    const std::string job = "Reading " + dataset.fileName();
    requireMemory(2.0 * sizeof(T) * static_cast<double>(step) * length, job);
    std::vector<T> dense;
    Sparse<T> band;
    for (std::int64_t first = 0; first < lines; first += step) {
        progress.report(readingActivity(dataset), static_cast<double>(first) / lines);
        const std::int64_t count = std::min(step, lines - first);
        const Hdf5Block block = axis == 0 ? Hdf5Block{first, count, 0, length} : Hdf5Block{0, length, first, count};
        dense.resize(count * length);
        dataset.readBlock(block, std::span(dense));
        compressBand<T>(dense, static_cast<int>(block.rows), static_cast<int>(block.columns), band);
        if (axis == 1) {
            band = transposed(band);
        }
        appendRows(matrix, band, lines, job);
    }
    return matrix;
}

/// As readBands(), but goes the other way and transposes where the chunks would make a band huge.
template <class T> Sparse<T> readLines(const Hdf5Node& dataset, int axis, const Progress& progress) {
    const auto shape = checkedShape(dataset);
    const auto chunk = dataset.chunkShape();
    const auto bandValues = [&](int along) {
        return std::min<std::int64_t>(chunk[along], shape[along]) * shape[1 - along];
    };
    if (bandValues(axis) <= std::max(16 * valuesPerSlab, 4 * bandValues(1 - axis))) {
        return readBands<T>(dataset, axis, progress);
    }
    const Sparse<T> other = readBands<T>(dataset, 1 - axis, progress);
    requireMemory(static_cast<double>(other.values.size() * (sizeof(T) + sizeof(std::int32_t))),
                  "Reading " + dataset.fileName());
    return transposed(other, progress);
}

} // namespace

std::string sparseLayout(const Hdf5Node& element) {
    const std::string encoding = element.textAttribute("encoding-type");
    return (encoding.empty() ? element.textAttribute("h5sparse_format") : encoding).substr(0, 3);
}

std::optional<std::array<std::int64_t, 2>> matrixShape(const Hdf5Node& element) {
    std::vector<std::int64_t> shape;
    if (element.isNumeric()) {
        shape = element.shape();
    } else if (const std::string layout = sparseLayout(element); layout == "csr" || layout == "csc") {
        const auto stated =
            element.attribute("shape") ? element.attribute("shape") : element.attribute("h5sparse_shape");
        if (stated && stated->size() == 2) {
            shape = stated->numbers<std::int64_t>();
        }
    }
    return shape.size() == 2 ? std::optional(std::array{shape[0], shape[1]}) : std::nullopt;
}

template <class T> Sparse<T> readSparse(const Hdf5Node& element, const Progress& progress) {
    if (!element.isGroup()) {
        return readLines<T>(element, 0, progress);
    }
    return readCompressed<T>(element, checkedShape(element), sparseLayout(element) == "csr", progress);
}

Counts readCompressedRows(const Hdf5Node& group, int rows, int columns, const Progress& progress) {
    return readCompressed<float>(group, {rows, columns}, true, progress);
}

Matrix<float> readDense(const Hdf5Node& element, const Progress& progress) {
    const auto [rows, columns] = checkedShape(element);
    requireMemory(2.0 * sizeof(float) * rows * columns, "Reading " + element.fileName());
    if (!element.isGroup()) {
        const std::vector<float> values = element.numbers<float>(progress);
        Matrix<float> matrix(rows, columns);
        std::ranges::copy(values, matrix.values().begin());
        return matrix;
    }
    const Sparse<float> sparse = readSparse<float>(element, progress);
    Matrix<float> matrix(rows, columns);
    for (int row = 0; row < rows; ++row) {
        for (auto k = sparse.offsets[row]; k < sparse.offsets[row + 1]; ++k) {
            matrix(row, sparse.indices[k]) = sparse.values[k];
        }
    }
    return matrix;
}

Counts readTransposed(const Hdf5Node& dataset, const Progress& progress) {
    return readLines<float>(dataset, 1, progress);
}

template Sparse<float> readSparse(const Hdf5Node&, const Progress&);
template Sparse<double> readSparse(const Hdf5Node&, const Progress&);

} // namespace veloscope
