// Few points are all compared with each other. Many are first parted by k-means, and each is compared with the
// members of the parts nearest to it: as many parts as a few exact searches show to be needed. If that would be too
// many, neighbours' neighbours make up for the rest. Every point's answer is worked out on its own, so threads
// change nothing.

#include "core/preprocess/neighbours.h"

#include "core/data/parallel.h"
#include "core/data/prefetch.h"
#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"
#include "core/preprocess/aligned_rows.h"
#include "core/preprocess/kernels.h"
#include "core/preprocess/kmeans.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>
#include <utility>

namespace veloscope {
namespace {

constexpr std::string_view searching = "finding neighbours";
constexpr int pointsPerPart = 256;
constexpr int mostSearchedParts = 40;
constexpr double wantedRecall = 0.95;

/// A squared distance in the high half and an index in the low half, which sort as neighbours should.
using Candidate = std::uint64_t;
constexpr Candidate noCandidate = 0x7f800000'ffffffffULL; // infinitely far

Candidate candidate(float squared, int index) {
    return (Candidate{std::bit_cast<std::uint32_t>(squared)} << 32U) | static_cast<std::uint32_t>(index);
}
int indexOf(Candidate entry) { return static_cast<int>(entry & 0xffffffffU); }
float squaredOf(Candidate entry) { return std::bit_cast<float>(static_cast<std::uint32_t>(entry >> 32U)); }

inline void offer(std::span<Candidate> best, Candidate entry) {
    if (entry >= best.back()) {
        return;
    }
    std::size_t place = best.size() - 1;
    for (; place > 0 && best[place - 1] > entry; --place) {
        best[place] = best[place - 1];
    }
    best[place] = entry;
}

struct Search {
    const Matrix<float>& points;
    const Matrix<float>& queries;
    int k = 0;
    bool excludeSelf = false;
    bool isWhole = false; ///< not a step of a larger search, so its progress is worth reporting
};

/// Points in the layout that screenTile() reads, part after part. As |q − p|² = |q|² − 2(q·p − |p|²/2), products
/// rule most of them out for half the work of distances. They round badly, so those that pass are measured again.
class TiledParts {
public:
    TiledParts(const Search& search, const std::vector<std::vector<int>>& parts, const Progress& progress)
        : search_(search), leniency_(1 - 2.4e-7F * static_cast<float>(search.points.columns() + 4)) {
        for (const std::vector<int>& part : parts) {
            members_.insert(members_.end(), part.begin(), part.end());
            members_.resize((members_.size() + tilePoints - 1) / tilePoints * tilePoints, -1);
            firstTile_.push_back(static_cast<int>(members_.size() / tilePoints));
        }
        const int dimensions = search.points.columns();
        tiles_ = AlignedRows<float>(tileCount(), (dimensions + 1) * tilePoints);
        rows_ = Matrix<float>(static_cast<int>(members_.size()), dimensions);
        parallelEach(rows_.rows(), 64 * tilePoints, progress, [&](int place) {
            const auto row = rows_.row(place);
            const auto column = tiles_.row(place / tilePoints).subspan(place % tilePoints);
            for (int axis = 0; axis < dimensions; ++axis) {
                column[axis * tilePoints] = row[axis] = members_[place] < 0 ? 0 : search.points(members_[place], axis);
            }
            column[dimensions * tilePoints] = members_[place] < 0 ? -INFINITY : -leniency_ * dot(row, row) / 2;
        });
    }

    [[nodiscard]] int tileCount() const { return firstTile_.back(); }

    /// Offers the points of the tiles from `first` to before `last` to each of the queries.
    void searchTiles(int first, int last, std::span<const int> queries, Matrix<Candidate>& best) const {
        TileScreen screen{.dimensions = rows_.columns()};
        for (; !queries.empty(); queries = queries.subspan(std::min<std::size_t>(tileQueries, queries.size()))) {
            const int count = std::min(tileQueries, static_cast<int>(queries.size()));
            std::array<float, tileQueries> norms{};
            for (int lane = 0; lane < tileQueries; ++lane) {
                const int query = queries[std::min(lane, count - 1)];
                screen.queries[lane] = search_.queries.row(query).data();
                norms[lane] = leniency_ * dot(search_.queries.row(query), search_.queries.row(query));
                screen.limits[lane] = (norms[lane] - squaredOf(best.row(query).back())) / 2;
            }
            for (const int query : queries.subspan(count).first(std::min<std::size_t>(count, queries.size() - count))) {
                prefetch(search_.queries.row(query));
                prefetch<Candidate>(best.row(query));
            }
            for (int tile = first; tile < last; ++tile) {
                screenTile(tiles_.row(tile).data(), screen);
                for (int lane = 0; lane < count; ++lane) {
                    const auto own = best.row(queries[lane]);
                    for (std::uint64_t passed = screen.passed[lane]; passed != 0; passed &= passed - 1) {
                        if (const int slot = std::countr_zero(passed);
                            screen.scores[lane][slot] >= screen.limits[lane]) {
                            measure(queries[lane], tile * tilePoints + slot, own);
                            screen.limits[lane] = (norms[lane] - squaredOf(own.back())) / 2;
                        }
                    }
                }
            }
        }
    }

