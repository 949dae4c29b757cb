#include "core/pipeline/settings.h"

#include "core/io/files/text.h"
#include "core/pipeline/option_values.h"
#include "core/pipeline/own_clusters.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <type_traits>

namespace veloscope {
namespace {

struct OptionText {
    std::string_view key;
    std::string_view label;
    std::string_view help;
};

Option namedOption(const OptionText& text, Step step, Option::Kind kind) {
    Option option;
    option.key = text.key;
    option.label = text.label;
    option.help = text.help;
    option.step = step;
    option.kind = kind;
    return option;
}

/// `choices` are in the order of the enumerators.
template <class Member>
Option choiceOption(const OptionText& text, Step step, Member member, const std::vector<std::string_view>& choices) {
    Option option = namedOption(text, step, Option::Kind::Choice);
    option.choices = choices;
    option.get = [=](const Settings& s) { return std::string(choices[static_cast<std::size_t>(member(s))]); };
    option.set = [=](Settings& s, std::string_view value) {
        member(s) = static_cast<std::remove_reference_t<decltype(member(s))>>(parseChoice(value, text.key, choices));
    };
    return option;
}

template <class Member, class Number>
Option numberOption(const OptionText& text, Step step, Member member, Number minimum, Number maximum) {
    Option option = namedOption(text, step, std::is_integral_v<Number> ? Option::Kind::Integer : Option::Kind::Real);
    option.minimum = minimum;
    option.maximum = maximum;
    option.get = [=](const Settings& s) { return fmt::to_string(member(s)); };
    option.set = [=](Settings& s, std::string_view value) {
        member(s) = parseInRange(value, text.key, minimum, maximum);
    };
    return option;
}

template <class Member>
Option textOption(const OptionText& text, Step step, Member member, Option::Kind kind = Option::Kind::Text) {
    Option option = namedOption(text, step, kind);
    option.get = [=](const Settings& s) { return member(s); };
    option.set = [=](Settings& s, std::string_view value) { member(s) = value; };
    return option;
}

/// Apart by commas.
std::vector<std::string> wordsOf(std::string_view text) {
    std::vector<std::string> words;
    while (!text.empty()) {
        const std::string_view word = text.substr(0, text.find_first_of(",;\r\n"));
        text.remove_prefix(std::min(word.size() + 1, text.size()));
        if (!trimmed(word).empty()) {
            words.emplace_back(trimmed(word));
        }
    }
    return words;
}

template <class Member> Option genesOption(const OptionText& text, Step step, Member member) {
    Option option = namedOption(text, step, Option::Kind::Genes);
    option.get = [=](const Settings& s) { return fmt::format("{}", fmt::join(member(s), ", ")); };
    option.set = [=](Settings& s, std::string_view value) { member(s) = wordsOf(value); };
    return option;
}

Option limitsOption(DropletMeasure measure, std::string_view label, std::string_view help) {
    const auto place = static_cast<std::size_t>(measure);
    Option option = namedOption({measureOptions[place], label, help}, Step::Screening, Option::Kind::Range);
    option.get = [place](const Settings& s) { return limitsText(s.screening.limits[place]); };
    option.set = [place](Settings& s, std::string_view value) {
        const std::size_t dots = value.find("..");
        const auto endAt = [](std::string_view text, double open) {
            return trimmed(text).empty() ? open : parseExactly<double>(trimmed(text)).value_or(NAN);
        };
        Limits limits;
        if (dots != std::string_view::npos) {
            limits = {endAt(value.substr(0, dots), limits.low), endAt(value.substr(dots + 2), limits.high)};
        }
        if ((dots == std::string_view::npos && !trimmed(value).empty()) ||
            !(limits.low >= 0 && limits.low < limits.high)) {
            throw Error(
                fmt::format("\"{}\" is no value for {}. Give the lowest and the highest value to keep, as in 5..20, "
                            "or one of them, as in 5.. or ..20.",
                            value, measureOptions[place]));
        }
        s.screening.limits[place] = limits;
    };
    return option;
}

Option dropOption() {
    Option option = namedOption({"drop", "Flagged cells to remove",
                                 "Flagged cells shape no result, but stay on the picture. This sets them aside."},
                                Step::Screening, Option::Kind::Faults);
    option.choices = {"none", "doublet", "damaged", "doublet,damaged"};
    option.get = [choices = option.choices](const Settings& s) {
        return std::string(choices[(s.screening.dropDoublets ? 1 : 0) + (s.screening.dropDamaged ? 2 : 0)]);
    };
    option.set = [](Settings& s, std::string_view value) {
        constexpr std::array<std::string_view, 3> words{"none", faultKeys[1], faultKeys[2]};
        const auto named =
            mapped<int>(wordsOf(value), [&](const std::string& word) { return parseChoice(word, "drop", words); });
        s.screening.dropDoublets = std::ranges::count(named, 1) > 0;
        s.screening.dropDamaged = std::ranges::count(named, 2) > 0;
    };
    return option;
}

Option clustersOption() {
    Option option =
        choiceOption({"clusters", "Clusters",
                      "\"given\" takes the input's labels if it has any. \"new\" finds Leiden clusters, and keeps the "
                      "input's beside them. Choosing either discards edits of the clusters."},
                     Step::Layout, [](auto& settings) -> auto& { return settings.layout.clusters; }, {"given", "new"});
    option.set = [choose = option.set](Settings& s, std::string_view value) {
        choose(s, value);
        s.ownClusters = nullptr;
    };
    return option;
}

} // namespace

// NOLINTNEXTLINE(bugprone-macro-parentheses): a path of members is no expression
#define SETTING(path) [](auto& settings) -> auto& { return settings.path; }

const std::vector<Option>& allOptions() {
    static const std::vector<Option> options{
        choiceOption({"preprocess", "Preprocessing",
                      "\"counts\" filters, normalises and averages over neighbours. \"none\" takes the layers as they "
                      "stand and fits every gene."},
                     Step::Quality, SETTING(preprocess.mode), {"counts", "none"}),
        textOption({"sample-column", "Samples",
                    "The column that says which library each cell is from. Droplets are judged within their sample. "
                    "Empty takes the finest column with a name like sample, batch or orig.ident."},
                   Step::Quality, SETTING(quality.sampleColumn), Option::Kind::CellColumn),
        textOption(
            {"doublet-column", "Doublets from",
             "A column with another tool's doublet calls or scores, such as scDblFinder.class, in place of ours."},
            Step::Quality, SETTING(quality.doubletColumn), Option::Kind::CellColumn),
        textOption({"damage-column", "Damage from",
                    "A column with your own calls or scores of damaged cells, in place of ours."},
                   Step::Quality, SETTING(quality.damageColumn), Option::Kind::CellColumn),
        numberOption(
            {measureOptions[4], "Doublet threshold", "Cells with a higher doublet score are flagged. 1 flags none."},
            Step::Screening, SETTING(screening.doubletThreshold), leastScoreThreshold, 1.0),
        numberOption(
            {measureOptions[5], "Damage threshold", "Cells with a higher damage score are flagged. 1 flags none."},
            Step::Screening, SETTING(screening.damageThreshold), leastScoreThreshold, 1.0),
        dropOption(),
        limitsOption(DropletMeasure::Total, "Total counts",
                     "Cells outside this range, such as 500..20000, are set aside."),
        limitsOption(DropletMeasure::Genes, "Detected genes",
                     "Cells outside this range, such as 200.., are set aside."),
        limitsOption(DropletMeasure::Mitochondrial, "Mitochondrial %",
                     "Cells outside this range, such as ..15, are set aside."),
        limitsOption(DropletMeasure::Unspliced, "Unspliced %",
                     "Cells outside this range, such as 5..50, are set aside."),
        numberOption({"min-spliced", "Spliced counts per cell", "Cells with fewer spliced counts are set aside."},
                     Step::Cells, SETTING(preprocess.minSplicedCounts), 1, 10'000'000),
        numberOption({"min-unspliced", "Unspliced counts per cell", "Cells with fewer unspliced counts are set aside."},
                     Step::Cells, SETTING(preprocess.minUnsplicedCounts), 1, 10'000'000),
        numberOption(
            {"min-shared", "Counts per gene",
             "Genes with fewer counts in cells that have both layers are left out. Raise it to drop noisy genes."},
            Step::Cells, SETTING(preprocess.minSharedCounts), 0, 10'000'000),
        numberOption({"genes", "Genes", "How many of the most variable genes are analysed. More take longer."},
                     Step::Cells, SETTING(preprocess.genes), 1, 500'000),
        genesOption({"exclude-genes", "Leave out",
                     "Genes that take no part in the analysis but can still be viewed: names, or cell-cycle, ribosomal "
                     "or mitochondrial."},
                    Step::Cells, SETTING(preprocess.excludedGenes)),
        numberOption(
            {"components", "Components",
             "Principal components in which neighbours are found. More keep finer differences, and more noise."},
            Step::Cells, SETTING(preprocess.components), 2, 200),
        numberOption(
            {"neighbours", "Neighbours",
             "Counts are averaged over this many similar cells. More remove noise and blur small populations."},
            Step::Cells, SETTING(preprocess.neighbours), 3, 500),
        textOption(
            {"representation", "Neighbours from",
             "A stored representation, such as a batch-corrected X_harmony, to find neighbours in. Empty computes "
             "principal components."},
            Step::Cells, SETTING(preprocess.representation)),
        choiceOption({"umap", "Embedding",
                      "\"given\" draws the input's embedding if it has one. \"new\" computes a UMAP, and keeps the "
                      "input's beside it."},
                     Step::Layout, SETTING(layout.embedding), {"given", "new"}),
        clustersOption(),
        textOption({"batch", "Batch",
                    "A column of libraries or runs whose differences are technical, to be corrected. Not for time "
                    "points or conditions: that removes the biology."},
                   Step::Cells, SETTING(preprocess.batch), Option::Kind::CellColumn),
        numberOption({"seed", "Seed", "Starts every random choice. The same seed gives the same results."}, Step::Cells,
                     SETTING(seed), 0, 2'147'483'647),
        choiceOption({"stage", "Stage",
                      "In the per-gene model, whether genes are being switched on, off, or on and then off. \"auto\" "
                      "decides for each gene."},
                     Step::Fits, SETTING(fit.stage), {"auto", "on", "off", "switch"}),
        choiceOption({"estimator", "Estimator",
                      "\"marginal\" weighs every time that a cell could have. \"projection\" takes the nearest point: "
                      "on noisy data it is biased and its intervals are too narrow."},
                     Step::Fits, SETTING(fit.estimator), {"marginal", "projection"}),
        textOption(
            {"time-column", "Time points",
             "A column with each cell's day or stage. It gives a direction where the counts leave it open, joins "
             "islands that follow each other, and never raises trust."},
            Step::Edits, SETTING(timeColumn), Option::Kind::CellColumn),
        choiceOption({"rescale", "Shared time",
                      "\"auto\" and \"lineage\" take the lineages' clock on counts. The others join the genes' own "
                      "clocks in the per-gene model, by multiplicative or additive rescaling."},
                     Step::Clock, SETTING(rescaling), {"multiplicative", "additive", "auto", "lineage"}),
        numberOption({"hours", "Hours",
                      "How long one turn of the cycle lasts or, without one, the longest lineage. It puts half-lives "
                      "and times in hours. 0 leaves them as shares of that span."},
                     Step::Clock, SETTING(hours), 0.0, 1e6),
        numberOption({"walk-components", "Components",
                      "Dimensions in which the walk moves. More follow finer detail, and more noise."},
                     Step::Field, SETTING(walk.components), 2, 100),
        numberOption(
            {"walk-neighbours", "Neighbours", "How many cells one step can reach. More make the walk smoother."},
            Step::Field, SETTING(walk.neighbours), 3, 500),
        numberOption({"kappa", "Pull of the velocity",
                      "How strongly steps follow the velocity (κ). Lower lets the walk wander more."},
                     Step::Bandwidth, SETTING(walk.kappa), 0.1, 50.0),
        numberOption(
            {"epsilon", "Bandwidth", "The squared length of a step (ε). 0 takes the minimum of the error curve."},
            Step::LatentTime, SETTING(walk.epsilon), 0.0, 1e12),
        numberOption(
            {"step-limit", "Step limit", "Stops counting after this many steps. 0 solves for the exact times."},
            Step::Hitting, SETTING(hitting.stepLimit), 0, 1'000'000),
    };
    return options;
}

#undef SETTING

std::string limitsText(Limits limits) {
    return limits == Limits() ? ""
                              : fmt::format("{}..{}", limits.low > 0 ? fmt::to_string(limits.low) : "",
                                            std::isfinite(limits.high) ? fmt::to_string(limits.high) : "");
}

Settings defaultSettings(const Dataset& data) {
    Settings settings;
    if (data.modelValues) {
        settings.preprocess.mode = Preprocessing::None;
    }
    return settings;
}

Steps changedSteps(const Settings& before, const Settings& after) {
    Steps steps;
    if (before.soundCells != after.soundCells) {
        steps.insert(Step::Screening);
    }
    if (before.ends != after.ends) {
        steps.insert(Step::Ends);
    }
    const auto cellsOfEnds = [](const Settings& settings) {
        return mapped<std::vector<std::string>>(settings.ends.value_or(std::vector<ChosenEnd>()), &ChosenEnd::cells);
    };
    if (before.lineageEdits != after.lineageEdits || cellsOfEnds(before) != cellsOfEnds(after)) {
        steps.insert(Step::Edits); // an end that no line runs through gets a branch
    }
    if (before.ownClusters != after.ownClusters) {
        // Ends are named after their clusters; no stage reads the colours.
        const OwnClusters* a = before.ownClusters.get();
        const OwnClusters* b = after.ownClusters.get();
        const bool sameNames = a != nullptr && b != nullptr && a->labels.categories == b->labels.categories &&
                               a->labels.codes == b->labels.codes;
        steps.insert(sameNames ? Step::Hitting : Step::Fates);
    }
    if (before.roots != after.roots) {
        steps.insert({Step::Direction, Step::LatentTime});
    }
    if (before.timeColumn != after.timeColumn) {
        steps.insert(Step::Clock); // which warns if the model has no use for it
    }
    for (const Option& option : allOptions()) {
        if (option.get(before) != option.get(after)) {
            steps.insert(option.step);
        }
    }
    return steps;
}

} // namespace veloscope
