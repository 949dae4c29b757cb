#pragma once

#include "core/pipeline/analysis.h"
#include "core/walk/arrows.h"

namespace veloscope {

/// The arrows that are drawn, exported and saved. The analysis needs its walk.
inline Matrix<float> cellArrows(const Analysis& analysis, const Matrix<float>& embedding, const Progress& progress,
                                int dimensions = 2) {
    return embeddingArrows(*analysis.field, *analysis.walk, analysis.lineages ? ArrowRule::Advance : ArrowRule::Steps,
                           embedding, progress, dimensions);
}

} // namespace veloscope
