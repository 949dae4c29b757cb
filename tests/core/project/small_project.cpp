#include "tests/core/project/small_project.h"

#include "core/io/tables/columns.h"
#include "core/simulate/examples.h"

namespace veloscope::test {

Project awkwardProject() {
    constexpr int cells = 150;
    Dataset data = simulateExample("branching", {.cells = cells, .genes = 60}, {});
    Counts spliced;
    spliced.columns = data.geneCount();
    for (int cell = 0; cell < cells; ++cell) {
        for (auto k = data.spliced.offsets[cell]; cell % 50 != 3 && k < data.spliced.offsets[cell + 1]; ++k) {
            spliced.append(data.spliced.indices[k], data.spliced.values[k]);
        }
        spliced.endRow();
    }
    data.spliced = spliced;
    data.cellNames[0] = "=β, \"first\"";
    data.provenance = {"Ambiguous counts were dropped."};

    std::vector<double> flags;
    std::vector<std::string> texts;
    for (int cell = 0; cell < cells; ++cell) {
        flags.push_back(cell % 7 == 0 ? NAN : cell % 2);
        texts.push_back(cell % 5 == 0 ? "" : "é" + std::to_string(cell));
    }
    data.cellColumns = {realColumn("latent_time", flags), realColumn("_index", flags), realColumn("CD4/CD8", flags),
                        textColumn("note", texts), categoricalColumn("unique", texts)};
    data.cellColumns[1].kind = Column::Kind::Integer;
    data.cellColumns[2].kind = Column::Kind::Boolean;
    data.cellColumns[4].ordered = true;
    data.cellColumns[4].colours.assign(data.cellColumns[4].categories.size(), "#123456");
    data.geneColumns.push_back(realColumn("fit_alpha", std::vector<double>(data.geneCount(), 7)));
    data.embeddings = {{"X_pca", Matrix<float>(cells, 5, 1.5F)}, {"A/wide", Matrix<float>(cells, 4, 2)}};

    Analysis analysis = startAnalysis(std::move(data));
    analysis.settings.preprocess.genes = 40;
    analysis.settings.preprocess.neighbours = 12;
    analysis.settings.walk.kappa = 10.0 / 3;
    analysis.settings.rescaling = Rescaling::Additive;
    analysis.settings.seed = 5;
    analysis.settings.roots = {analysis.input->cellNames[1], analysis.input->cellNames[2]};
    Project project{runAnalysis(analysis, {}), {{1, 5, 9}, {2, 140}, {{"a/b", {0, 7}}, {"empty", {}}}}, {}};
    ViewState& view = project.view;
    view.embedding = "X_umap";
    view.camera = {0.25, 0.75, 3};
    view.colourBy = ColourBy::TabooGap;
    view.column = "note";
    view.flow = FlowStyle::Arrows;
    view.clusterNames = false;
    view.genes = {analysis.input->geneNames[4], analysis.input->geneNames[2]};
    view.cellBand = true;
    view.rate = "steady_ratio";
    view.hittingAgainst = "shared_time";
    view.tab = "rates";
    return project;
}

Project fiveCells() {
    Dataset data;
    data.cellNames = {"plain", "=1+1", "a,\"b\"", "@at", "-minus"};
    data.cellColumns = {categoricalColumn("type", std::vector<std::string>{"T, CD4", "B", "T", "", "-1"}),
                        realColumn("+age", {0.5, -2, NAN, 1.0 / 3, 0.5})};
    return {startAnalysis(std::move(data)), {}, {}};
}

} // namespace veloscope::test
