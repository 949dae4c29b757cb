#include "tests/ui/views/fixtures.h"

#include "core/project/cell_sets.h"
#include "core/simulate/examples.h"

namespace veloscope::test {

Project latticeProject(const std::string& left, const std::string& right) {
    Dataset data;
    data.modelValues = true;
    Column clusters;
    clusters.name = "clusters";
    clusters.kind = Column::Kind::Categorical;
    clusters.categories = {left, right};
    clusters.colours = {"#ff0000", "#0000ffff"};
    Embedding umap{"X_umap", Matrix<float>(800, 2)};
    for (int row = 0; row < 20; ++row) {
        for (int column = 0; column < 40; ++column) {
            const int cell = latticeCell(column, row);
            data.cellNames.push_back("<b>cell " + std::to_string(cell));
            clusters.codes.push_back(column / 20);
            umap.coordinates(cell, 0) = column - 7;
            umap.coordinates(cell, 1) = row + 100;
        }
    }
    data.cellColumns = {clusters};
    data.embeddings = {umap};
    Project project;
    project.analysis.input = std::make_shared<const Dataset>(std::move(data));
    return project;
}

const Project& analysedProject() {
    static const Project project = [] {
        Project made;
        Dataset data = simulateExample(examples()[0].name, {500, 120}, {});
        std::vector<std::int32_t> conditions(500);
        std::fill_n(conditions.begin(), 250, 1);
        data.cellColumns.push_back(categoricalColumn("condition", {"control", "treated"}, conditions));
        made.analysis = runAnalysis(startAnalysis(std::move(data)), {});
        made.view.genes = {bestFittedGene(made.analysis)};
        made.selections.target = parseCellSet(made, "clusters=Fate A");
        return made;
    }();
    return project;
}

std::shared_ptr<const Content> contentOf(const Project& project) {
    return prepareContent(project, nullptr, nullptr, {});
}

bool similar(const QColor& a, const QColor& b) {
    return std::abs(a.red() - b.red()) + std::abs(a.green() - b.green()) + std::abs(a.blue() - b.blue()) < 24;
}

int pixelsLike(const QImage& image, const QColor& colour) {
    int count = 0;
    for (int y = 0; y < image.height(); ++y) {
        for (int x = 0; x < image.width(); ++x) {
            count += similar(image.pixel(x, y), colour) ? 1 : 0;
        }
    }
    return count;
}

} // namespace veloscope::test
