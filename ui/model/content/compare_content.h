#pragma once

#include "core/contrast/comparison.h"
#include "ui/model/content/content.h"

#include <QString>

namespace veloscope {

/// The view's choices, with columns guessed by their names where it has made none. `by` is empty if none suits.
CompareOptions shownCompareOptions(const Project& project);

/// The view's measure if the comparison has it, or else the first.
const ComparedMeasure& shownMeasure(const Content& content);

/// Gives `content` its comparison while that is shown, or the reason why there is none.
void addComparison(Content& content, const Content& previous, const Progress& progress);

QString comparisonCaption(const Content& content);

} // namespace veloscope
