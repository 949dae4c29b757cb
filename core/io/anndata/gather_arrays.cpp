// The dense and sparse arrays of gather.h. Values are moved as bytes, so any type will do.

#include "core/io/anndata/elements.h"
#include "core/io/anndata/gather.h"

#include <hdf5.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <numeric>

namespace veloscope {
namespace {

constexpr std::int64_t gatherSlabBytes = 1 << 24;

/// Consecutive rows of a dataset as they are stored. It owns the strings that they point to.
class StoredRows {
public:
    StoredRows(const Hdf5Node& array, std::int64_t first, std::int64_t rows) : type_(array.valueType()) {
        std::vector<hsize_t> start(array.shape().size(), 0);
        std::vector<hsize_t> count(array.shape().begin(), array.shape().end());
        start.at(0) = first;
        count.at(0) = rows;
        space_ = Hdf5Handle(H5Screate_simple(static_cast<int>(count.size()), count.data(), nullptr));
        bytes_.resize(H5Sget_simple_extent_npoints(space_.id()) * H5Tget_size(type_.id()));
        if (count.size() == 1 && H5Tequal(type_.id(), H5T_NATIVE_FLOAT) > 0) { // which unpacks faster than HDF5 does
            array.readBlock({first, rows}, std::span(reinterpret_cast<float*>(bytes_.data()), rows));
            return;
        }
        const Hdf5Handle inFile(H5Dget_space(array.handle().id()));
        if (!bytes_.empty() &&
            (H5Sselect_hyperslab(inFile.id(), H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr) < 0 ||
             H5Dread(array.handle().id(), type_.id(), space_.id(), inFile.id(), H5P_DEFAULT, bytes_.data()) < 0)) {
            array.fail("cannot be read");
        }
    }
    StoredRows(const StoredRows&) = delete;
    StoredRows& operator=(const StoredRows&) = delete;
    ~StoredRows() {
        if (holdsPointers() && !bytes_.empty()) {
            H5Dvlen_reclaim(type_.id(), space_.id(), H5P_DEFAULT, bytes_.data());
        }
    }

    [[nodiscard]] const char* data() const { return bytes_.data(); }
    [[nodiscard]] bool holdsPointers() const {
        return H5Tdetect_class(type_.id(), H5T_VLEN) > 0 || H5Tdetect_class(type_.id(), H5T_STRING) > 0;
    }

private:
    Hdf5Handle type_;
    Hdf5Handle space_;
    std::vector<char> bytes_;
};

/// A line of the source, and the line of the slab being written that it goes to.
struct LineMove {
    int from;
    int to;
};

/// Calls `visit` with runs of the lines in [first, end) that a piece has. The lines of a run can be read at once:
/// by `startOf`, they lie within `reach`.
void forEachRun(const std::vector<int>& places, std::int64_t first, std::int64_t end, std::int64_t reach,
                const std::function<std::int64_t(int)>& startOf,
                const std::function<void(std::span<const LineMove>)>& visit) {
    std::vector<LineMove> moves;
    for (std::int64_t line = first; line < end; ++line) {
        if (places[line] >= 0) {
            moves.push_back({places[line], static_cast<int>(line - first)});
        }
    }
    std::ranges::sort(moves, {}, &LineMove::from);
    for (auto run = moves.begin(); run != moves.end();) {
        const auto after = std::find_if(run + 1, moves.end(), [&](const LineMove& move) {
            return startOf(move.from + 1) - startOf(run->from) > reach;
        });
        visit({run, after});
        run = after;
    }
}

/// A piece of a CSR matrix by its rows, or of a CSC matrix by its columns.
struct SparseLines {
    Hdf5Node indices;
    Hdf5Node values;
    std::vector<std::int64_t> offsets;
    std::vector<int> lines;     ///< the source of each line wanted
    std::vector<int> newPlaces; ///< where each place along a line goes, or -1
    std::int64_t length = 0;    ///< of a line that is written

