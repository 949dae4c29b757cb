#include "tests/support/droplets.h"

#include "core/data/sparse_edit.h"
#include "core/data/statistics.h"
#include "tests/support/samples.h"

#include <fmt/ranges.h>

namespace veloscope::test {
namespace {

constexpr int mitochondrialGenes = 10;

float keptOf(float count, double kept, Random& random) {
    float left = 0;
    for (int molecule = 0; molecule < static_cast<int>(count); ++molecule) {
        left += random.uniform() < kept ? 1 : 0;
    }
    return left;
}

float poissonDraw(double mean, Random& random) {
    if (mean > 30) {
        return static_cast<float>(std::max(0.0, std::round(mean + std::sqrt(mean) * random.normal())));
    }
    int count = 0;
    for (double product = random.uniform(); product > std::exp(-mean); product *= random.uniform()) {
        ++count;
    }
    return static_cast<float>(count);
}

void harmCell(Harm harm, int cell, const CellSet& partners, std::array<Matrix<float>, 2>& layers, Random& random) {
    auto& [spliced, unspliced] = layers;
    const int partner = partners[random.below(static_cast<int>(partners.size()))];
    const double left = random.uniform(0.1, 0.4);
    for (int gene = 0; gene < spliced.columns(); ++gene) {
        float& s = spliced(cell, gene);
        float& u = unspliced(cell, gene);
        if (harm == Harm::Doublet) {
            s = keptOf(s + spliced(partner, gene), 0.9, random);
            u = keptOf(u + unspliced(partner, gene), 0.9, random);
        } else if (harm == Harm::Dying) {
            s *= gene < mitochondrialGenes ? 5 : 1;
        } else if (harm == Harm::Fragment) {
            u = keptOf(u, left / 4, random);
        } else {
            s = keptOf(s, harm == Harm::Leak ? left : Random(7, gene).uniform(0, 0.5), random);
        }
    }
}

Dataset datasetOfLayers(const std::array<Matrix<float>, 2>& layers) {
    Dataset data;
    data.cellNames = tabulate<std::string>(layers[0].rows(), [](int cell) { return "cell" + std::to_string(cell); });
    data.geneNames = tabulate<std::string>(layers[0].columns(), [](int gene) { return "gene" + std::to_string(gene); });
    data.spliced = toSparse(layers[0]);
    data.unspliced = toSparse(layers[1]);
    return data;
}

} // namespace

Dataset soundFork(int cells, std::uint64_t seed) {
    Dataset data = simulateExample("smooth-fork", {cells, 400, seed}, {});
    Matrix<float> spliced = denseOf(data.spliced);
    const std::vector<double> totals = rowSums(data.spliced);
    Random random(seed, 1);
    for (int gene = 0; gene < mitochondrialGenes; ++gene) {
        data.geneNames[gene] = "mt-Gene" + std::to_string(gene);
        for (int cell = 0; cell < cells; ++cell) {
            spliced(cell, gene) = poissonDraw(0.005 * totals[cell], random);
        }
    }
    data.spliced = toSparse(spliced);
    data.cellColumns.push_back(realColumn("true_fault", std::vector<double>(cells)));
    return data;
}

Dataset withHarm(Dataset data, Harm harm, double share, std::uint64_t seed) {
    Random random(seed, 2 + static_cast<int>(harm));
    std::vector<double>& faults = std::ranges::find(data.cellColumns, "true_fault", &Column::name)->numbers;
    const CellSet sound = indicesWhere(faults.size(), [&](int cell) { return faults[cell] == 0; });
    const CellSet hit =
        pick(sound, random.sample(static_cast<int>(sound.size()), static_cast<int>(share * data.cellCount())));
    std::ranges::for_each(hit, [&](int cell) { faults[cell] = 1; });
    const CellSet partners = keptIf(sound, [&](int cell) { return faults[cell] == 0; });
    std::array layers{denseOf(data.spliced), denseOf(data.unspliced)};
    for (const int cell : hit) {
        harmCell(harm, cell, partners, layers, random);
    }
    data.spliced = toSparse(layers[0]);
    data.unspliced = toSparse(layers[1]);
    return data;
}

CellSet harmedCells(const Dataset& data) {
    const std::vector<double>& faults = findNamed(data.cellColumns, "true_fault")->numbers;
    return indicesWhere(faults.size(), [&](int cell) { return faults[cell] != 0; });
}

Counts thinnedCounts(Counts layer, double kept, std::uint64_t seed) {
    Random random(seed, 9);
    std::ranges::for_each(layer.values, [&](float& count) { count = keptOf(count, kept, random); });
    dropZeros(layer);
    return layer;
}

Dataset restingInSoup(double share, std::uint64_t seed) {
    constexpr int cells = 1500;
    constexpr int genes = 400;
    Random random(seed, 10);
    Matrix<double> levels(3, genes);
    std::vector<double> introns(genes);
    for (int gene = 0; gene < genes; ++gene) {
        const double level = 30 * std::exp(random.normal());
        introns[gene] = 0.3 * std::exp(0.5 * random.normal());
        for (int type = 0; type < levels.rows(); ++type) {
            levels(type, gene) = level * (random.uniform() < 0.6 ? 1 : 0.03);
        }
    }
    std::array<Matrix<float>, 2> layers{{{cells, genes}, {cells, genes}}};
    for (int cell = 0; cell < cells; ++cell) {
        const double size = std::exp(random.normal());
        const double soup = share / (1 - share) * std::exp(0.7 * random.normal());
        for (int gene = 0; gene < genes; ++gene) {
            const double own = size * levels(cell % levels.rows(), gene);
            layers[0](cell, gene) =
                poissonDraw((own + soup * levels(0, gene)) * std::exp(0.3 * random.normal()), random);
            layers[1](cell, gene) = poissonDraw(
                introns[gene] * (own + soup * levels(0, gene) / 10) * std::exp(0.3 * random.normal()), random);
        }
    }
    return datasetOfLayers(layers);
}

Dataset straightTransition(double share, std::uint64_t seed) {
    constexpr int cells = 2000;
    constexpr int genes = 400;
    Random random(seed, 11);
    const auto levels = tabulate<std::array<double, 2>>(genes, [&](int /*gene*/) {
        const double level = 3 * std::exp(random.normal());
        return std::array{level * (random.uniform() < 0.7 ? 1 : 0.03), level * (random.uniform() < 0.7 ? 1 : 0.03)};
    });
    std::array<Matrix<float>, 2> layers{{{cells, genes}, {cells, genes}}};
    for (int cell = 0; cell < cells; ++cell) {
        const double size = std::exp(0.4 * random.normal());
        const double progress = random.uniform() < share ? random.uniform() : cell % 2;
        for (int gene = 0; gene < genes; ++gene) {
            const double own = size * std::lerp(levels[gene][0], levels[gene][1], progress);
            layers[0](cell, gene) = poissonDraw(own * std::exp(0.3 * random.normal()), random);
            layers[1](cell, gene) = poissonDraw(0.3 * own * std::exp(0.3 * random.normal()), random);
        }
    }
    return datasetOfLayers(layers);
}

Dataset asTwoSamples(const Dataset& first, const Dataset& second) {
    Dataset both;
    both.geneNames = first.geneNames;
    both.spliced.columns = both.unspliced.columns = first.geneCount();
    std::vector<std::string> samples;
    for (const auto& [name, data] : {std::pair("first", &first), {"second", &second}}) {
        for (const std::string& cell : data->cellNames) {
            both.cellNames.push_back(samples.emplace_back(name) + ':' + cell);
        }
        for (const auto layer : {&Dataset::spliced, &Dataset::unspliced}) {
            appendRows(both.*layer, data->*layer, first.cellCount() + second.cellCount(), "Stacking");
        }
    }
    both.cellColumns = {categoricalColumn("sample", samples)};
    return both;
}

std::string warningsOf(const Analysis& analysis) { return fmt::to_string(fmt::join(analysisWarnings(analysis), "\n")); }

double averagePrecision(std::span<const double> scores, const CellSet& truth) {
    std::vector<int> order = lowestFirst(scores);
    std::ranges::reverse(order);
    double found = 0;
    double sum = 0;
    for (double called = 1; const int cell : order) {
        sum += std::ranges::binary_search(truth, cell) ? ++found / called : 0;
        ++called;
    }
    return sum / found;
}

} // namespace veloscope::test
