#pragma once

#include "core/project/project.h"

namespace veloscope {

/// A project of only these of the analysed cells, not yet analysed. It keeps the settings, sets and view that still
/// make sense.
Project subsetOf(const Project& project, const CellSet& cells, const Progress& progress);

} // namespace veloscope
