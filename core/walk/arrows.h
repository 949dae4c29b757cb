#pragma once

#include "core/walk/walk.h"

namespace veloscope {

/// Each cell's arrow on the first two or three columns of `embedding`: always finite, and its length is not speed.
Matrix<float> embeddingArrows(const VelocityField& field, const Walk& walk, const Matrix<float>& embedding,
                              const Progress& progress, int dimensions = 2);

} // namespace veloscope
