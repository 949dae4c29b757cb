#pragma once

// Each makes the present ends the user's own, changes them, and can be undone.

#include "ui/model/document/document.h"

namespace veloscope {

/// The cells leave any end that they were in. An empty name takes their cluster's.
void addEnd(Document& document, const std::string& name, const CellSet& cells);
void removeEnd(Document& document, const std::string& name);
void renameEnd(Document& document, const std::string& name, const std::string& newName);
void mergeEnds(Document& document, const std::string& name, const std::string& into);
void findEndsAgain(Document& document);

/// Makes the end the target, and the others taboo. The ends stay as they are.
void aimAtEnd(Document& document, const std::string& name);

} // namespace veloscope
