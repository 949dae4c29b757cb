#pragma once

#include "core/project/project.h"

namespace veloscope {

bool showsHitting(ColourBy colourBy);
bool needsVelocity(ColourBy colourBy);
/// Colours the cells by it.
void showColumn(ViewState& view, const std::string& name);
/// Chooses the genes, and colours the cells by the first.
void showGenes(ViewState& view, const std::vector<std::string>& genes);
/// The cell columns that hold numbers.
std::vector<std::string> numericColumnNames(const Analysis& analysis);

/// Moves the view off whatever has ceased to exist, and gives it a gene.
void settleView(Project& project, bool hasSuggestion);

/// A change of target or taboo set is shown at once, with no button to press.
void showChangeOfSets(Project& project, const Selections& before);

} // namespace veloscope
