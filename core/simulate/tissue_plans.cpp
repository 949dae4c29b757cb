#include "core/simulate/tissue.h"

#include <fmt/core.h>

#include <map>

namespace veloscope {

TissuePlan tissuePlan(std::string_view example, std::uint64_t seed) {
    using enum Population::Kind;
    if (example == "resting") {
        Random random(seed, 0);
        TissuePlan plan;
        for (int type = 0; type < 2 + static_cast<int>(seed % 4); ++type) {
            plan.populations.push_back({fmt::format("Type {}", type + 1), Resting, random.uniform(0.3, 1)});
        }
        return plan;
    }
    const std::map<std::string_view, TissuePlan> plans{
        {"smooth-line", {{{"Lineage"}}}},
        {"smooth-fork", {{{"Trunk", Moving, 0.4, 12}, {"A", Moving, 0.3, 14, 0}, {"B", Moving, 0.3, 14, 0}}}},
        {"four-fates",
         {{{"Trunk", Moving, 0.6, 12},
           {"A", Moving, 0.45, 16, 0},
           {"B", Moving, 0.35, 16, 0},
           {"C", Moving, 0.15, 16, 0},
           {"D", Moving, 0.05, 16, 0}}}},
        {"join", {{{"Origin A", Moving, 0.3, 14}, {"Origin B", Moving, 0.3, 14, -1, 0}, {"Fate", Moving, 0.4, 12, 0}}}},
        {"cycle", {{{"Cycle", Cycling}}}},
        {"cycle-exit", {{{"Cycle", Cycling, 0.6}, {"Exit", Moving, 0.4, 20, 0}}}},
        {"piled", {{{"Lineage"}}, Transcription::Ramps, true}},
        {"accelerating", {{{"Lineage"}}, Transcription::Accelerating}},
        {"fading", {{{"Lineage"}}, Transcription::Fading}},
        {"two-lineages", {{{"Slow", Moving, 0.55, 28}, {"Fast", Moving, 0.45, 16}}}},
        {"continuum", {{{"Continuum", Continuum}}}},
        {"tissue",
         {{{"Large", Moving, 0.42},
           {"Small", Moving, 0.08, 18},
           {"Resting 1", Resting, 0.22},
           {"Resting 2", Resting, 0.13},
           {"Continuum", Continuum, 0.15}}}},
    };
    const auto found = plans.find(example);
    if (found == plans.end()) {
        throw Error(fmt::format("There is no simulated tissue called \"{}\".", example));
    }
    return found->second;
}

} // namespace veloscope
