#pragma once

#include "core/data/dataset.h"
#include "core/data/progress.h"

#include <cstdint>
#include <string_view>
#include <vector>

namespace veloscope {

struct Example {
    std::string_view name; ///< for --example and `simulate`
    std::string_view title;
    std::string_view description;
    int cells = 0;
    int genes = 0;
    std::string_view view{}; ///< the one that makes its point, by its name for --figure
    bool tissue = false;     ///< one of the many shapes of tissue.h
};

/// The first is the one to show a newcomer.
const std::vector<Example>& examples();

struct SimulationOptions {
    int cells = 0; ///< 0 takes the example's own number
    int genes = 0;
    std::uint64_t seed = 0;
    double noise = -1; ///< σ of the paper's experiments; below 0 takes the paper's
};

/// The truth is in the cell columns true_time and true_branch, and the gene columns true_alpha, true_beta,
/// true_gamma and true_switch_time, as far as the example has them; tissue.h names more. Throws an Error for an unknown
/// name.
Dataset simulateExample(std::string_view name, const SimulationOptions& options, const Progress& progress);

} // namespace veloscope
