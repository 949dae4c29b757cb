#include "core/project/annotate.h"

#include "core/preprocess/groups.h"
#include "core/project/cell_sets.h"
#include "core/project/sample_sheet.h"

namespace veloscope {
namespace {

void startAnew(Project& project, Dataset input) {
    Analysis& analysis = project.analysis;
    Analysis anew = withSettings(startAnalysis(std::move(input)), analysis.settings);
    project.selections = carried(project.selections, analysis.data(), anew.data());
    analysis = std::move(anew);
}

} // namespace

bool changesBatches(const Analysis& analysis, const Dataset& input) {
    const Column* before = findNamed(analysis.input->cellColumns, analysis.settings.preprocess.batch);
    const Column* after = findNamed(input.cellColumns, analysis.settings.preprocess.batch);
    return before != nullptr && (after == nullptr || asGroups(*before).codes != asGroups(*after).codes);
}

void replaceAnnotations(Analysis& analysis, Dataset input, const Progress& progress) {
    const auto annotated = std::make_shared<const Dataset>(std::move(input));
    if (analysis.cells) {
        PreparedCells cells = *analysis.cells;
        cells.data = std::ssize(cells.inputRows) == annotated->cellCount()
                         ? annotated
                         : std::make_shared<const Dataset>(selectCells(*annotated, cells.inputRows, progress));
        // The old moments would keep the old counts in memory.
        restoreMoments(cells, analysis.settings.preprocess, progress);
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
    if (movesNeighbours || changesBatches(analysis, input)) {
        startAnew(project, std::move(input));
        return;
    }
    if (addsEmbedding) {
        analysis.layout.reset();
    }
    replaceAnnotations(analysis, std::move(input), progress);
}

void describeSamples(Project& project, const SampleSheet& sheet, const Progress& progress) {
    Dataset input = *project.analysis.input;
    applySampleSheet(sheet, input);
    if (changesBatches(project.analysis, input)) {
        startAnew(project, std::move(input));
    } else {
        replaceAnnotations(project.analysis, std::move(input), progress);
    }
}

} // namespace veloscope
