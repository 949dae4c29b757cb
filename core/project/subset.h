#pragma once

#include "core/project/project.h"

namespace veloscope {

/// A project of only these of the analysed cells, not yet analysed. It keeps the settings, sets and view that still
/// make sense. Its note says if the hours do not.
Project subsetOf(const Project& project, const CellSet& cells, const Progress& progress);

/// The same for an input that has some of the project's cells.
Project subsetOf(const Project& project, Dataset input);

} // namespace veloscope
