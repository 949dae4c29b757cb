// Few points are all compared with each other. Many are first parted by k-means, and each is compared with the
// members of the parts nearest to it: as many parts as a few exact searches show to be needed. If that would be too
// many, neighbours' neighbours make up for the rest. Every point's answer is worked out on its own, so threads
// change nothing.

#include "core/preprocess/neighbours.h"

#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/preprocess/aligned_rows.h"
#include "core/preprocess/kernels.h"
#include "core/preprocess/kmeans.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>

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

void offer(std::span<Candidate> best, Candidate entry) {
    if (entry >= best.back()) {
        return;
    }
    std::size_t place = best.size() - 1;
    for (; place > 0 && best[place - 1] > entry; --place) {
        best[place] = best[place - 1];
    }
    best[place] = entry;
}

/// Points in the layout that distancesToTile() reads, part after part.
class TiledParts {
public:
    TiledParts(const Matrix<float>& points, const std::vector<std::vector<int>>& parts, const Progress& progress) {
        for (const std::vector<int>& part : parts) {
            members_.insert(members_.end(), part.begin(), part.end());
            members_.resize((members_.size() + tilePoints - 1) / tilePoints * tilePoints, -1);
            firstTile_.push_back(static_cast<int>(members_.size() / tilePoints));
        }
        tiles_ = AlignedRows<float>(tileCount(), points.columns() * tilePoints);
        for (int place = 0; place < std::ssize(members_); ++place) {
            progress.throwIfCancelled();
            const auto tile = tiles_.row(place / tilePoints);
            for (int axis = 0; axis < points.columns(); ++axis) {
                tile[axis * tilePoints + place % tilePoints] =
                    members_[place] < 0 ? std::numeric_limits<float>::infinity() : points(members_[place], axis);
            }
        }
    }

    [[nodiscard]] int tileCount() const { return firstTile_.back(); }

    void searchTile(int tile, std::span<const float> query, int excluded, std::span<Candidate> best) const {
        std::array<float, tilePoints> squared;
        std::uint64_t within = distancesToTile(query, tiles_.row(tile).data(), squaredOf(best.back()), squared.data());
        for (; within != 0; within &= within - 1) {
            const int place = std::countr_zero(within);
            const int member = members_[static_cast<std::size_t>(tile) * tilePoints + place];
            if (member >= 0 && member != excluded) {
                offer(best, candidate(squared[place], member));
            }
        }
    }

    void searchPart(int part, std::span<const float> query, int excluded, std::span<Candidate> best) const {
        // Only a heap of identical points makes a part this large, and any of them will do.
        const int last = std::min(firstTile_[part + 1], firstTile_[part] + 256);
        for (int tile = firstTile_[part]; tile < last; ++tile) {
            searchTile(tile, query, excluded, best);
        }
    }

private:
    std::vector<int> members_; ///< -1 fills a part's last tile
    std::vector<int> firstTile_{0};
    AlignedRows<float> tiles_;
};

struct Search {
    const Matrix<float>& points;
    const Matrix<float>& queries;
    int k = 0;
    bool excludeSelf = false;
    bool isWhole = false; ///< not a step of a larger search, so its progress is worth reporting
};

Matrix<Candidate> searchExactly(const Search& search, const Progress& progress) {
    // Shuffled, since points sorted along a path would each displace the one before. The order changes no result.
    const TiledParts tiles(search.points, {Random(0).permutation(search.points.rows())}, progress);
    Matrix<Candidate> best(search.queries.rows(), search.k, noCandidate);
    const Progress silent;
    reportingFor(search.isWhole ? progress : silent, searching, best.rows(), 256, [&](int begin, int end) {
        constexpr int together = 32; // their lists and one tile share the first-level cache
        for (int first = begin; first < end; first += together) {
            for (int tile = 0; tile < tiles.tileCount(); ++tile) {
                progress.throwIfCancelled();
                for (int query = first; query < std::min(first + together, end); ++query) {
                    tiles.searchTile(tile, search.queries.row(query), search.excludeSelf ? query : -1, best.row(query));
                }
            }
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
    const TiledParts parts(search.points, pointGroups, progress);
    for (const std::vector<int>& group : queryGroups) {
        order.insert(order.end(), group.begin(), group.end());
    }
    Matrix<Candidate> best(search.queries.rows(), search.k, noCandidate);
    reportingFor(progress, searching, best.rows(), 512, [&](int begin, int end) {
        const auto visit = [&](int part, int query) {
            parts.searchPart(part, search.queries.row(query), search.excludeSelf ? query : -1, best.row(query));
        };
        // A query's own part comes first, to set a tight bound. The others are read once for all their visitors.
        std::vector<std::vector<int>> visitors(centres.rows());
        const auto queries = std::span(order).subspan(begin, end - begin);
        for (const int query : queries) {
            visit(indexOf(nearParts(query, 0)), query);
            for (const Candidate part : nearParts.row(query).subspan(1)) {
                visitors[indexOf(part)].push_back(query);
            }
        }
        for (int part = 0; part < centres.rows(); ++part) {
            for (const int query : visitors[part]) {
                visit(part, query);
            }
        }
        for (const int query : queries) {
            if (best.row(query).back() == noCandidate) { // its parts held fewer than k points
                std::ranges::fill(best.row(query), noCandidate);
                for (int tile = 0; tile < parts.tileCount() && best.row(query).back() == noCandidate; ++tile) {
                    parts.searchTile(tile, search.queries.row(query), search.excludeSelf ? query : -1, best.row(query));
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
        std::vector<bool> seen(best.rows());
        std::vector<int> met;
        for (const int point : std::span(order).subspan(begin, end - begin)) {
            met.assign(1, point);
            std::ranges::transform(best.row(point), std::back_inserter(met), indexOf);
            const std::size_t firstNew = met.size();
            for (const int other : met) {
                seen[other] = true;
            }
            for (const int neighbour : known.row(point)) {
                for (const int other : known.row(neighbour)) {
                    if (!seen[other]) {
                        seen[other] = true;
                        met.push_back(other);
                    }
                }
            }
            for (const int other : std::span(met).subspan(firstNew)) {
                offer(best.row(point), candidate(squaredDistance(points.row(point), points.row(other)), other));
            }
            for (const int other : met) {
                seen[other] = false;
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
