#pragma once

// What the user decides of doublets and damaged cells. Each is a change of the settings, and so can be undone.

#include "ui/model/document/document.h"

namespace veloscope {

/// The flagged ones among these cells are no longer flagged, whatever their scores.
void keepAsSound(Document& document, const CellSet& cells);
void forgetSoundCells(Document& document);

/// Sets all flagged cells aside, or brings them back.
void dropFlagged(Document& document, bool dropped);

/// With the default thresholds.
void startFlagging(Document& document);

} // namespace veloscope
