#include "core/pipeline/settings.h"

#include "core/io/files/text.h"
#include "core/pipeline/option_values.h"
#include "core/pipeline/own_clusters.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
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

/// Words apart by commas.
template <class Member> Option genesOption(const OptionText& text, Step step, Member member) {
    Option option = namedOption(text, step, Option::Kind::Genes);
    option.get = [=](const Settings& s) { return fmt::format("{}", fmt::join(member(s), ", ")); };
    option.set = [=](Settings& s, std::string_view value) {
        member(s).clear();
        while (!value.empty()) {
            const std::string_view word = value.substr(0, value.find_first_of(",;\r\n"));
            value.remove_prefix(std::min(word.size() + 1, value.size()));
            if (!trimmed(word).empty()) {
                member(s).emplace_back(trimmed(word));
            }
        }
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
                     Step::Cells, SETTING(preprocess.mode), {"counts", "none"}),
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
        textOption({"time-column", "Time points",
                    "A column with each cell's day or stage. It gives a direction where the counts leave it open, and "
                    "never raises trust."},
                   Step::Direction, SETTING(timeColumn), Option::Kind::CellColumn),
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

Settings defaultSettings(const Dataset& data) {
    Settings settings;
    if (data.modelValues) {
        settings.preprocess.mode = Preprocessing::None;
    }
    return settings;
}

Steps changedSteps(const Settings& before, const Settings& after) {
    Steps steps;
    if (before.ends != after.ends) {
        steps.insert(Step::Ends);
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
