#pragma once

#include "ui/panels/parts/prompts.h"

#include <functional>

namespace veloscope {

/// macOS tells of files that are opened in Finder or dropped on the Dock by events, not by arguments. While `owner`
/// lives, `open` gets those that came together.
void onFinderRequests(QObject* owner, std::function<void(const Paths&)> open);

} // namespace veloscope
