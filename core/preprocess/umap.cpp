// The descent differs from the reference in two ways, which let it use vector lanes and threads and still give one
// answer. A cell moves only itself, and sees the others where the last round left them. And all cells take equally
// many steps, each toward neighbours drawn by weight; that scales a cell's pulls and pushes alike, so it leaves
// their balance as it is.

#include "core/preprocess/umap.h"

#include "core/data/parallel.h"
#include "core/data/prefetch.h"
#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"
#include "core/preprocess/kernels.h"
#include "core/preprocess/pca.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

constexpr std::string_view layingOut = "laying out cells";
constexpr int stepsPerRound = 4;
constexpr int partnersPerCell = 64;
constexpr int partnersPerRound = stepsPerRound * pullsPerStep;

struct Schedule {
    int rounds = 0;
    float learningRate = 1; ///< at first; it falls to 0
    /// The share of the rounds over which repulsion grows to full strength. While it is weak, the cells find
    /// their order along a path without tearing it.
    float warmUp = 0;
};

/// Each cell's neighbours, repeated in proportion to their weights. A row holds `layoutLanes` cells, interleaved.
/// Cells are numbered by their slots in `order`.
Matrix<std::int32_t> drawPartners(const Sparse<float>& graph, std::span<const int> order, std::uint64_t seed,
                                  const Progress& progress) {
    const std::vector<int> slotOf = invertedPlaces(order, order.size());
    Matrix<std::int32_t> partners((graph.rows + layoutLanes - 1) / layoutLanes, partnersPerCell * layoutLanes);
    parallelFor(graph.rows, 64 * layoutLanes, progress, [&](int begin, int end) {
        for (int slot = begin; slot < end; ++slot) {
            const int cell = order[slot];
            const int upcoming = order[std::min(slot + 2, end - 1)];
            prefetch(graph.rowIndices(upcoming));
            prefetch(graph.rowValues(upcoming));
            Random random(seed, cell);
            const auto weights = graph.rowValues(cell);
            const double spacing = std::accumulate(weights.begin(), weights.end(), 0.0) / partnersPerCell;
            double ahead = spacing * random.uniform();
            std::size_t edge = 0;
            for (int draw = 0; draw < partnersPerCell; ++draw, ahead += spacing) {
                while (edge + 1 < weights.size() && ahead >= weights[edge]) {
                    ahead -= weights[edge++];
                }
                const int turn = draw * 27 % partnersPerCell; // spreads one neighbour's repeats over the rounds
                partners(slot / layoutLanes, turn * layoutLanes + slot % layoutLanes) =
                    weights.empty() ? slot : slotOf[graph.rowIndices(cell)[edge]];
            }
        }
    });
    return partners;
}

