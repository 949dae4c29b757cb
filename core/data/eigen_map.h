#pragma once

// Eigen is slow to compile: include this from source files only.

#include "core/data/matrix.h"

#include <Eigen/Core>

namespace veloscope {

template <class T> using RowMajor = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

template <class T> Eigen::Map<RowMajor<T>> asEigen(Matrix<T>& matrix) {
    return {matrix.values().data(), matrix.rows(), matrix.columns()};
}

template <class T> Eigen::Map<const RowMajor<T>> asEigen(const Matrix<T>& matrix) {
    return {matrix.values().data(), matrix.rows(), matrix.columns()};
}

} // namespace veloscope
