#pragma once

#include "core/contrast/markers.h"

#include <filesystem>

namespace veloscope {

void exportMarkers(const Dataset& data, const std::vector<Marker>& markers, const std::filesystem::path& file);

} // namespace veloscope
