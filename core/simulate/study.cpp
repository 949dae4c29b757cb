#include "core/simulate/study.h"

#include "core/paper/genes/curve.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

constexpr int animalsPerGroup = 4;

void appendRows(Counts& layer, const Counts& more) {
    for (int row = 0; row < more.rows; ++row) {
        layer.indices.insert(layer.indices.end(), more.rowIndices(row).begin(), more.rowIndices(row).end());
        layer.values.insert(layer.values.end(), more.rowValues(row).begin(), more.rowValues(row).end());
        layer.endRow();
    }
}

/// The libraries have the same columns, with the same categories.
void appendLibrary(Dataset& study, Dataset library) {
    if (study.cellColumns.empty()) {
        study = std::move(library);
        return;
    }
    appendRows(study.spliced, library.spliced);
    appendRows(study.unspliced, library.unspliced);
    for (std::size_t k = 0; k < study.cellColumns.size(); ++k) {
        Column& column = study.cellColumns[k];
        const Column& more = library.cellColumns[k];
        column.numbers.insert(column.numbers.end(), more.numbers.begin(), more.numbers.end());
        column.codes.insert(column.codes.end(), more.codes.begin(), more.codes.end());
    }
}

double drawFactor(Random& random, double spread) { return std::exp(spread * random.normal()); }

Individual drawIndividual(Random& random, int genes, const LibraryEffects& spreads, Abundance depth) {
    Individual individual{random.bits()};
    for (int gene = 0; gene < genes; ++gene) {
        const double both = drawFactor(random, spreads.geneSpread);
        individual.genes.push_back({1, both * depth.unspliced * drawFactor(random, spreads.layerSpread),
                                    both * depth.spliced * drawFactor(random, spreads.layerSpread)});
    }
    return individual;
}

} // namespace

Dataset simulateLibraries(const TissuePlan& plan, const LibraryEffects& effects, const SimulationOptions& options,
                          const Progress& progress) {
    Random random(options.seed, ~0ULL);
    Dataset study;
    std::vector<std::int32_t> samples;
    for (const int library : {0, 1}) {
        SimulationOptions own = options;
        own.cells = (options.cells + 1 - library) / 2;
        TissuePlan ownPlan = plan;
        if (library == 1 && effects.lacking >= 0) {
            ownPlan.populations[effects.lacking].share = 0;
        }
        const Abundance depth = library == 0 ? Abundance{1.5, 1.5} : Abundance{0.35, 0.5};
        const Individual individual = drawIndividual(random, options.genes, effects, depth);
        appendLibrary(study, simulateTissue(ownPlan, own, progress, individual).data);
        samples.resize(study.spliced.rows, library);
    }
    study.cellColumns.push_back(categoricalColumn("sample", {"library 1", "library 2"}, std::move(samples)));
    return study;
}

Dataset simulateKnockOut(const KnockOutEffects& effects, const SimulationOptions& options, const Progress& progress) {
    Random random(options.seed, ~0ULL);
    Random sampling(options.seed, ~0ULL - animalsPerGroup);
    const std::vector<std::string> groups{"control", "knock-out"};
    std::vector<double> changes(options.genes, 1);
    for (int gene = 0; gene < options.genes; gene += 20) {
        changes[gene] = effects.halfLife;
    }
    Dataset study;
    std::vector<std::string> names;
    std::vector<std::int32_t> samples;
    std::vector<std::int32_t> conditions;
    for (int animal = 0; animal < 2 * animalsPerGroup; ++animal) {
        const int group = animal / animalsPerGroup;
        if (effects.paired) {
            random = Random(options.seed, ~0ULL - animal % animalsPerGroup);
        }
        const auto ofSample = [&](double spread) { return effects.paired ? drawFactor(sampling, spread / 2) : 1; };
        TissuePlan plan = tissuePlan("smooth-fork", 0);
        const double odds = std::exp((group - 0.5) * effects.logOdds) * drawFactor(random, 0.4) * ofSample(0.4);
        plan.populations[0].share *= std::exp(group * effects.delay) * drawFactor(random, 0.2) * ofSample(0.2);
        plan.populations[1].share *= 2 * odds / (1 + odds);
        plan.populations[2].share *= 2 / (1 + odds);
        const double pace = drawFactor(random, 0.05);
        for (Population& population : plan.populations) {
            population.hours *= pace;
        }
        const double depth = drawFactor(random, 0.2);
        Individual individual =
            drawIndividual(random, options.genes, {0.08, 0.05}, {depth * drawFactor(random, 0.1), depth});
        for (int gene = 0; gene < options.genes; ++gene) {
            individual.genes[gene].halfLife =
                (group == 1 ? changes[gene] : 1) * drawFactor(random, 0.08) * ofSample(0.08);
            const double level = ofSample(0.08);
            individual.genes[gene].unspliced *= level * ofSample(0.05);
            individual.genes[gene].spliced *= level * ofSample(0.05);
        }
        individual.seed += effects.paired ? group : 0;
        const int left = 2 * animalsPerGroup - animal;
        SimulationOptions own = options;
        own.cells =
            static_cast<int>((options.cells - study.spliced.rows) * (left > 1 ? random.uniform(0.7, 1.3) / left : 1));
        appendLibrary(study, simulateTissue(plan, own, progress, individual).data);
        names.push_back(fmt::format("{} {}", groups[group], animal % animalsPerGroup + 1));
        samples.resize(study.spliced.rows, animal);
        conditions.resize(study.spliced.rows, group);
    }
    study.cellColumns.push_back(categoricalColumn("sample", std::move(names), samples));
    if (effects.paired) {
        std::ranges::transform(samples, samples.begin(), [](int sample) { return sample % animalsPerGroup; });
        study.cellColumns.push_back(categoricalColumn("animal", {"1", "2", "3", "4"}, std::move(samples)));
    }
    study.cellColumns.push_back(categoricalColumn("condition", groups, std::move(conditions)));
    study.geneColumns.push_back(realColumn("true_half_life_change", std::move(changes)));
    return study;
}

} // namespace veloscope
