#pragma once

#include "core/data/matrix.h"
#include "core/lineage/graph/skeleton.h"

#include <array>

namespace veloscope {

/// Smooth functions on a skeleton: a cubic spline on each segment, continuous at the joints.
class Spline {
public:
    /// A segment gets one piece for about `binsPerPiece` of its bins; none if `included` is given and leaves it out.
    Spline(std::vector<Segment> segments, double binsPerPiece, std::span<const char> included = {});

    /// The four coefficients that make the function at one place.
    struct Support {
        std::array<int, 4> indices{};
        std::array<double, 4> values{};
        std::array<double, 4> slopes{}; ///< per unit of length
    };

    /// A term (Σ factor · coefficient)² of the roughness.
    struct Bend {
        std::array<int, 4> indices{};
        std::array<double, 4> factors{};
    };

    [[nodiscard]] int size() const { return size_; }
    [[nodiscard]] Support at(Place place) const;
    /// They vanish on straight lines, also through a joint of just two ends.
    [[nodiscard]] std::vector<Bend> bends() const;

    /// The matrix, coefficients × places, that turns values into their least-squares fit. `stiffness` is the weight of
    /// a bend, in the units of `weights`.
    [[nodiscard]] Matrix<float> fitter(std::span<const Place> places, std::span<const float> weights,
                                       double stiffness) const;
    /// The coefficients that fit each column of `values`, which has a row for each place.
    [[nodiscard]] Matrix<float> fit(std::span<const Place> places, const Matrix<float>& values, double stiffness) const;
    /// A row for each place.
    [[nodiscard]] Matrix<float> values(const Matrix<float>& coefficients, std::span<const Place> places) const;
    [[nodiscard]] Matrix<float> slopes(const Matrix<float>& coefficients, std::span<const Place> places) const;

private:
    [[nodiscard]] int piecesOf(int segment) const { return static_cast<int>(indices_[segment].size()) - 3; }
    [[nodiscard]] Matrix<float> solve(std::span<const Place> places, std::span<const float> weights, double stiffness,
                                      const Matrix<double>& rightSides) const;
    [[nodiscard]] Matrix<float> combine(const Matrix<float>& coefficients, std::span<const Place> places,
                                        std::array<double, 4> Support::* factors) const;

    std::vector<Segment> segments_;
    std::vector<std::vector<int>> indices_; ///< of each segment's coefficients
    int size_ = 0;
};

} // namespace veloscope
