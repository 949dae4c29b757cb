#pragma once

#include "core/walk/walk.h"

namespace veloscope {

/// How a cell's velocity ranks the ways to its neighbours.
enum class ArrowRule : std::uint8_t {
    Steps,   ///< by the walk's steps, which a few neighbours straight ahead rule
    Advance, ///< by how far ahead each lies, so that all count: steadier where positions are noisy
};

/// Each cell's arrow on the first two or three columns of `embedding`: always finite, and its length is not speed.
Matrix<float> embeddingArrows(const VelocityField& field, const Walk& walk, ArrowRule rule,
                              const Matrix<float>& embedding, const Progress& progress, int dimensions = 2);

} // namespace veloscope
