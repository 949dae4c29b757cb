#pragma once

#include "core/io/import/import.h"

namespace veloscope {

/// As importFiles(), with the new samples stacked after cells that are already read. Those keep their order, their
/// names and their `sample` column; where they have none, their sample is `earlierName`. The report lists only the
/// new samples.
Import addSamples(Dataset earlier, const std::string& earlierName, const std::vector<std::filesystem::path>& counts,
                  const ImportOptions& options, const Progress& progress);

} // namespace veloscope
