#pragma once

#include "core/field/field.h"
#include "core/walk/bandwidth.h"

#include <memory>
#include <string>
#include <vector>

namespace veloscope {

struct EndChances;

struct Walk {
    double epsilon = 0;         ///< the one in use
    Sparse<double> transitions; ///< T_fwd: no row is empty, and each sums to 1
    CellSet roots;
    std::vector<double> latentTime; ///< in [0, 1]
    std::vector<std::string> warnings;
    /// What balanceForks() has learnt, which spares findFates() the same work. It is not saved.
    std::shared_ptr<const EndChances> known{};
};

/// How the warning of cells with no path between them begins.
inline constexpr std::string_view islandWarning = "The cells form";

/// Empty `roots` are found from the walk itself.
Walk buildWalk(const PreparedCells& cells, const VelocityField& field, const BandwidthCurve& curve,
               const WalkOptions& options, const CellSet& roots, const Progress& progress);

} // namespace veloscope
