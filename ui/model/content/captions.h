#pragma once

#include "ui/model/content/content.h"
#include "ui/model/content/view_kind.h"

#include <QString>

namespace veloscope {

/// What to look for in a view, and what these data show. Empty while it has nothing to draw.
QString captionOf(ViewKind kind, const Content& content);

} // namespace veloscope
