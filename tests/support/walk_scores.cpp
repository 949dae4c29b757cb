#include "tests/support/walk_scores.h"

#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/io/import/import.h"
#include "core/simulate/examples.h"
#include "core/walk/arrows.h"
#include "core/walk/suggest.h"

#include <algorithm>
#include <cmath>

namespace veloscope::test {
namespace {

const Column& columnOf(const Dataset& data, std::string_view name) {
    const Column* column = findNamed(data.cellColumns, name);
    if (column == nullptr) {
        throw Error("The score needs the cell column \"" + std::string(name) + "\".");
    }
    return *column;
}

double sharedCells(const CellSet& a, const CellSet& b) {
    return static_cast<double>(std::ranges::count_if(a, [&](int cell) { return std::ranges::binary_search(b, cell); }));
}

/// Over the cells outside the taboo set, the target's own only if `withTarget`.
double conditionalOrder(const Analysis& analysis, const CellSet& target, const CellSet& taboo,
                        std::span<const double> truth, bool withTarget) {
    HittingTimes times = hittingTimes(analysis.walk->transitions, target, taboo, {}, {});
    for (const int cell : withTarget ? CellSet() : target) {
        times.conditionalTime[cell] = NAN;
    }
    return -spearman(times.conditionalTime, truth);
}

} // namespace

Analysis walkAnalysis(Dataset data) {
    Analysis analysis = startAnalysis(std::move(data));
    analysis.layout = std::make_shared<const Layout>();
    return runAnalysis(analysis, {});
}

Analysis walkAnalysis(std::string_view example, int cells, int genes, std::uint64_t seed) {
    return walkAnalysis(simulateExample(example, {cells, genes, seed}, {}));
}

Dataset readCounts(const std::filesystem::path& file) { return importFiles({{file}, {}}, {}, {}).data; }

Dataset withShuffledUnspliced(Dataset data, std::uint64_t seed) {
    data.unspliced = selectRows(data.unspliced, Random(seed, 77).permutation(data.cellCount()));
    return data;
}

Dataset withDealtCounts(Dataset data, std::uint64_t seed) {
    std::vector<double> unsplicedTotals(data.geneCount());
    std::vector<double> totals(data.geneCount());
    const auto add = [](const Counts& layer, int cell, std::vector<double>& sums) {
        for (std::int64_t e = layer.offsets[cell]; e < layer.offsets[cell + 1]; ++e) {
            sums[layer.indices[e]] += layer.values[e];
        }
    };
    for (int cell = 0; cell < data.cellCount(); ++cell) {
        add(data.unspliced, cell, unsplicedTotals);
        add(data.unspliced, cell, totals);
        add(data.spliced, cell, totals);
    }
    Counts unspliced;
    unspliced.columns = data.geneCount();
    Counts spliced = unspliced;
    Random random(seed, 78);
    for (int cell = 0; cell < data.cellCount(); ++cell) {
        std::vector<double> molecules(data.geneCount());
        add(data.unspliced, cell, molecules);
        add(data.spliced, cell, molecules);
        for (int gene = 0; gene < data.geneCount(); ++gene) {
            float dealt = 0;
            for (int molecule = 0; molecule < molecules[gene]; ++molecule) {
                dealt += random.uniform() * totals[gene] < unsplicedTotals[gene] ? 1 : 0;
            }
            if (dealt > 0) {
                unspliced.append(gene, dealt);
            }
            if (dealt < molecules[gene]) {
                spliced.append(gene, static_cast<float>(molecules[gene] - dealt));
            }
        }
        unspliced.endRow();
        spliced.endRow();
    }
    data.unspliced = std::move(unspliced);
    data.spliced = std::move(spliced);
    return data;
}

std::vector<KnownStep> pancreasSteps() {
    return {{"Ductal", "Ngn3 low EP"},   {"Ngn3 low EP", "Ngn3 high EP"}, {"Ngn3 high EP", "Pre-endocrine"},
            {"Pre-endocrine", "Alpha"},  {"Pre-endocrine", "Beta"},       {"Pre-endocrine", "Delta"},
            {"Pre-endocrine", "Epsilon"}};
}

std::vector<double> pancreasStages(const Dataset& data) {
    const std::vector<std::vector<std::string>> stages{
        {"Ductal"}, {"Ngn3 low EP"}, {"Ngn3 high EP"}, {"Pre-endocrine"}, {"Alpha", "Beta", "Delta", "Epsilon"}};
    std::vector<double> values(data.cellCount(), NAN);
    for (std::size_t stage = 0; stage < stages.size(); ++stage) {
        for (const int cell : cellsLabelled(data, "clusters", stages[stage])) {
            values[cell] = static_cast<double>(stage);
        }
    }
    return values;
}

CellSet cellsLabelled(const Dataset& data, std::string_view column, const std::vector<std::string>& labels) {
    const Column& labelled = columnOf(data, column);
    CellSet cells = allIndices(data.cellCount());
    std::erase_if(cells, [&](int cell) { return std::ranges::find(labels, labelled.text(cell)) == labels.end(); });
    return cells;
}

CellSet latest(const CellSet& cells, std::span<const double> values, double share) {
    CellSet chosen = cells;
    std::ranges::stable_sort(chosen, [&](int a, int b) { return values[a] > values[b]; });
    chosen.resize(std::lround(share * static_cast<double>(cells.size())));
    std::ranges::sort(chosen);
    return chosen;
}

double jaccard(const CellSet& a, const CellSet& b) {
    const double shared = sharedCells(a, b);
    return shared / (static_cast<double>(a.size() + b.size()) - shared);
}

double directionScore(const Analysis& analysis, const Matrix<float>& embedding, const std::vector<KnownStep>& steps) {
    const Matrix<float> arrows = embeddingArrows(*analysis.field, *analysis.walk, embedding, {});
    std::vector<double> perStep;
    for (const auto& [from, to] : steps) {
        const CellSet ahead = cellsLabelled(analysis.data(), "clusters", {to});
        std::vector<double> perCell;
        for (const int cell : cellsLabelled(analysis.data(), "clusters", {from})) {
            std::vector<double> cosines;
            for (const int other : analysis.cells->neighbours.indices.row(cell)) {
                if (std::ranges::binary_search(ahead, other)) {
                    const std::vector<double> way{embedding(other, 0) - embedding(cell, 0),
                                                  embedding(other, 1) - embedding(cell, 1)};
                    cosines.push_back(cosine(way, toDoubles(arrows.row(cell))));
                }
            }
            if (!cosines.empty()) {
                perCell.push_back(mean(cosines));
            }
        }
        if (!perCell.empty()) {
            perStep.push_back(mean(perCell));
        }
    }
    return mean(perStep);
}

double pancreasDirection(const Analysis& analysis) {
    const Embedding* umap = findNamed(analysis.data().embeddings, "X_umap");
    if (umap == nullptr) {
        throw Error("The direction score needs the embedding X_umap.");
    }
    return directionScore(analysis, umap->coordinates, pancreasSteps());
}

double orderScore(const Analysis& analysis) {
    const Column* truth = findNamed(analysis.data().cellColumns, "true_time");
    return spearman(analysis.latent->times, truth != nullptr ? truth->numbers : pancreasStages(analysis.data()));
}

double unbranchedFit(const Analysis& analysis) {
    const std::vector<double>& truth = columnOf(analysis.data(), "true_time").numbers;
    const CellSet target = latest(allIndices(analysis.data().cellCount()), truth, 0.1);
    std::vector<double> times = hittingTimes(analysis.walk->transitions, target, {}, {}, {}).exitTime;
    for (const int cell : target) {
        times[cell] = NAN;
    }
    return std::pow(pearson(times, truth), 2);
}

BranchScores forkScores(const Analysis& analysis, const std::string& branch) {
    const Dataset& data = analysis.data();
    const std::vector<double>& truth = columnOf(data, "true_time").numbers;
    const CellSet target = latest(cellsLabelled(data, "true_branch", {branch}), truth, 0.2);
    const CellSet other = cellsLabelled(data, "true_branch", {branch == "A" ? "B" : "A"});
    const CellSet suggested = suggestTaboo(*analysis.walk, analysis.fates->ends, target, {}, {}).cells;
    return {conditionalOrder(analysis, target, other, truth, false),
            conditionalOrder(analysis, target, suggested, truth, false), jaccard(suggested, other),
            1 - sharedCells(suggested, other) / static_cast<double>(suggested.size())};
}

BranchScores pancreasBranchScores(const Analysis& analysis) {
    const Dataset& data = analysis.data();
    const std::vector<double> stages = pancreasStages(data);
    const CellSet target = latest(cellsLabelled(data, "clusters", {"Beta"}), analysis.latent->times, 1.0 / 3);
    const CellSet alpha = cellsLabelled(data, "clusters", {"Alpha"});
    const CellSet onTheWay = cellsLabelled(data, "clusters", {"Ductal", "Ngn3 low EP", "Ngn3 high EP", "Beta"});
    const CellSet others = cellsLabelled(data, "clusters", {"Alpha", "Delta", "Epsilon"});
    const CellSet suggested = suggestTaboo(*analysis.walk, analysis.fates->ends, target, {}, {}).cells;
    return {conditionalOrder(analysis, target, others, stages, true),
            conditionalOrder(analysis, target, suggested, stages, true),
            sharedCells(suggested, alpha) / static_cast<double>(alpha.size()),
            sharedCells(suggested, onTheWay) / static_cast<double>(suggested.size())};
}

} // namespace veloscope::test
