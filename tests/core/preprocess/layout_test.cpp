#include "core/data/statistics.h"
#include "core/data/vector_math.h"
#include "core/preprocess/annotations.h"
#include "core/preprocess/layout.h"
#include "tests/core/io/scratch.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"

#include <algorithm>
#include <set>

using namespace veloscope;
using namespace veloscope::test;

namespace {

constexpr int islandCount = 4;

/// Cell i lies on island i % islandCount, far from the other islands.
PreparedCells islands(int count, std::vector<Embedding> embeddings = {}) {
    PreparedCells cells;
    cells.components = normalPoints(count, islandCount, 1);
    for (int cell = 0; cell < count; ++cell) {
        cells.components(cell, cell % islandCount) += 20;
    }
    cells.neighbours = nearestNeighbours(cells.components, 10, 0, {});
    Dataset data;
    data.cellNames.resize(count);
    data.embeddings = std::move(embeddings);
    cells.data = std::make_shared<const Dataset>(std::move(data));
    return cells;
}

/// The share of cells whose nearest cell in the layout is from their own island.
double islandPurity(const Matrix<float>& layout) {
    const Neighbours nearest = nearestNeighbours(layout, 1, 0, {});
    double same = 0;
    for (int cell = 0; cell < layout.rows(); ++cell) {
        same += nearest.indices(cell, 0) % islandCount == cell % islandCount ? 1 : 0;
    }
    return same / layout.rows();
}

bool clustersStayOnIslands(const Column& clusters) {
    std::set<std::pair<int, int>> pairs;
    for (int cell = 0; cell < std::ssize(clusters.codes); ++cell) {
        pairs.emplace(clusters.codes[cell], cell % islandCount);
    }
    return pairs.size() == clusters.categories.size();
}

Column twoLabels(std::string name, const std::string& first, const std::string& second) {
    return categoricalColumn(std::move(name), std::vector{first, second, first, second});
}

} // namespace

class LayoutTest : public QObject {
    Q_OBJECT
private slots:
    void islandsStayApartInSpaceAndFillIt() {
        const Matrix<float> places = layOutInSpace(islands(1200), 0, {});
        QCOMPARE(places.columns(), 3);
        QCOMPARE(islandPurity(places), 1.0);
        // An island is round, so the third axis must have been descended like the others.
        std::array<double, 3> spreads{};
        for (int cell = islandCount; cell < places.rows(); ++cell) {
            for (int axis = 0; axis < 3; ++axis) {
                spreads.at(axis) += std::abs(places(cell, axis) - places(cell - islandCount, axis));
            }
        }
        QVERIFY(std::ranges::min(spreads) > 0.6 * std::ranges::max(spreads));
    }

    void someCellsAreClusteredAmongThemselves() {
        const PreparedCells cells = islands(1200);
        CellSet twoIslands = allIndices(1200);
        std::erase_if(twoIslands, [](int cell) { return cell % islandCount > 1; });
        const std::vector<std::int32_t> coarse = clusterCells(cells, twoIslands, 0.02, 0, {});
        for (std::size_t place = 0; place < twoIslands.size(); ++place) {
            QCOMPARE(coarse[place] == coarse[0], twoIslands[place] % islandCount == 0);
        }
        QVERIFY(std::ranges::max(clusterCells(cells, twoIslands, 2, 0, {})) > 3);
        QVERIFY(errorOf([&] { clusterCells(cells, {1, 2}, 1, 0, {}); }).contains("Too few cells"));
    }

    void aForkIsDrawnAsAFork() {
        const PreparedCells cells = prepared(branchingCells(2200, 300));
        const Layout layout = layOutCells(cells, 0, {});
        QVERIFY(!layout.leiden);
        const Matrix<float>& places = layout.umap->coordinates;
        const std::vector<double>& times = findNamed(cells.data->cellColumns, "true_time")->numbers;
        const std::vector<int>& branches = findNamed(cells.data->cellColumns, "true_branch")->codes;
        double fork = 0;
        for (int cell = 0; cell < places.rows(); ++cell) {
            fork = branches[cell] == 0 ? std::max(fork, times[cell]) : fork;
        }
        std::vector<double> alongTree;
        std::vector<double> drawn;
        for (int a = 0, b = 1; b < places.rows(); ++a, ++b) {
            const bool viaFork = branches[a] * branches[b] == 2;
            alongTree.push_back(viaFork ? times[a] + times[b] - 2 * fork : std::abs(times[a] - times[b]));
            drawn.push_back(squaredDistance(places.row(a), places.row(b)));
        }
        VERIFY_BETWEEN(spearman(alongTree, drawn), 0.9, 1);
        QVERIFY(sameOnOneThread([&] { return layOutCells(cells, 0, {}).umap->coordinates; }));
    }

