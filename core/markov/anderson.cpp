#include "core/markov/anderson.h"

#include "core/data/eigen_map.h"
#include "core/data/parallel.h"
#include "core/data/vector_math.h"

#include <Eigen/Cholesky>

#include <algorithm>

namespace veloscope {

void Anderson::mix(std::span<const double> start, std::span<double> result) {
    constexpr int grain = 4096;
    const auto count = static_cast<int>(start.size());
    const int newest = rounds_ % depth;
    if (rounds_ < depth) {
        change_.resize(count);
        shift_.resize(count);
        parallelInvoke([&] { ofChanges_.emplace_back(count); }, [&] { ofResults_.emplace_back(count); });
    }
    const auto kept = static_cast<int>(ofChanges_.size());
    const bool isFirst = rounds_++ == 0;
    Matrix<double> sums(count / grain + 1, 2 * kept);
    parallelFor(count, grain, [&](int begin, int end) {
        const auto piece = [&](std::vector<float>& values) { return std::span(values).subspan(begin, end - begin); };
        float* ofChange = ofChanges_[newest].data();
        float* ofResult = ofResults_[newest].data();
        for (int i = begin; i < end; ++i) {
            const auto change = static_cast<float>(result[i] - start[i]);
            ofChange[i] = change - change_[i];
            ofResult[i] = change + shift_[i];
            change_[i] = change;
        }
        if (isFirst) { // there is no round before it to differ from
            std::ranges::fill(piece(ofChanges_[newest]), 0.0F);
        }
        for (int k = 0; k < kept; ++k) {
            sums(begin / grain, k) = dot(piece(ofChanges_[k]), piece(ofChanges_[newest]));
            sums(begin / grain, kept + k) = dot(piece(ofChanges_[k]), piece(change_));
        }
    });
    const Eigen::VectorXd totals = asEigen(sums).colwise().sum();
    for (int k = 0; k < kept; ++k) {
        products_(k, newest) = products_(newest, k) = totals[k];
    }
    Eigen::MatrixXd normal = asEigen(products_).topLeftCorner(kept, kept);
    normal.diagonal().array() = normal.diagonal().array() * (1 + 1e-5) + 1e-60;
    Eigen::VectorXd weights = normal.llt().solve(totals.tail(kept));
    if (!weights.allFinite()) {
        weights.setZero();
    }
    parallelFor(count, grain, [&](int begin, int end) {
        const auto shift = std::span(shift_).subspan(begin, end - begin);
        std::ranges::fill(shift, 0.0F);
        for (int k = 0; k < kept; ++k) {
            addScaled(shift, static_cast<float>(-weights[k]), std::span(ofResults_[k]).subspan(begin));
        }
        std::transform(shift.begin(), shift.end(), result.begin() + begin, result.begin() + begin, std::plus());
    });
}

} // namespace veloscope
