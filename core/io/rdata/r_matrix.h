#pragma once

#include "core/data/matrix.h"
#include "core/io/rdata/r_file.h"

#include <array>
#include <optional>

namespace veloscope {

/// Too large a value becomes infinite, and a count is then refused with its cell and gene.
float narrowed(double value);

/// The rows and columns of a matrix that the file itself holds: a plain one, or Matrix's dgC, dgT, dgR or dge.
std::optional<std::array<std::int64_t, 2>> rMatrixShape(const RValue& matrix);
/// The names of its rows (0) or columns (1), or null.
const RValue& rMatrixNames(const RValue& matrix, int axis);

/// A matrix of genes × cells on its way out of the file. It is never dense in memory.
class RCounts {
public:
    /// Asks the file for a matrix that has an rMatrixShape().
    RCounts(RFile& file, const RValue& matrix);
    RCounts(const RCounts&) = delete;
    RCounts& operator=(const RCounts&) = delete;

    /// Cells × genes. Call it once, after the file's fetch().
    Counts take(const Progress& progress);

private:
    void askForDense(const RValue& values);
    void askForPlaces(const RValue& places, std::vector<std::int32_t>& into);
    void groupByCell();

    RFile& file_;
    Counts counts_;
    bool byGene_ = false;
    std::vector<double> offsets_;
    std::vector<std::int32_t> cellOfEntry_; ///< of triplets
};

} // namespace veloscope
