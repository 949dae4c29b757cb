// Batches and comparisons on simulated studies: study_accuracy [STUDY [SEEDS [FIRST SEED]]]; main() names them.
// `study_accuracy time PROJECT` times the correction for a project's samples.

#include "core/contrast/comparison.h"
#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/lineage/rates/rates.h"
#include "core/pipeline/batch_advice.h"
#include "core/pipeline/target_times.h"
#include "core/preprocess/harmony.h"
#include "core/project/project_file.h"
#include "core/simulate/study.h"
#include "tests/benchmarks/accuracy_row.h"

#include <algorithm>
#include <bit>
#include <ctime>
#include <map>

using namespace veloscope;
using test::row;

namespace {

/// Figures by their name, with one value for each seed.
class Tally {
public:
    void add(const std::string& name, double value) { values_[name].push_back(value); }

    void print(std::string_view study) const {
        for (const auto& [name, values] : values_) {
            row(fmt::format("{}: {}", study, name),
                fmt::format("{:.3f} ({:.3f} to {:.3f}; n = {})", mean(values), std::ranges::min(values),
                            std::ranges::max(values), values.size()));
        }
    }

private:
    std::map<std::string, std::vector<double>> values_;
};

Analysis analysed(Dataset data, const std::string& batch) {
    for (int cell = 0; cell < data.spliced.rows; ++cell) {
        data.cellNames.push_back(fmt::format("cell{}", cell));
    }
    for (int gene = 0; gene < data.spliced.columns; ++gene) {
        data.geneNames.push_back(std::to_string(gene));
    }
    Analysis analysis = startAnalysis(std::move(data));
    analysis.settings.preprocess.batch = batch;
    analysis.layout = std::make_shared<const Layout>(); // no figure here needs the UMAP
    return runAnalysis(std::move(analysis), {});
}

const Column& columnOf(const Analysis& analysis, std::string_view name) {
    return *findNamed(analysis.data().cellColumns, name);
}

CellSet cellsLateIn(const Analysis& analysis, std::string_view cluster) {
    CellSet cells = allIndices(analysis.data().cellCount());
    std::erase_if(cells, [&](int cell) { return columnOf(analysis, "clusters").text(cell) != cluster; });
    return cells;
}

void scoreFork(const Analysis& analysis, const std::string& name, Tally& tally) {
    tally.add(name + ", order", spearman(analysis.latent->times, columnOf(analysis, "true_time").numbers));
    tally.add(name + ", two ends", analysis.fates->ends.size() == 2 ? 1 : 0);
    tally.add(name + ", advised to correct", unmixedColumn(analysis).empty() ? 0 : 1);
    double strangers = 0;
    const CellSet late = cellsLateIn(analysis, "B");
    for (const int cell : late) {
        for (const int other : analysis.cells->neighbours.indices.row(cell)) {
            strangers += columnOf(analysis, "true_branch").text(other) != "B" ? 1 : 0;
        }
    }
    tally.add(name + ", neighbours of late B off B",
              strangers / static_cast<double>(late.size()) / analysis.cells->neighbours.indices.columns());
    std::vector<double> fitted;
    std::vector<double> truth;
    for (std::size_t gene = 0; gene < analysis.rates->genes.size(); ++gene) {
        fitted.push_back(std::log(analysis.rates->genes[gene].halfLife.value));
        truth.push_back(
            std::log(findNamed(analysis.data().geneColumns, "true_half_life")->numbers[analysis.cells->genes[gene]]));
    }
    tally.add(name + ", Pearson of log half-life", pearson(fitted, truth));
}

void scoreLibraries(std::uint64_t seed, Tally& tally) {
    const SimulationOptions size{2400, 800, seed};
    const TissuePlan fork = tissuePlan("smooth-fork", 0);
    scoreFork(analysed(simulateLibraries(fork, {}, size, {}), ""), "uncorrected", tally);
    scoreFork(analysed(simulateLibraries(fork, {}, size, {}), "sample"), "corrected", tally);
    scoreFork(analysed(simulateLibraries(fork, {.lacking = 2}, size, {}), "sample"), "one lacks B", tally);
    scoreFork(analysed(simulateLibraries(fork, {0.6, 0.6, 2}, size, {}), "sample"), "one lacks B, twice the effect",
              tally);
    for (const char* still : {"resting", "continuum"}) {
        for (const std::string batch : {"", "sample"}) {
            const Analysis analysis = analysed(simulateLibraries(tissuePlan(still, seed), {}, size, {}), batch);
            tally.add(fmt::format("{}, {}corrected, cells with evidence", still, batch.empty() ? "un" : ""),
                      1 - analysis.lineages->shareWith(TrustLevel::None));
        }
    }
}

/// Whether a z test that takes cells for independent finds a difference in the mean.
bool differsByCells(const Column& groups, const std::function<double(int)>& valueOf) {
    std::array<std::array<double, 3>, 2> sums{};
    for (int cell = 0; cell < std::ssize(groups.codes); ++cell) {
        if (const double value = valueOf(cell); std::isfinite(value)) {
            auto& [count, sum, squares] = sums[groups.codes[cell]];
            count += 1;
            sum += value;
            squares += value * value;
        }
    }
    double difference = 0;
    double variance = 0;
    for (const auto& [count, sum, squares] : sums) {
        difference = sum / count - difference;
        variance += (squares - sum * sum / count) / (count * (count - 1));
    }
    return std::abs(difference) > 1.96 * std::sqrt(variance);
}

void scoreCellTests(const Analysis& analysis, const Column& groups, const HittingTimes& times, Tally& tally) {
    const auto add = [&](const char* name, const std::function<double(int)>& valueOf) {
        tally.add(fmt::format("a test on cells, {}, p < 0.05", name), differsByCells(groups, valueOf) ? 1 : 0);
    };
    const std::vector<std::int32_t>& branches = columnOf(analysis, "true_branch").codes;
    add("fate_share", [&](int cell) -> double { return branches[cell] == 0 ? NAN : branches[cell]; });
    add("progress", [&](int cell) { return analysis.latent->times[cell]; });
    add("hitting_time",
        [&](int cell) { return times.reach[cell] == Reach::Reaches ? times.conditionalTime[cell] : NAN; });
    const MomentBlock genes = analysis.cells->moments->normalised(std::span(analysis.cells->genes).first(50));
    for (int gene = 0; gene < genes.spliced.rows(); ++gene) {
        add("expression", [&](int cell) { return genes.spliced(gene, cell); });
    }
}

void scoreMeasure(const Analysis& analysis, const ComparedMeasure& compared, const KnockOutEffects& effects,
                  Tally& tally) {
    const std::string name(textOf(compared.measure).key);
    const std::vector<double>& changes = findNamed(analysis.data().geneColumns, "true_half_life_change")->numbers;
    double found = 0;
    double wrong = 0;
    for (const GroupDifference& difference : compared.differences) {
        // More cells bound for the target's fate leave fewer of them before the fork.
        const bool real = compared.measure == Measure::FateShare  ? effects.logOdds != 0
                          : compared.measure == Measure::Progress ? effects.delay != 0
                          : compared.measure == Measure::HittingTime
                              ? effects.logOdds != 0 || effects.delay != 0
                              : changes[std::stoi(compared.items[difference.item].item)] != 1;
        const double discovered = difference.qValue <= 0.05 ? 1 : 0;
        found += discovered;
        wrong += real ? 0 : discovered;
        tally.add(name + (real ? ", power" : ", p < 0.05 where nothing differs"), real ? discovered
                                                                                  : difference.pValue < 0.05 ? 1
                                                                                                             : 0);
        if (!real && compared.measure == Measure::Progress) {
            tally.add(name + ", effect where nothing differs, " + compared.items[difference.item].item,
                      difference.effect);
        }
        if (real) {
            tally.add(name + ", true effect as estimated",
                      compared.measure == Measure::FateShare ? std::abs(difference.effect) : difference.effect);
        }
    }
    tally.add(name + ", false discovery rate", wrong / std::max(found, 1.0));
}

void scoreKnockOut(const KnockOutEffects& effects, const std::string& batch, std::uint64_t seed, Tally& tally) {
    Dataset data = simulateKnockOut(effects, {4000, 500, seed}, {});
    // Where nothing differs, eight animals can be halved in seven orthogonal ways.
    const bool alike = effects.logOdds == 0 && effects.halfLife == 1 && effects.delay == 0;
    std::vector<std::string> halvings{"condition"};
    for (const unsigned mask : alike ? std::vector{1U, 2U, 3U, 5U, 6U, 7U} : std::vector<unsigned>()) {
        if (effects.paired && mask < 4) {
            continue; // it would leave an animal's two samples in one group
        }
        std::vector<std::int32_t> codes = findNamed(data.cellColumns, "sample")->codes;
        std::ranges::transform(codes, codes.begin(), [&](unsigned animal) { return std::popcount(animal & mask) % 2; });
        data.cellColumns.push_back(categoricalColumn(halvings.emplace_back(std::to_string(mask)), {"x", "y"}, codes));
    }
    const Analysis analysis = analysed(std::move(data), batch);
    const HittingTimes times = shownTimes(analysis, cellsLateIn(analysis, "A"), {}, nullptr, {}).times;
    for (const std::string& by : halvings) {
        const Comparison comparison = compareGroups(analysis, {by, effects.paired ? "animal" : "sample"}, &times, {});
        tally.add("all measures given", comparison.measures.size() == measureTexts.size() ? 1 : 0);
        for (const ComparedMeasure& compared : comparison.measures) {
            scoreMeasure(analysis, compared, effects, tally);
        }
        if (alike) {
            scoreCellTests(analysis, columnOf(analysis, by), times, tally);
        }
    }
}

void timeCorrection(const Analysis& analysis) {
    const auto secondsOf = [](const std::function<void()>& work) {
        const std::clock_t start = std::clock();
        work();
        return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    };
    const ThreadLimit one(1);
    PreprocessOptions options = analysis.settings.preprocess;
    const auto prepare = [&] { prepareCells(analysis.input, options, 0, {}); };
    const double without = secondsOf(prepare);
    options.batch = "sample";
    row("all that --batch adds", secondsOf(prepare) - without);
    row("Harmony alone",
        secondsOf([&] { harmonise(analysis.cells->components, batchesNamed(analysis.data(), "sample"), 0, {}); }));
}

} // namespace

