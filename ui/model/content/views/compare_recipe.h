#pragma once

#include "core/contrast/comparison.h"
#include "ui/model/content/content.h"

namespace veloscope {

/// The view's choices, with columns guessed by their names where it has made none. `by` is empty if none suits.
CompareOptions shownCompareOptions(const Project& project);

/// The view's measure if the comparison has it, or else the first.
const ComparedMeasure& shownMeasure(const Content& content);

} // namespace veloscope