/// The cells lie in memory in the given order.
Matrix<float> descend(const Sparse<float>& graph, const Matrix<float>& start, std::span<const int> order,
                      const Schedule& schedule, std::uint64_t seed, const Progress& progress) {
    const int cells = graph.rows;
    const int dimensions = start.columns();
    const Matrix<std::int32_t> partners = drawPartners(graph, order, seed, progress);
    Matrix<float> places(dimensions, partners.rows() * layoutLanes); // all x, then all y, then any z
    Random random(seed);
    for (int cell = 0; cell < cells; ++cell) {
        for (int axis = 0; axis < dimensions; ++axis) {
            // Cells on the same spot would have no direction to part in.
            places(axis, cell) = start(order[cell], axis) + static_cast<float>(random.uniform(-0.01, 0.01));
        }
    }
    const int strangerCount = std::min(cells, 8192);
    Matrix<float> strangers(dimensions, strangerCount + layoutLanes);
    const auto zOf = [&](Matrix<float>& axes, int cell) { return dimensions > 2 ? &axes(2, cell) : nullptr; };
    Matrix<float> before;
    for (int r = 0; r < schedule.rounds; ++r) {
        const float done = static_cast<float>(r) / static_cast<float>(schedule.rounds);
        progress.report(layingOut, done);
        before = places;
        for (int i = 0; i < strangers.columns(); ++i) {
            const int cell = random.below(cells);
            for (int axis = 0; axis < dimensions; ++axis) {
                strangers(axis, i) = before(axis, cell);
            }
        }
        const LayoutRound round{.x = &before(0, 0),
                                .y = &before(1, 0),
                                .z = zOf(before, 0),
                                .strangerX = &strangers(0, 0),
                                .strangerY = &strangers(1, 0),
                                .strangerZ = zOf(strangers, 0),
                                .steps = stepsPerRound,
                                .learningRate = schedule.learningRate * (1 - done),
                                .repulsion =
                                    done < schedule.warmUp ? std::lerp(0.1F, 1.0F, done / schedule.warmUp) : 1};
        const std::uint64_t roundSeed = random.bits();
        const int firstTurn = r * partnersPerRound % partnersPerCell;
        parallelFor(partners.rows(), 128, [&](int begin, int end) {
            Random draws(roundSeed, begin);
            std::array<std::int32_t, std::size_t{stepsPerRound} * pushesPerStep> firstStrangers{};
            for (int group = begin; group < end; ++group) {
                for (std::int32_t& first : firstStrangers) {
                    first = draws.below(strangerCount);
                }
                moveCells(round, &partners(group, firstTurn * layoutLanes), firstStrangers.data(),
                          &places(0, group * layoutLanes), &places(1, group * layoutLanes),
                          zOf(places, group * layoutLanes));
            }
        });
    }
    Matrix<float> layout(cells, dimensions);
    for (int cell = 0; cell < cells; ++cell) {
        for (int axis = 0; axis < dimensions; ++axis) {
            layout(order[cell], axis) = places(axis, cell);
        }
    }
    return layout;
}

/// The first principal axes of the points after they have diffused over the graph. Diffusion keeps what varies slowly
/// along the graph, as a spectral start does, and islands keep their places relative to each other.
Matrix<float> diffusedStart(const Sparse<float>& graph, const Matrix<float>& points, int dimensions, std::uint64_t seed,
                            const Progress& progress) {
    Matrix<float> current = principalComponents(points, vectorWidth, seed, {});
    Matrix<float> next = current;
    Sparse<float> walk = graph;
    const std::vector<double> degrees = rowSums(graph);
    for (int cell = 0; cell < walk.rows; ++cell) {
        for (auto k = walk.offsets[cell]; k < walk.offsets[cell + 1]; ++k) {
            walk.values[k] /= static_cast<float>(degrees[cell]);
        }
    }
    // In a small graph a long walk would mix all cells.
    for (int step = 0; step < std::min(40, graph.rows / 50); ++step) {
        progress.report(layingOut, 0);
        parallelEach(walk.rows, 1024, [&](int cell) {
            weightedRowSum(viewOf(current), walk.rowIndices(cell), walk.rowValues(cell), next.row(cell));
        });
        std::swap(current, next);
    }
    const Matrix<float> axes = principalComponents(current, dimensions, seed, {});
    const float spread = std::sqrt(dot(axes.values(), axes.values()) / static_cast<float>(axes.rows()));
    constexpr float startRadius = 7; // about that of a finished layout
    Matrix<float> start(axes.rows(), dimensions);
    for (int cell = 0; cell < axes.rows() && spread > 0; ++cell) {
        for (int axis = 0; axis < axes.columns(); ++axis) {
            start(cell, axis) = startRadius * axes(cell, axis) / spread;
        }
    }
    return start;
}

} // namespace

Matrix<float> umapLayout(const Sparse<float>& graph, const Matrix<float>& points, int dimensions, std::uint64_t seed,
                         const Progress& progress) {
    return descend(graph, diffusedStart(graph, points, dimensions, seed, progress), allIndices(graph.rows),
                   {.rounds = 600, .learningRate = 1, .warmUp = 0.4F}, seed, progress);
}

Matrix<float> refineUmapLayout(const Sparse<float>& graph, const Matrix<float>& start, std::uint64_t seed,
                               const Progress& progress) {
    // Along the first axis, so that a cell's partners are close by in memory too.
    const std::vector<int> order = lowestFirst(columnOf(start, 0));
    return descend(graph, start, order, {.rounds = 80, .learningRate = 0.4F}, seed, progress);
}

} // namespace veloscope
