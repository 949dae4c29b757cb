#include "core/project/annotate.h"

#include "core/project/cell_sets.h"

namespace veloscope {

void replaceAnnotations(Analysis& analysis, Dataset input, const Progress& progress) {
    const auto annotated = std::make_shared<const Dataset>(std::move(input));
    if (analysis.cells) {
        PreparedCells cells = *analysis.cells;
        cells.data = std::ssize(cells.inputRows) == annotated->cellCount()
                         ? annotated
                         : std::make_shared<const Dataset>(selectCells(*annotated, cells.inputRows, progress));
        // The old moments would keep the old counts in memory.
        cells.moments = restoreMoments(cells, analysis.settings.preprocess, progress);
        analysis.cells = std::make_shared<const PreparedCells>(std::move(cells));
    }
    analysis.input = annotated;
}

std::vector<AnnotationReport> annotateProject(Project& project, const std::vector<std::filesystem::path>& files,
                                              const ImportOptions& options, const Progress& progress) {
    Analysis& analysis = project.analysis;
    Dataset input = *analysis.input;
    std::vector<AnnotationReport> reports;
    bool addsEmbedding = false;
    bool movesNeighbours = false;
    for (const std::filesystem::path& file : files) {
        reports.push_back(attachAnnotations(input, file, options, progress));
        for (const std::string& name : reports.back().added) {
            addsEmbedding = addsEmbedding || findNamed(input.embeddings, name) != nullptr;
            movesNeighbours = movesNeighbours || name == analysis.settings.preprocess.representation;
        }
    }
    if (movesNeighbours) {
        Analysis anew = withSettings(startAnalysis(std::move(input)), analysis.settings);
        project.selections = carried(project.selections, analysis.data(), anew.data());
        analysis = std::move(anew);
        return reports;
    }
    if (addsEmbedding) {
        analysis.layout.reset();
    }
    replaceAnnotations(analysis, std::move(input), progress);
    return reports;
}

} // namespace veloscope
