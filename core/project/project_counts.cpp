// The counts are the largest part of a project. They go to the disk a slab of cells at a time, so that no second copy
// of them has to exist.

#include "core/project/project_counts.h"

#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/set_algebra.h"
#include "core/preprocess/genes.h"
#include "core/preprocess/kernels.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <optional>

namespace veloscope {
namespace {

constexpr std::int64_t entriesPerSlab = 1 << 20;

std::uint64_t hashOfRows(std::uint64_t hash, const Counts& counts) {
    std::vector<std::uint64_t> sums(counts.rows);
    parallelEach(counts.rows, 512, [&](int row) {
        std::uint64_t sum = 0;
        for (auto k = counts.offsets[row]; k < counts.offsets[row + 1]; ++k) {
            const std::uint64_t weight = 2 * static_cast<std::uint64_t>(counts.indices[k]) + 1;
            sum += weight * weight * std::bit_cast<std::uint32_t>(counts.values[k]); // stored zeros add nothing
        }
        sums[row] = sum;
    });
    for (const std::uint64_t sum : sums) {
        hash = Random(hash, sum).bits();
    }
    return hash;
}

std::string hashText(std::uint64_t hash) { return fmt::format("{:016x}", hash); }

std::int64_t entriesInColumns(const Counts& counts, std::span<const int> columns) {
    std::vector<char> kept(counts.columns);
    std::ranges::for_each(columns, [&](int column) { kept[column] = 1; });
    std::atomic<std::int64_t> total = 0;
    parallelFor(counts.rows, 1024, [&](int begin, int end) {
        total += std::accumulate(counts.indices.begin() + counts.offsets[begin],
                                 counts.indices.begin() + counts.offsets[end], std::int64_t{0},
                                 [&](std::int64_t sum, int column) { return sum + kept[column]; });
    });
    return total;
}

/// A sparse matrix that is filled from its first row on.
class SlabWriter {
public:
    SlabWriter(ElementWriter group, std::int64_t entries)
        : group_(std::move(group)), values_(group_.list<float>("data", entries)),
          indices_(group_.list<std::int32_t>("indices", entries)) {}

    void append(const Counts& slab) {
        values_.append(std::ssize(slab.values), slab.values.data());
        indices_.append(std::ssize(slab.indices), slab.indices.data());
        for (int row = 0; row < slab.rows; ++row) {
            offsets_.push_back(offsets_.back() + std::ssize(slab.rowIndices(row)));
        }
    }
    void finish() const { group_.sparseOffsets(offsets_); }

private:
    ElementWriter group_;
    ArrayWriter values_;
    ArrayWriter indices_;
    std::vector<std::int64_t> offsets_{0};
};

/// log(1 + normalised counts), which Scanpy and scVelo expect in X.
std::vector<float> loggedValues(const Counts& slab, std::span<const float> factors) {
    std::vector<float> values = slab.values;
    parallelEach(slab.rows, 256, [&](int row) {
        logNormalise(std::span(values).subspan(slab.offsets[row], slab.rowValues(row).size()), factors[row]);
    });
    return values;
}

/// Returns the fingerprint of the analysed genes' counts. `x` is null, or the group for their logarithms.
std::string writeLayer(const ProjectGroups& groups, const std::string& name, const Counts& all,
                       const std::vector<int>& genes, const ElementWriter* x, const Progress& progress) {
    const std::vector<int> others = without(allIndices(all.columns), genes);
    const std::int64_t entries = entriesInColumns(all, genes);
    SlabWriter analysed(groups.layers.sparseGroup(name, all.rows, static_cast<int>(genes.size())), entries);
    std::optional<SlabWriter> rest;
    if (!others.empty()) {
        rest.emplace(groups.own.slot("input").sparseGroup("other_" + name, all.rows, static_cast<int>(others.size())),
                     all.offsets.back() - entries);
    }
    std::optional<ArrayWriter> logged = x != nullptr ? std::optional(x->list<float>("data", entries)) : std::nullopt;
    const std::vector<float> factors = logged ? sizeFactors(all) : std::vector<float>();
    std::uint64_t hash = 0;
    for (int cell = 0; cell < all.rows;) {
        progress.report("writing counts", static_cast<double>(cell) / all.rows);
        std::vector<int> cells;
        for (const auto limit = all.offsets[cell] + entriesPerSlab; cell < all.rows && all.offsets[cell] < limit;) {
            cells.push_back(cell++);
        }
        const Counts slab = selectEntries(all, cells, genes);
        analysed.append(slab);
        hash = hashOfRows(hash, slab);
        if (logged) {
            logged->append(std::ssize(slab.values),
                           loggedValues(slab, std::span(factors).subspan(cells.front())).data());
        }
        if (rest) {
            rest->append(selectEntries(all, cells, others));
        }
    }
    analysed.finish();
    if (rest) {
        rest->finish();
    }
    return hashText(hash);
}

} // namespace

void writeProjectCounts(const ProjectGroups& groups, const Analysis& analysis, bool withX, const Progress& progress) {
    const Dataset& data = analysis.data();
    const std::vector<int>& genes = analysis.cells->genes;
    const ElementWriter fingerprints = groups.own.slot("input").slot("fingerprints");
    std::optional<ElementWriter> x;
    if (withX && analysis.isOfCounts()) {
        x = groups.root.sparseGroup("X", data.cellCount(), static_cast<int>(genes.size()));
    }
    for (const CountLayer& layer : storedCountLayers(analysis.input->hasUnspliced())) {
        const ElementWriter* logged = x && layer.counts == &Dataset::spliced ? &*x : nullptr;
        fingerprints.text(layer.name, writeLayer(groups, layer.name, data.*layer.counts, genes, logged, progress));
    }
    if (x) {
        x->link("indices", "/layers/spliced/indices");
        x->link("indptr", "/layers/spliced/indptr");
    } else if (withX) {
        groups.root.link("X", "/layers/spliced");
    }
}

std::string countsFingerprint(const Counts& counts) { return hashText(hashOfRows(0, counts)); }

} // namespace veloscope