int main(int argc, char** argv) try {
    const std::vector<std::string> words(argv + 1, argv + argc);
    if (words.size() == 2 && words[0] == "time") {
        timeCorrection(loadProject(words[1], {}).analysis);
        return 0;
    }
    const std::map<std::string, std::pair<int, std::function<void(std::uint64_t, Tally&)>>> studies{
        {"libraries", {4, scoreLibraries}},
        {"null", {20, [](std::uint64_t seed, Tally& tally) { scoreKnockOut({0, 1, 0}, "", seed, tally); }}},
        {"knock-out", {30, [](std::uint64_t seed, Tally& tally) { scoreKnockOut({}, "", seed, tally); }}},
        {"paired-null",
         {20, [](std::uint64_t seed, Tally& tally) { scoreKnockOut({0, 1, 0, true}, "", seed, tally); }}},
        {"paired", {20, [](std::uint64_t seed, Tally& tally) { scoreKnockOut({.paired = true}, "", seed, tally); }}},
        {"delay", {6, [](std::uint64_t seed, Tally& tally) { scoreKnockOut({1.5, 2, 1}, "sample", seed, tally); }}},
    };
    const int first = words.size() > 2 ? std::stoi(words[2]) : 1000;
    for (const auto& [name, study] : studies) {
        Tally tally;
        const int seeds = words.size() > 1 ? std::stoi(words[1]) : study.first;
        for (int seed = 0; seed < seeds && (words.empty() || words[0] == name); ++seed) {
            study.second(first + seed, tally);
        }
        tally.print(name);
    }
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
