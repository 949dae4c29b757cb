// Prints `check<TAB>value<TAB>target` for simulated tissues.
// Usage: lineage_accuracy [rest|shapes|rates|fates]...

#include "core/data/statistics.h"
#include "tests/benchmarks/accuracy_row.h"
#include "tests/support/lineage_scores.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

using namespace veloscope;
using namespace veloscope::test;

namespace {

constexpr std::array<std::uint64_t, 3> seeds{21, 22, 23};

/// The range over the seeds of each of several scores.
class Ranges {
public:
    void add(const std::string& check, double value, std::string_view target = {}) {
        const auto found = std::ranges::find(rows_, check, &Row::check);
        (found != rows_.end() ? *found : rows_.emplace_back(Row{check, target, {}})).values.push_back(value);
    }

    void print(std::string_view name) const {
        for (const Row& each : rows_) {
            const auto [low, high] = std::ranges::minmax(each.values);
            row(fmt::format("{}: {}", name, each.check),
                low == high ? fmt::format("{:.3g}", low) : fmt::format("{:.3g} to {:.3g}", low, high), each.target);
        }
    }

private:
    struct Row {
        std::string check;
        std::string_view target;
        std::vector<double> values;
    };
    std::vector<Row> rows_;
};

void restRows() {
    std::array<int, 3> verdicts{};
    for (int set = 0; set < 100; ++set) {
        constexpr std::array sizes{300, 600, 1000, 2000, 3000};
        const SimulationOptions options{set % 25 == 24 ? 20'000 : sizes[set % 5], 300 * (1 + set % 4),
                                        static_cast<std::uint64_t>(100 + set / 3 + set)};
        ++verdicts[static_cast<int>(
            lineagesOf(simulateExample(set % 3 == 0 ? "continuum" : "resting", options, {})).lineages->overallTrust())];
    }
    row("100 sets at rest: none, weak, good", fmt::format("{}", fmt::join(verdicts, ", ")), ">= 95 none, 0 good");
}

void shapeRows() {
    for (const std::string_view example : {"smooth-line", "smooth-fork", "join", "cycle", "cycle-exit", "tissue"}) {
        Ranges ranges;
        for (const std::uint64_t seed : seeds) {
            const Analysis analysis = wholeAnalysis(simulateExample(example, {.seed = seed}, {}));
            const bool cycle = example.starts_with("cycle");
            if (example == "tissue") {
                ranges.add("resting cells without trust",
                           1 - std::max(trustedShare(analysis, "Resting"), trustedShare(analysis, "Continuum")),
                           ">= 0.95");
                ranges.add("the less trusted lineage's cells with some",
                           std::min(trustedShare(analysis, "Large"), trustedShare(analysis, "Small")), ">= 0.9");
            } else {
                ranges.add("cells with good evidence", analysis.lineages->shareWith(TrustLevel::Good));
                ranges.add(cycle ? "phase agreement" : "order",
                           cycle ? phaseAgreement(analysis)
                                 : spearman(analysis.latent->times, trueColumn(analysis, "true_time").numbers),
                           cycle ? ">= 0.9" : ">= 0.98");
            }
            ranges.add("cycles", cycleCount(*analysis.lineages), cycle ? "1" : "0");
            ranges.add("ends", static_cast<double>(analysis.fates->ends.size()));
        }
        ranges.print(example);
    }
}

void rateRows() {
    for (const std::string_view example :
         {"smooth-line", "smooth-fork", "cycle", "piled", "accelerating", "fading", "two-lineages"}) {
        Ranges ranges;
        for (const std::uint64_t seed : seeds) {
            const RateScores scores = rateScores(example, {3000, 1500, seed});
            ranges.add("half-lives held", scores.halfLives, "0.90 to 0.98");
            ranges.add("steady ratios held", scores.steadyRatios, "0.90 to 0.98");
            ranges.add("curves held", scores.bands, "0.90 to 0.98");
            if (example != "cycle" && example != "two-lineages") {
                ranges.add("curves from one layer held", oneLayerBandCoverage(example, {3000, 1500, seed}),
                           "0.90 to 0.98");
            }
            ranges.add("genes with hi/lo under 4", scores.narrow, ">= 150");
            ranges.add("their Pearson with the truth", scores.pearson, ">= 0.9");
            ranges.add("Pearson of the clock", scores.clock, ">= 0.98");
        }
        ranges.print(example);
    }
}

void fateRows() {
    Ranges ranges;
    for (const std::uint64_t seed : seeds) {
        const Analysis analysis = wholeAnalysis(simulateExample("four-fates", {.seed = seed}, {}));
        const FateScores scores = fateScores(analysis);
        ranges.add("ends", static_cast<double>(analysis.fates->ends.size()), "4");
        ranges.add("worst gap between the roots' chances and the shares", scores.worstShare, "<= 0.06");
        ranges.add("late cells that give their own fate the most", scores.ownFate, ">= 0.98");
        ranges.add("flux on true steps", scores.trueFlux, ">= 0.9");
    }
    ranges.print("four-fates");
}

} // namespace

int main(int argc, char** argv) try {
    const std::map<std::string_view, void (*)()> parts{
        {"rest", restRows}, {"shapes", shapeRows}, {"rates", rateRows}, {"fates", fateRows}};
    for (const char* name : std::span(argv, argc).subspan(1)) {
        parts.at(name)();
    }
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