    void searchPart(int part, std::span<const int> queries, Matrix<Candidate>& best) const {
        // Only a heap of identical points makes a part this large, and any of them will do.
        searchTiles(firstTile_[part], std::min(firstTile_[part + 1], firstTile_[part] + 256), queries, best);
    }

private:
    void measure(int query, int place, std::span<Candidate> best) const {
        if (const int member = members_[place]; member >= 0 && !(search_.excludeSelf && member == query)) {
            offer(best, candidate(squaredDistance(search_.queries.row(query), rows_.row(place)), member));
        }
    }

    const Search& search_;
    float leniency_;           ///< of the norms, so that rounding rules out no neighbour
    std::vector<int> members_; ///< -1 fills a part's last tile
    std::vector<int> firstTile_{0};
    Matrix<float> rows_; ///< the members' coordinates
    AlignedRows<float> tiles_;
};

Matrix<Candidate> searchExactly(const Search& search, const Progress& progress) {
    // Shuffled, since points sorted along a path would each displace the one before. The order changes no result.
    const TiledParts tiles(search, {Random(0).permutation(search.points.rows())}, progress);
    Matrix<Candidate> best(search.queries.rows(), search.k, noCandidate);
    const Progress silent;
    reportingFor(search.isWhole ? progress : silent, searching, best.rows(), 128, [&](int begin, int end) {
        std::vector<int> queries(end - begin);
        std::iota(queries.begin(), queries.end(), begin);
        constexpr int together = 16; // tiles that stay in the cache for all those queries
        for (int first = 0; first < tiles.tileCount(); first += together) {
            progress.throwIfCancelled();
            tiles.searchTiles(first, std::min(first + together, tiles.tileCount()), queries, best);
        }
    });
    return best;
}

/// The rows that have each centre as their nearest.
std::vector<std::vector<int>> groupByNearest(const Matrix<Candidate>& nearest, int centres) {
    std::vector<std::vector<int>> groups(centres);
    for (int row = 0; row < nearest.rows(); ++row) {
        groups[indexOf(nearest(row, 0))].push_back(row);
    }
    return groups;
}

/// A few rounds of k-means on a sample.
Matrix<float> partCentres(const Matrix<float>& points, std::uint64_t seed, const Progress& progress) {
    Random random(seed);
    const int count = std::min(points.rows() / pointsPerPart, static_cast<int>(4 * std::sqrt(points.rows())));
    const Matrix<float> sample = selectRows(points, random.sample(points.rows(), 48 * count));
    return kMeans(sample, selectRows(sample, random.sample(sample.rows(), count)), 4, progress);
}

/// How many of a query's nearest parts hold `wantedRecall` of its neighbours, judged on a sample of queries.
int partsNeeded(const Search& search, const Matrix<float>& centres, std::uint64_t seed, const Progress& progress) {
    const Matrix<float> queries = selectRows(search.queries, Random(seed, 1).sample(search.queries.rows(), 256));
    // Among its own kind a query finds itself first.
    const int own = search.excludeSelf ? 1 : 0;
    const Matrix<Candidate> truth = searchExactly({search.points, queries, search.k + own}, progress);
    const Matrix<Candidate> nearParts =
        searchExactly({centres, queries, std::min(centres.rows(), mostSearchedParts)}, progress);
    std::vector<int> neighbours;
    for (int query = 0; query < queries.rows(); ++query) {
        std::ranges::transform(truth.row(query).subspan(own), std::back_inserter(neighbours), indexOf);
    }
    const Matrix<Candidate> homes = searchExactly({centres, selectRows(search.points, neighbours), 1}, progress);
    std::vector<double> depths;
    for (int i = 0; i < homes.rows(); ++i) {
        const auto parts = nearParts.row(i / (truth.columns() - own));
        depths.push_back(static_cast<double>(std::ranges::find(parts, indexOf(homes(i, 0)), indexOf) - parts.begin()));
    }
    return 1 + static_cast<int>(std::ceil(quantile(std::move(depths), wantedRecall)));
}

/// `order` receives the queries, part after part.
Matrix<Candidate> searchNearestParts(const Search& search, const Matrix<float>& centres, int probes,
                                     std::vector<int>& order, const Progress& progress) {
    const Matrix<Candidate> nearParts = searchExactly({centres, search.queries, probes}, progress);
    const auto queryGroups = groupByNearest(nearParts, centres.rows());
    const auto pointGroups = search.excludeSelf
                                 ? queryGroups
                                 : groupByNearest(searchExactly({centres, search.points, 1}, progress), centres.rows());
    const TiledParts parts(search, pointGroups, progress);
    for (const std::vector<int>& group : queryGroups) {
        order.insert(order.end(), group.begin(), group.end());
    }
    Matrix<Candidate> best(search.queries.rows(), search.k, noCandidate);
    reportingFor(progress, searching, best.rows(), 1024, [&](int begin, int end) {
        const auto queries = std::span(order).subspan(begin, end - begin);
        // The nearest parts come first, to set a tight bound. Each is read once for all its visitors.
        std::vector<std::vector<int>> visitors(centres.rows());
        for (int first = 0, last = 1; first < probes; first = std::exchange(last, std::min(8 * last, probes))) {
            for (const int query : queries) {
                for (const Candidate part : nearParts.row(query).subspan(first, last - first)) {
                    visitors[indexOf(part)].push_back(query);
                }
            }
            for (int part = 0; part < centres.rows(); ++part) {
                if (!visitors[part].empty()) {
                    parts.searchPart(part, visitors[part], best);
                    visitors[part].clear();
                }
            }
        }
        for (const int& query : queries) {
            if (best.row(query).back() == noCandidate) { // its parts held fewer than k points
                std::ranges::fill(best.row(query), noCandidate);
                for (int tile = 0; tile < parts.tileCount() && best.row(query).back() == noCandidate; ++tile) {
                    parts.searchTiles(tile, tile + 1, {&query, 1}, best);
                }
            }
        }
    });
    return best;
}

/// Offers each point the nearest neighbours of its nearest neighbours.
void tryNeighboursOfNeighbours(const Matrix<float>& points, const std::vector<int>& order, Matrix<Candidate>& best,
                               const Progress& progress) {
    const int reach = std::min(best.columns(), 30);
    Matrix<std::int32_t> known(best.rows(), reach);
    for (int point = 0; point < best.rows(); ++point) {
        std::ranges::transform(best.row(point).first(reach), known.row(point).begin(), indexOf);
    }
    reportingFor(progress, "refining neighbours", best.rows(), 2048, [&](int begin, int end) {
        std::vector<char> seen(best.rows());
        std::vector<int> met(1 + best.columns() + reach * reach);
        std::vector<float> squared(met.size());
        for (const int point : std::span(order).subspan(begin, end - begin)) {
            for (const int neighbour : known.row(point)) {
                prefetch<std::int32_t>(known.row(neighbour));
            }
            met[0] = point;
            std::ranges::transform(best.row(point), met.begin() + 1, indexOf);
            const std::size_t firstNew = 1 + best.columns();
            std::size_t count = firstNew;
            for (const int other : std::span(met).first(count)) {
                seen[other] = 1;
            }
            for (const int neighbour : known.row(point)) {
                for (const int other : known.row(neighbour)) {
                    met[count] = other;
                    count += 1 - std::exchange(seen[other], 1);
                }
            }
            const auto fresh = std::span(met).subspan(firstNew, count - firstNew);
            measureSteps(points.row(point), viewOf(points), fresh, squared);
            for (std::size_t k = 0; k < fresh.size(); ++k) {
                offer(best.row(point), candidate(squared[k], fresh[k]));
            }
            for (const int other : std::span(met).first(count)) {
                seen[other] = 0;
            }
        }
    });
}

Neighbours runSearch(const Search& search, std::uint64_t seed, const Progress& progress) {
    Neighbours result{{search.queries.rows(), search.k}, {search.queries.rows(), search.k}};
    if (result.indices.empty()) {
        return result;
    }
    progress.report(searching, 0);
    Matrix<Candidate> best;
    const double pairs = static_cast<double>(search.points.rows()) * search.queries.rows();
    if (pairs <= static_cast<double>(exactSearchLimit) * exactSearchLimit || search.points.rows() < 8 * pointsPerPart) {
        best = searchExactly(search, progress);
    } else {
        const Matrix<float> centres = partCentres(search.points, seed, progress);
        const int needed = partsNeeded(search, centres, seed, progress);
        std::vector<int> order;
        best = searchNearestParts(search, centres, std::min(needed, centres.rows()), order, progress);
        if (search.excludeSelf && needed > mostSearchedParts) {
            tryNeighboursOfNeighbours(search.points, order, best, progress);
        }
    }
    std::ranges::transform(best.values(), result.indices.values().begin(), indexOf);
    std::ranges::transform(best.values(), result.distances.values().begin(),
                           [](Candidate entry) { return std::sqrt(squaredOf(entry)); });
    return result;
}

} // namespace

Neighbours nearestNeighbours(const Matrix<float>& points, int k, std::uint64_t seed, const Progress& progress) {
    return runSearch({points, points, std::max(0, std::min(k, points.rows() - 1)), true, true}, seed, progress);
}

std::vector<int> nearestRows(const Matrix<float>& points, const Matrix<float>& queries, const Progress& progress) {
    const Matrix<Candidate> nearest = searchExactly({points, queries, 1}, progress);
    std::vector<int> rows(queries.rows());
    std::ranges::transform(nearest.values(), rows.begin(), indexOf);
    return rows;
}

Neighbours nearestAmong(const Matrix<float>& points, const Matrix<float>& queries, int k, std::uint64_t seed,
                        const Progress& progress) {
    return runSearch({points, queries, std::min(k, points.rows()), false, true}, seed, progress);
}

} // namespace veloscope
