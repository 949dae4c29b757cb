#pragma once

// Least squares in which each row touches a few coefficients of a spline.

#include <Eigen/Core>
#include <array>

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

} // namespace veloscope
