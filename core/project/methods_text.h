#pragma once

#include "core/project/project.h"

#include <string>
#include <string_view>

namespace veloscope {

std::string_view programVersion();

/// A paragraph for a paper: the settings that were used, the version and the citation.
std::string methodsText(const Project& project);

} // namespace veloscope
