#include "core/lineage/shape/landmarks.h"

#include "core/data/statistics.h"
#include "core/markov/graph.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

constexpr std::size_t leastMembers = 6;
/// A group's claim to be halved is its variance times this power of its size. At 1, as in k-means, crowded places
/// would take all the landmarks.
constexpr double sizePower = 0.25;
constexpr int cutRounds = 4;
constexpr int settlingRounds = 2;

struct Group {
    CellSet rows;
    Position axis{};
    double claim = 0;
};

Group groupOf(const Matrix<float>& points, CellSet rows) {
    if (rows.size() < 2 * leastMembers) {
        return {std::move(rows)};
    }
    LeadingAxis axis = leadingAxis(points, rows);
    const double claim = axis.variance * std::pow(rows.size(), sizePower);
    return {std::move(rows), std::move(axis.direction), claim};
}

/// Two means along the group's axis, as far as both halves stay large enough. Empty if there is no such cut.
std::array<CellSet, 2> halvesOf(const Matrix<float>& points, const Group& group) {
    const std::size_t count = group.rows.size();
    std::vector<float> squares(count);
    std::vector<float> scores(count);
    measureSteps(points.row(group.rows.front()), viewOf(points), group.rows, squares, group.axis, scores);
    const double total = std::reduce(scores.begin(), scores.end(), 0.0);
    std::optional<double> cut;
    double next = total / static_cast<double>(count);
    for (int round = 0; round < cutRounds; ++round) {
        double sum = 0;
        std::size_t below = 0;
        for (const float score : scores) {
            sum += score < next ? score : 0;
            below += score < next ? 1 : 0;
        }
        if (std::min(below, count - below) >= leastMembers) {
            cut = next;
            next = (sum / static_cast<double>(below) + (total - sum) / static_cast<double>(count - below)) / 2;
        } else if (!cut) {
            next = median(toDoubles(scores));
        }
    }
    std::array<CellSet, 2> halves;
    for (std::size_t k = 0; cut && k < count; ++k) {
        halves[scores[k] < *cut ? 0 : 1].push_back(group.rows[k]);
    }
    return halves;
}

void gather(Landmarks& landmarks, const Matrix<float>& points) {
    std::erase_if(landmarks.members, [](const CellSet& members) { return members.empty(); });
    landmarks.centres = Matrix<float>(static_cast<int>(landmarks.members.size()), points.columns());
    for (int landmark = 0; landmark < landmarks.count(); ++landmark) {
        std::ranges::copy(meanOfRows(points, landmarks.members[landmark]), landmarks.centres.row(landmark).begin());
        for (const int row : landmarks.members[landmark]) {
            landmarks.landmarkOfCell[row] = landmark;
        }
    }
}

/// A round of k-means in which a cell chooses among its neighbours' landmarks.
void settle(Landmarks& landmarks, const CellSample& sample, const CellSet& rows) {
    std::ranges::for_each(landmarks.members, &CellSet::clear);
    std::vector<int> choices;
    std::vector<float> squares(sample.neighbours.columns() + 1);
    for (const int row : rows) {
        choices.assign(1, landmarks.landmarkOfCell[row]);
        for (const int other : sample.neighbours.row(row)) {
            if (const int choice = other < 0 ? -1 : landmarks.landmarkOfCell[other];
                choice >= 0 && std::ranges::find(choices, choice) == choices.end()) {
                choices.push_back(choice);
            }
        }
        const auto own = std::span(squares).first(choices.size());
        measureSteps(sample.averaged.row(row), viewOf(landmarks.centres), choices, own);
        landmarks.members[choices[std::ranges::min_element(own) - own.begin()]].push_back(row);
    }
    gather(landmarks, sample.averaged);
}

} // namespace

float Landmarks::linkShare(int a, int b) const {
    return edges(a, b) / (2 * linkedNeighbours * std::sqrt(static_cast<float>(members[a].size() * members[b].size())));
}

std::vector<CellSet> bisect(const Matrix<float>& points, CellSet rows, int count) {
    std::vector<Group> groups{groupOf(points, std::move(rows))};
    while (std::ssize(groups) < count) {
        Group& widest = *std::ranges::max_element(groups, {}, &Group::claim);
        if (!(widest.claim > 0)) {
            break;
        }
        if (auto [first, second] = halvesOf(points, widest); first.empty()) {
            widest.claim = 0;
        } else {
            widest = groupOf(points, std::move(first));
            groups.push_back(groupOf(points, std::move(second)));
        }
    }
    return mapped<CellSet>(groups, &Group::rows);
}

Landmarks placeLandmarks(const CellSample& sample, const CellSet& rows) {
    Landmarks landmarks{bisect(sample.averaged, rows, sample.landmarks), std::vector(sample.cells.size(), -1), {}, {}};
    gather(landmarks, sample.averaged);
    for (int round = 0; round < settlingRounds; ++round) {
        settle(landmarks, sample, rows);
    }
    landmarks.edges = Matrix<float>(landmarks.count(), landmarks.count());
    for (const int row : rows) {
        const int a = landmarks.landmarkOfCell[row];
        for (const int other : sample.neighbours.row(row)) {
            if (const int b = other < 0 ? -1 : landmarks.landmarkOfCell[other]; b >= 0 && b != a) {
                ++landmarks.edges(a, b);
                ++landmarks.edges(b, a);
            }
        }
    }
    return landmarks;
}

double radiusOf(const Landmarks& landmarks, const Matrix<float>& points) {
    return std::sqrt(median(tabulate<double>(landmarks.count(), [&](int landmark) {
        const CellSet& members = landmarks.members[landmark];
        std::vector<float> squares(members.size());
        measureSteps(landmarks.centres.row(landmark), viewOf(points), members, squares);
        return mean(toDoubles(squares));
    })));
}

std::vector<CellSet> linkedGroups(const Landmarks& landmarks, Matrix<float>& links, std::size_t leastCells) {
    const auto cellsIn = [&](const CellSet& group) {
        return std::transform_reduce(group.begin(), group.end(), std::size_t{0}, std::plus(),
                                     [&](int landmark) { return landmarks.members[landmark].size(); });
    };
    while (true) {
        std::vector<CellSet> groups = connectedComponents(toSparse(links), {});
        std::ranges::stable_sort(groups, std::greater(), cellsIn);
        if (groups.size() == 1 || cellsIn(groups.back()) >= leastCells) {
            return groups;
        }
        std::tuple<float, int, int> nearest{INFINITY, 0, 0};
        for (const CellSet& others : std::span(groups).first(groups.size() - 1)) {
            for (const int a : others) {
                for (const int b : groups.back()) {
                    nearest =
                        std::min(nearest, {squaredDistance(landmarks.centres.row(a), landmarks.centres.row(b)), a, b});
                }
            }
        }
        const auto [distance, a, b] = nearest;
        links(a, b) = links(b, a) = leastLink;
    }
}

} // namespace veloscope
