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

void annotateProject(Project& project, const std::vector<std::filesystem::path>& files, const ImportOptions& options,
                     ImportReport& report, const Progress& progress) {
    Analysis& analysis = project.analysis;
    Dataset input = *analysis.input;
    const std::size_t earlier = report.annotations.size();
    attachAnnotations(input, files, options, report, progress);
    bool addsEmbedding = input.embeddings.size() != analysis.input->embeddings.size();
    bool movesNeighbours = input.cellCount() != analysis.input->cellCount();
    for (const AnnotationReport& attached : std::span(report.annotations).subspan(earlier)) {
        for (const std::string& name : attached.added) {
            addsEmbedding = addsEmbedding || findNamed(input.embeddings, name) != nullptr;
            movesNeighbours = movesNeighbours || name == analysis.settings.preprocess.representation;
        }
    }
    if (movesNeighbours) {
        Analysis anew = withSettings(startAnalysis(std::move(input)), analysis.settings);
        project.selections = carried(project.selections, analysis.data(), anew.data());
        analysis = std::move(anew);
        return;
    }
    if (addsEmbedding) {
        analysis.layout.reset();
    }
    replaceAnnotations(analysis, std::move(input), progress);
}

} // namespace veloscope
