#pragma once

#include "core/io/counts/sample.h"

namespace veloscope {

/// The fewest counts that a barcode needs to be kept, given each barcode's total; 0 if these look like cells already.
double barcodeThreshold(std::vector<double> totals, const ImportOptions& options);

/// What becomes of barcodes without any count where there is no threshold.
enum class EmptyBarcodes : std::uint8_t { Keep, Drop };

/// Takes the barcodes under the threshold out of the sample's layers and notes that in it. Returns the rows that
/// are left, for the caller to pick their names and columns.
std::vector<int> dropDroplets(Sample& sample, const ImportOptions& options, EmptyBarcodes empty);

} // namespace veloscope
