#include "core/preprocess/kmeans.h"

#include "core/data/parallel.h"
#include "core/data/vector_math.h"

#include <algorithm>
#include <numeric>

namespace veloscope {

std::vector<std::vector<int>> nearestMembers(const Matrix<float>& points, const Matrix<float>& centres,
                                             const Progress& progress) {
    constexpr int strip = 256;
    std::vector<int> nearest(points.rows());
    parallelFor(points.rows(), strip, progress, [&](int begin, int end) {
        const Matrix<float> products = product(viewOf(centres), viewOf(points).rowRange(begin, end).transposed());
        std::vector<float> best(end - begin, -INFINITY);
        for (int centre = 0; centre < centres.rows(); ++centre) {
            const float half = dot(centres.row(centre), centres.row(centre)) / 2;
            const auto own = products.row(centre);
            for (std::size_t k = 0; k < best.size(); ++k) {
                const int nearer = own[k] - half > best[k] ? 1 : 0; // no branch, so that it is vectorised
                nearest[begin + k] += nearer * (centre - nearest[begin + k]);
                best[k] = std::max(best[k], own[k] - half);
            }
        }
    });
    std::vector<std::vector<int>> groups(centres.rows());
    for (int point = 0; const int centre : nearest) {
        groups[centre].push_back(point++);
    }
    return groups;
}

Matrix<float> kMeans(const Matrix<float>& points, Matrix<float> centres, int rounds, const Progress& progress) {
    for (int round = 0; round < rounds; ++round) {
        const std::vector<std::vector<int>> groups = nearestMembers(points, centres, progress);
        for (int centre = 0; centre < centres.rows(); ++centre) {
            if (!groups[centre].empty()) {
                const std::vector<float> shares(groups[centre].size(), 1.0F / groups[centre].size());
                weightedRowSum(viewOf(points), groups[centre], shares, centres.row(centre));
            }
        }
    }
    return centres;
}

Matrix<float> spreadCentres(const Matrix<float>& points, int count, Random& random) {
    std::vector<int> chosen{random.below(points.rows())};
    std::vector<double> squared(points.rows(), INFINITY);
    std::vector<double> limits(points.rows());
    const std::vector<int> all = allIndices(points.rows());
    std::vector<float> fromLast(points.rows());
    while (std::ssize(chosen) < count) {
        measureSteps(points.row(chosen.back()), viewOf(points), all, fromLast);
        std::ranges::transform(squared, fromLast, squared.begin(), [](double a, double b) { return std::min(a, b); });
        std::partial_sum(squared.begin(), squared.end(), limits.begin());
        if (!(limits.back() > 0)) {
            break;
        }
        const auto drawn = std::upper_bound(limits.begin(), limits.end() - 1, random.uniform() * limits.back());
        chosen.push_back(static_cast<int>(drawn - limits.begin()));
    }
    return selectRows(points, chosen);
}

} // namespace veloscope
