#pragma once

#include "core/pipeline/project.h"

namespace veloscope {

bool showsHitting(ColourBy colourBy);

/// The gene that makes the best first phase portrait; none before the fits exist.
std::vector<std::string> showcaseGenes(const Analysis& analysis);

/// Moves the view off whatever has ceased to exist, and gives it a gene.
void settleView(Project& project, bool hasSuggestion);

/// A change of target or taboo set is shown at once, with no button to press.
void showChangeOfSets(Project& project, const Selections& before);

} // namespace veloscope