    SparseLines(const Piece& piece, bool byRows)
        : indices(piece.element.at("indices")), values(piece.element.at("data")),
          offsets(piece.element.at("indptr").numbers<std::int64_t>()) {
        const auto shape = matrixShape(piece.element).value_or(std::array<std::int64_t, 2>{});
        if (std::ssize(offsets) != shape[byRows ? 0 : 1] + 1 || offsets.empty() || offsets.front() < 0 ||
            !std::ranges::is_sorted(offsets) || values.shape().size() != 1 ||
            offsets.back() > std::min(indices.size(), values.size()) || shape[1] < 0 || shape[1] > (1 << 28)) {
            piece.element.fail("has indptr, indices and data that disagree");
        }
        const std::vector<int> columns = piece.columns.empty() ? allIndices(static_cast<int>(shape[1])) : piece.columns;
        lines = byRows ? piece.rows : columns;
        const std::vector<int>& along = byRows ? columns : piece.rows;
        length = std::ssize(along);
        newPlaces.assign(shape[byRows ? 1 : 0], -1);
        for (int place = 0; place < length; ++place) {
            if (along[place] >= 0) {
                newPlaces[along[place]] = place;
            }
        }
    }

    [[nodiscard]] std::int64_t entriesIn(std::int64_t line) const {
        return lines[line] < 0 ? 0 : offsets[lines[line] + 1] - offsets[lines[line]];
    }
};

/// The entries of some lines: for each its new place, and where its value is in `values`.
struct SparseSlab {
    std::vector<std::vector<std::pair<std::int32_t, std::uint32_t>>> lines;
    std::vector<char> values;

