#pragma once

// Least squares in which each row touches a few coefficients of a spline.

#include <Eigen/Core>
#include <array>
#include <span>

namespace veloscope {

template <std::size_t Count>
void addOuter(Eigen::MatrixXd& matrix, const std::array<int, Count>& indices, const std::array<double, Count>& values,
              double weight) {
    for (std::size_t b = 0; b < Count; ++b) {
        for (std::size_t a = 0; a < Count; ++a) {
            matrix(indices[a], indices[b]) += weight * values[b] * values[a];
        }
    }
}

template <std::size_t Count>
void addTo(Eigen::VectorXd& vector, const std::array<int, Count>& indices, const std::array<double, Count>& values,
           double weight) {
    for (std::size_t a = 0; a < Count; ++a) {
        vector[indices[a]] += weight * values[a];
    }
}

template <std::size_t Count>
double sumOver(const Eigen::Ref<const Eigen::VectorXd>& vector, const std::array<int, Count>& indices,
               const std::array<double, Count>& values) {
    double sum = 0;
    for (std::size_t a = 0; a < Count; ++a) {
        sum += vector[indices[a]] * values[a];
    }
    return sum;
}

/// xᵀ · matrix · y for sparse x and y, where x has the first four of y's indices.
template <std::size_t Count>
double between(const Eigen::MatrixXd& matrix, const std::array<int, Count>& indices, std::span<const double> x,
               const std::array<double, Count>& y) {
    double sum = 0;
    for (std::size_t a = 0; a < x.size(); ++a) {
        sum += x[a] * sumOver(matrix.col(indices[a]), indices, y);
    }
    return sum;
}

} // namespace veloscope
