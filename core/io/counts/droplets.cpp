#include "core/io/counts/droplets.h"

#include "core/data/sparse_edit.h"
#include "core/io/files/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace veloscope {

double barcodeThreshold(std::vector<double> totals, const ImportOptions& options) {
    if (options.minBarcodeCounts >= 0) {
        return options.minBarcodeCounts;
    }
    constexpr std::size_t fewestDroplets = 5000;
    if (totals.size() < fewestDroplets) {
        return 0;
    }
    const auto ranked = [&](std::size_t rank) {
        std::ranges::nth_element(totals, totals.begin() + static_cast<std::ptrdiff_t>(rank), std::greater());
        return totals[rank];
    };
    // The knee rule of STARsolo and Cell Ranger 2: a tenth of the 99th percentile of 3,000 expected cells.
    const double top = ranked(30);
    // In an unfiltered matrix most barcodes are droplets with a few ambient molecules.
    const double median = ranked(totals.size() / 2);
    return median < 100 && median < top / 100 ? std::ceil(top / 10) : 0;
}

std::vector<int> dropDroplets(Sample& sample, const ImportOptions& options, EmptyBarcodes empty) {
    std::vector<Counts*> layers{&sample.data.spliced, &sample.data.unspliced};
    if (sample.ambiguous && usesAmbiguous(sample, options)) {
        layers.push_back(&*sample.ambiguous);
    }
    std::vector<double> totals(sample.data.spliced.rows);
    for (const Counts* layer : layers) {
        std::ranges::transform(totals, rowSums(*layer), totals.begin(), std::plus());
    }
    const double threshold = options.valuesAsStored ? 0 : barcodeThreshold(totals, options);
    std::vector<int> kept = allIndices(sample.data.spliced.rows);
    // A negative total stays, to be refused by name.
    const auto dropped = static_cast<std::int64_t>(std::erase_if(kept, [&](int row) {
        return totals[row] >= 0 && (totals[row] < threshold || (totals[row] == 0 && empty == EmptyBarcodes::Drop));
    }));
    if (dropped == 0) {
        return kept;
    }
    for (Counts* layer : layers) {
        keepRows(*layer, kept);
    }
    sample.droppedBarcodes += dropped;
    if (threshold > 1) {
        sample.barcodeThreshold = static_cast<int>(std::min(threshold, 1e9));
        sample.data.provenance.push_back(fmt::format("In {}, {} with fewer than {} counts were dropped.", sample.name,
                                                     counted(dropped, "barcode"), withCommas(sample.barcodeThreshold)));
    }
    return kept;
}

} // namespace veloscope
