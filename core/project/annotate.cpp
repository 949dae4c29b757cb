#include "core/project/annotate.h"

#include "core/project/cell_sets.h"
#include "core/project/subset.h"

namespace veloscope {

void replaceAnnotations(Project& project, Dataset input, const Progress& progress) {
    const Analysis before =
        std::exchange(project.analysis, withAnnotations(project.analysis, std::move(input), progress));
    project.selections = carried(project.selections, before.data(), project.analysis.data());
}

void annotateProject(Project& project, const std::vector<std::filesystem::path>& files, const ImportOptions& options,
                     ImportReport& report, const Progress& progress) {
    Dataset input = *project.analysis.input;
    attachAnnotations(input, files, options, report, progress);
    if (input.cellCount() == project.analysis.input->cellCount()) {
        replaceAnnotations(project, std::move(input), progress);
    } else {
        project = subsetOf(project, std::move(input));
    }
}

} // namespace veloscope