    void add(const SparseLines& source, std::span<const LineMove> run, std::size_t valueBytes) {
        const std::int64_t start = source.offsets[run.front().from];
        std::vector<std::int32_t> places(source.offsets[run.back().from + 1] - start);
        source.indices.readBlock({start, std::ssize(places)}, std::span(places));
        const StoredRows stored(source.values, start, std::ssize(places));
        if (std::ranges::any_of(places,
                                [&](int place) { return place < 0 || place >= std::ssize(source.newPlaces); })) {
            source.indices.fail("has an index outside the matrix");
        }
        for (const LineMove& move : run) {
            const std::int64_t first = source.offsets[move.from] - start;
            const std::int64_t last = source.offsets[move.from + 1] - start;
            auto value = static_cast<std::uint32_t>(values.size() / valueBytes);
            values.insert(values.end(), stored.data() + first * valueBytes, stored.data() + last * valueBytes);
            auto& line = lines[move.to];
            std::size_t kept = line.size();
            line.resize(kept + last - first);
            for (auto k = first; k < last; ++k) {
                line[kept] = {source.newPlaces[places[k]], value++};
                kept += line[kept].first >= 0 ? 1 : 0;
            }
            line.resize(kept);
        }
    }
};

} // namespace

void gatherDense(const ElementWriter& parent, const std::string& key, const std::vector<Piece>& pieces,
                 const Progress& progress) {
    const Piece& model = pieces.front();
    std::vector<std::int64_t> shape = model.element.shape();
    const int picked = model.columns.empty() ? 1 : 2;
    const auto valueBytes = static_cast<std::int64_t>(H5Tget_size(model.element.valueType().id()));
    const std::int64_t itemBytes = std::accumulate(shape.begin() + picked, shape.end(), valueBytes, std::multiplies());
    shape[0] = std::ssize(model.rows);
    if (picked == 2) {
        shape[1] = std::ssize(model.columns);
    }
    const auto rowBytesOf = [&](const std::vector<std::int64_t>& of) { return itemBytes * (picked == 2 ? of[1] : 1); };
    const std::int64_t rowBytes = rowBytesOf(shape);
    std::int64_t widest = rowBytes + 1;
    for (const Piece& piece : pieces) {
        widest = std::max(widest, rowBytesOf(piece.element.shape()));
    }
    // A slab thinner than a chunk would unpack that chunk again and again.
    const std::int64_t thin = gatherSlabBytes / widest + 1;
    const std::int64_t slab = std::clamp(model.element.chunkShape()[0], thin, 8 * thin);

    ArrayWriter array = parent.arrayLike(key, model.element, shape);
    for (std::int64_t first = 0; first < shape[0] && rowBytes > 0; first += slab) {
        const std::int64_t end = std::min(first + slab, shape[0]);
        std::vector<char> bytes((end - first) * rowBytes);
        std::deque<StoredRows> reads;
        for (const Piece& piece : pieces) {
            const auto take = [&](std::span<const LineMove> run) {
                progress.throwIfCancelled();
                const int top = run.front().from;
                const StoredRows& stored = reads.emplace_back(piece.element, top, run.back().from + 1 - top);
                for (const LineMove& move : run) {
                    const char* from = stored.data() + (move.from - top) * rowBytesOf(piece.element.shape());
                    char* to = bytes.data() + move.to * rowBytes;
                    if (picked == 1) {
                        std::memcpy(to, from, itemBytes);
                    }
                    for (std::int64_t column = 0; column < std::ssize(piece.columns); ++column) {
                        if (piece.columns[column] >= 0) {
                            std::memcpy(to + column * itemBytes, from + piece.columns[column] * itemBytes, itemBytes);
                        }
                    }
                }
                if (!stored.holdsPointers()) {
                    reads.pop_back();
                }
            };
            forEachRun(piece.rows, first, end, slab, [](int row) { return row; }, take);
        }
        array.append(end - first, bytes.data());
    }
}

void gatherSparse(const ElementWriter& parent, const std::string& key, const std::vector<Piece>& pieces,
                  const Progress& progress) {
    const bool byRows = sparseLayout(pieces.front().element) == "csr";
    std::vector<SparseLines> sources;
    std::int64_t mostEntries = 0;
    for (const Piece& piece : pieces) {
        mostEntries += sources.emplace_back(piece, byRows).offsets.back();
    }
    const SparseLines& model = sources.front();
    const auto lineCount = static_cast<int>(model.lines.size());
    const auto length = static_cast<int>(model.length);
    const ElementWriter matrix =
        byRows ? parent.sparseGroup(key, lineCount, length) : parent.sparseGroup(key, length, lineCount, "csc_matrix");
    const std::size_t valueBytes = H5Tget_size(model.values.valueType().id());
    ArrayWriter values = matrix.growingArray("data", model.values.valueType().id(), mostEntries);
    ArrayWriter indices = matrix.growingArray("indices", H5T_NATIVE_INT32, mostEntries);
    constexpr std::int64_t slabEntries = gatherSlabBytes / 16;
    std::vector<std::int64_t> offsets{0};
    for (std::int64_t first = 0, end = 0; first < lineCount; first = end) {
        for (std::int64_t entries = 0; end < lineCount && entries < slabEntries; ++end) {
            for (const SparseLines& source : sources) {
                entries += source.entriesIn(end);
            }
        }
        SparseSlab slab;
        slab.lines.resize(end - first);
        for (const SparseLines& source : sources) {
            forEachRun(
                source.lines, first, end, 2 * slabEntries, [&](int line) { return source.offsets[line]; },
                [&](std::span<const LineMove> run) {
                    progress.throwIfCancelled();
                    slab.add(source, run, valueBytes);
                });
        }
        std::vector<std::int32_t> places;
        std::vector<char> bytes(slab.values.size());
        for (auto& line : slab.lines) {
            if (!std::ranges::is_sorted(line)) {
                std::ranges::sort(line);
            }
            for (const auto& [place, value] : line) {
                std::memcpy(&bytes[places.size() * valueBytes], &slab.values[value * valueBytes], valueBytes);
                places.push_back(place);
            }
            offsets.push_back(offsets.back() + std::ssize(line));
        }
        values.append(std::ssize(places), bytes.data());
        indices.append(std::ssize(places), places.data());
    }
    matrix.sparseOffsets(offsets);
}

} // namespace veloscope
