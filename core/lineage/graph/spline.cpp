#include "core/lineage/graph/spline.h"

#include "core/data/eigen_map.h"
#include "core/data/vector_math.h"
#include "core/lineage/graph/normal_equations.h"

#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>
#include <map>

namespace veloscope {
namespace {

/// In pieces. The knots are fourfold at both ends, where the function is then its first or last coefficient.
double knotOf(int index, int pieces) { return std::clamp(index - 3, 0, pieces); }

/// Where a coefficient stands, in pieces: a straight line has coefficients on that line.
double abscissaOf(int index, int pieces) {
    return (knotOf(index + 1, pieces) + knotOf(index + 2, pieces) + knotOf(index + 3, pieces)) / 3;
}

} // namespace

Spline::Spline(std::vector<Segment> segments, double binsPerPiece, std::span<const char> included)
    : segments_(std::move(segments)), indices_(segments_.size()) {
    std::map<int, int> ofJoint;
    const auto jointIndex = [&](int joint) {
        const auto [entry, isNew] = ofJoint.emplace(joint, size_);
        size_ += isNew ? 1 : 0;
        return entry->second;
    };
    for (std::size_t k = 0; k < segments_.size(); ++k) {
        const Segment& segment = segments_[k];
        if (!included.empty() && included[k] == 0) {
            continue;
        }
        const int pieces = std::max(1, static_cast<int>(std::lround(segment.bins / binsPerPiece)));
        std::vector<int>& indices = indices_[k];
        indices.assign(pieces + 3, jointIndex(segment.from));
        if (!segment.isCloud()) {
            std::generate(indices.begin() + 1, indices.end() - 1, [&] { return size_++; });
            indices.back() = jointIndex(segment.to);
        }
    }
}

// Cox and de Boor's recursion.
Spline::Support Spline::at(Place place) const {
    const int pieces = piecesOf(place.segment);
    const double x = static_cast<double>(place.along) * pieces;
    const int piece = std::clamp(static_cast<int>(x), 0, pieces - 1);
    const double length = segments_[place.segment].length;
    Support support;
    support.values = {1, 0, 0, 0};
    for (int degree = 1; degree <= 3; ++degree) {
        std::array<double, 4> next{};
        for (int k = 0; k < degree; ++k) {
            const double left = knotOf(piece + 4 + k - degree, pieces);
            const double right = knotOf(piece + 4 + k, pieces);
            const double share = support.values[k] / (right - left);
            next[k] += (right - x) * share;
            next[k + 1] += (x - left) * share;
            if (degree == 3 && length > 0) {
                support.slopes[k] -= 3 * share * pieces / length;
                support.slopes[k + 1] += 3 * share * pieces / length;
            }
        }
        support.values = next;
    }
    std::copy_n(indices_[place.segment].begin() + piece, 4, support.indices.begin());
    return support;
}

std::vector<Spline::Bend> Spline::bends() const {
    struct End {
        int joint;
        int inner;
        double step; ///< in length, between the two coefficients
    };
    std::vector<Bend> bends;
    std::map<int, std::vector<End>> ends;
    for (int segment = 0; segment < std::ssize(segments_); ++segment) {
        const std::vector<int>& indices = indices_[segment];
        if (indices.empty() || segments_[segment].isCloud()) {
            continue;
        }
        const int pieces = piecesOf(segment);
        for (int k = 1; k < pieces + 2; ++k) {
            const double before = 1 / (abscissaOf(k, pieces) - abscissaOf(k - 1, pieces));
            const double after = 1 / (abscissaOf(k + 1, pieces) - abscissaOf(k, pieces));
            bends.push_back(
                {{indices[k - 1], indices[k], indices[k + 1], indices[k]}, {before, -before - after, after}});
        }
        const double step = std::max(segments_[segment].length, 1e-12) / (3 * pieces);
        ends[indices.front()].push_back({indices.front(), indices[1], step});
        ends[indices.back()].push_back({indices.back(), indices[pieces + 1], step});
    }
    for (const auto& [joint, met] : ends) {
        if (met.size() == 2) {
            const double scale = 6 * std::min(met[0].step, met[1].step);
            const double first = scale / met[0].step;
            const double second = scale / met[1].step;
            bends.push_back({{met[0].inner, joint, met[1].inner, joint}, {first, -first - second, second}});
        }
    }
    return bends;
}

Matrix<float> Spline::solve(std::span<const Place> places, std::span<const float> weights, double stiffness,
                            const Matrix<double>& rightSides) const {
    Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(size_, size_);
    for (std::size_t k = 0; k < places.size(); ++k) {
        const Support support = at(places[k]);
        addOuter(normal, support.indices, support.values, weights.empty() ? 1 : weights[k]);
    }
    for (const Bend& bend : bends()) {
        addOuter(normal, bend.indices, bend.factors, stiffness);
        // A segment without cells then takes the value at its joints.
        addOuter(normal, bend.indices, {1, -1}, 1e-4 * stiffness);
        addOuter(normal, bend.indices, {0, -1, 1}, 1e-4 * stiffness);
    }
    normal.diagonal().array() += 1e-9;
    Matrix<float> result(size_, rightSides.columns());
    asEigen(result) = normal.llt().solve(Eigen::MatrixXd(asEigen(rightSides))).cast<float>();
    return result;
}

Matrix<float> Spline::fitter(std::span<const Place> places, std::span<const float> weights, double stiffness) const {
    Matrix<double> weighted(size_, static_cast<int>(places.size()));
    for (int k = 0; k < weighted.columns(); ++k) {
        const Support support = at(places[k]);
        for (int a = 0; a < 4; ++a) {
            weighted(support.indices[a], k) += weights[k] * support.values[a];
        }
    }
    return solve(places, weights, stiffness, weighted);
}

Matrix<float> Spline::fit(std::span<const Place> places, const Matrix<float>& values, double stiffness) const {
    Matrix<double> sums(size_, values.columns());
    for (int k = 0; k < values.rows(); ++k) {
        const Support support = at(places[k]);
        for (int a = 0; a < 4; ++a) {
            for (int column = 0; column < values.columns(); ++column) {
                sums(support.indices[a], column) += support.values[a] * values(k, column);
            }
        }
    }
    return solve(places, {}, stiffness, sums);
}

Matrix<float> Spline::combine(const Matrix<float>& coefficients, std::span<const Place> places,
                              std::array<double, 4> Support::* factors) const {
    Matrix<float> result(static_cast<int>(places.size()), coefficients.columns());
    for (int k = 0; k < result.rows(); ++k) {
        const Support support = at(places[k]);
        for (int a = 0; a < 4; ++a) {
            addScaled(result.row(k), static_cast<float>((support.*factors)[a]), coefficients.row(support.indices[a]));
        }
    }
    return result;
}

Matrix<float> Spline::values(const Matrix<float>& coefficients, std::span<const Place> places) const {
    return combine(coefficients, places, &Support::values);
}

Matrix<float> Spline::slopes(const Matrix<float>& coefficients, std::span<const Place> places) const {
    return combine(coefficients, places, &Support::slopes);
}

} // namespace veloscope
