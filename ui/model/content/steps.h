#pragma once

#include "ui/model/content/content.h"

namespace veloscope {

/// Gives `content` its hitting times, or the reason why there are none.
void addHittingTimes(Content& content, const Content& previous, const Progress& progress);

} // namespace veloscope