    void islandsStayApartAndBecomeClusters() {
        const PreparedCells cells = islands(400);
        const Layout layout = layOutCells(cells, 0, {});
        QCOMPARE(islandPurity(layout.umap->coordinates), 1.0);
        QCOMPARE(layout.leiden->categories.size(), 4U);
        QVERIFY(clustersStayOnIslands(*layout.leiden));
        QVERIFY(sameOnOneThread([&] { return layOutCells(cells, 0, {}).leiden->codes; }));
    }

    void manyCellsFollowTheirLandmarks() {
        const Layout layout = layOutCells(islands(16000), 0, {});
        VERIFY_BETWEEN(islandPurity(layout.umap->coordinates), 0.99, 1);
        QVERIFY(clustersStayOnIslands(*layout.leiden));
    }

    void identicalCellsGetFinitePlaces() {
        const Layout layout = layOutCells(prepared(selectCells(branchingCells(1, 10), std::vector(40, 0))), 0, {});
        QVERIFY(std::ranges::all_of(layout.umap->coordinates.values(), [](float x) { return std::isfinite(x); }));
    }

    void missingCellsArePlacedAndTheOthersLeft() {
        Embedding partial{"X_umap", normalPoints(200, 2, 2)};
        for (int cell = 0; cell < 200; ++cell) {
            partial.coordinates(cell, 0) += static_cast<float>(100 * (cell % islandCount));
        }
        QVERIFY(!layOutCells(islands(200, {partial}), 0, {}).umap);
        std::fill_n(partial.coordinates.values().begin(), 2 * 50, NAN);
        const Matrix<float> whole = layOutCells(islands(200, {partial}), 0, {}).umap->coordinates;
        for (int cell = 0; cell < 200; ++cell) {
            VERIFY_NEAR(whole(cell, 0), 100 * (cell % islandCount), 5);
            QVERIFY(cell < 50 || std::ranges::equal(whole.row(cell), partial.coordinates.row(cell)));
        }
    }

    void cancellingStopsIt() {
        std::atomic<bool> cancelled = false;
        const Progress progress([&](std::string_view, double) { cancelled = true; }, &cancelled);
        QVERIFY_THROWS_EXCEPTION(Cancelled, layOutCells(islands(200), 0, progress));
    }

    void namedTypesComeBeforeNumberedClustersAndSamplesNever() {
        Dataset data;
        data.cellNames.resize(4);
        data.cellColumns = {twoLabels("orig.ident", "a", "b"), twoLabels("phase", "G1", "S")};
        QVERIFY(clusterColumn(data) == nullptr);
        data.cellColumns.push_back(twoLabels("seurat_clusters", "0", "1"));
        QCOMPARE(clusterColumn(data)->name, "seurat_clusters");
        data.cellColumns.push_back(twoLabels("Cell_Type", "Alpha", "Beta"));
        QCOMPARE(clusterColumn(data)->name, "Cell_Type");
    }

    void umapIsDrawnFirstAndArrowsNever() {
        Dataset data;
        data.embeddings = {{"X_pca", {3, 30}}, {"spatial", {3, 2}}, {"velocity_umap", {3, 2}},
                           {"X_tsne", {3, 2}}, {"X_umap", {3, 2}},  {"X_phate", {3, 2, NAN}}};
        std::vector<std::string> names;
        for (const Embedding* embedding : drawableEmbeddings(data)) {
            names.push_back(embedding->name);
        }
        QCOMPARE(names, (std::vector<std::string>{"X_umap", "X_tsne", "spatial"}));
    }
};

VELOSCOPE_TEST(LayoutTest)
#include "layout_test.moc"
