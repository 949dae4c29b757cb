#include "core/preprocess/kmeans.h"

#include "core/data/vector_math.h"
#include "core/preprocess/neighbours.h"

#include <algorithm>
#include <numeric>

namespace veloscope {

Matrix<float> kMeans(const Matrix<float>& points, Matrix<float> centres, int rounds, const Progress& progress) {
    for (int round = 0; round < rounds; ++round) {
        std::vector<std::vector<int>> groups(centres.rows());
        for (int point = 0; const int centre : nearestRows(centres, points, progress)) {
            groups[centre].push_back(point++);
        }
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
    while (std::ssize(chosen) < count) {
        for (int point = 0; point < points.rows(); ++point) {
            squared[point] =
                std::min<double>(squared[point], squaredDistance(points.row(point), points.row(chosen.back())));
        }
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
