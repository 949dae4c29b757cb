#pragma once

class QStyle;

namespace veloscope {

/// Fusion, with edges that show on a dark palette and sort arrows that point the way the values run.
QStyle* newOutlinedStyle();

} // namespace veloscope
