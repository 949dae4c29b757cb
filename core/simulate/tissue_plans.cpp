#include "core/simulate/tissue.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace veloscope {
namespace {

/// Twenty fates, from common to rare, and three types at rest. A population's name continues its parent's.
TissuePlan atlasPlan() {
    using enum Population::Kind;
    const std::vector<std::string> names{"A",   "A1",  "A1a", "A1b", "A1c", "A2",  "A2a", "A2b", "A3", "B",   "B1",
                                         "B1a", "B1b", "B1c", "B2",  "B2a", "B2b", "B2c", "C",   "C1", "C1a", "C1b",
                                         "C2",  "C2a", "C2b", "C3",  "C3a", "C3b", "D",   "D1",  "D2"};
    TissuePlan plan{.populations = {{"Stem", Moving, 3, 12}}, .changingGenes = 0.14};
    Random random(0);
    for (const std::string& name : names) {
        const auto parent = std::ranges::find(names, name.substr(0, name.size() - 1));
        plan.populations.push_back({name, Moving, random.uniform(1, 3) / static_cast<double>(name.size()),
                                    random.uniform(10, 14),
                                    parent == names.end() ? 0 : 1 + static_cast<int>(parent - names.begin())});
    }
    for (int type = 1; type <= 3; ++type) {
        plan.populations.push_back({fmt::format("Resting {}", type), Resting, 3.0 / type});
    }
    return plan;
}

} // namespace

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
        {"atlas", atlasPlan()},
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
