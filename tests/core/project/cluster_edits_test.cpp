#include "core/pipeline/own_clusters.h"
#include "core/project/cell_sets.h"
#include "core/project/cluster_edits.h"
#include "core/project/project_file.h"
#include "core/project/subset.h"
#include "tests/core/project/small_project.h"
#include "tests/support/registry.h"

using namespace veloscope;
using namespace veloscope::test;

namespace {

using Texts = std::vector<std::string>;

Column threeClusters() {
    Column clusters = categoricalColumn("type", {"a", "b", "c"}, {0, 1, 2, 1, -1});
    clusters.colours = {"red", "green", "blue"};
    return clusters;
}

Texts rowsOf(const Column& column) {
    Texts rows;
    for (int row = 0; row < std::ssize(column.codes); ++row) {
        rows.push_back(column.text(row));
    }
    return rows;
}

/// The first forty analysed cells become a cluster.
Project withNewCluster(Project project) {
    const Analysis& analysis = project.analysis;
    Settings settings = analysis.settings;
    Column labels = editableClusters(analysis, settings);
    assignToCluster(labels, {analysis.cells->inputRows.begin(), analysis.cells->inputRows.begin() + 40}, "Mine, <b>");
    recolourCluster(labels, "Mine, <b>", "#123456");
    settings.ownClusters = std::make_shared<const OwnClusters>(OwnClusters{analysis.input->cellNames, labels});
    project.analysis = runAnalysis(withSettings(analysis, settings), {});
    return project;
}

} // namespace

class ClusterEditsTest : public QObject {
    Q_OBJECT
private slots:
    void aNameThatExistsMerges() {
        Column clusters = threeClusters();
        renameCluster(clusters, "b", "Beta");
        renameCluster(clusters, "a", "c");
        QCOMPARE(rowsOf(clusters), (Texts{"c", "Beta", "c", "Beta", ""}));
        QCOMPARE(clusters.colours, (Texts{"green", "blue"}));
        QVERIFY(errorOf([&] { renameCluster(clusters, "a", "x"); }).contains("no cluster \"a\""));
    }

    void coloursAndCellsFollowANewOrder() {
        Column clusters = threeClusters();
        orderClusters(clusters, {"c", "gone", "a"});
        QCOMPARE(clusters.categories, (Texts{"c", "a", "b"}));
        QCOMPARE(clusters.colours, (Texts{"blue", "red", "green"}));
        QCOMPARE(rowsOf(clusters), rowsOf(threeClusters()));
    }

    void partsAreNamedAfterTheirCluster() {
        Column clusters = threeClusters();
        splitIntoClusters(clusters, {1, 3}, std::array{1, 0});
        QCOMPARE(rowsOf(clusters), (Texts{"a", "b 2", "c", "b 1", ""}));
        renameCluster(clusters, "c", "0");
        splitIntoClusters(clusters, {0, 4}, std::array{0, 1});
        QCOMPARE(rowsOf(clusters), (Texts{"1", "b 2", "0", "b 1", "2"}));
        QCOMPARE(clusters.colours.size(), clusters.categories.size());
    }

    void editsAreSavedBesideTheInputsColumn() {
        const Scratch scratch;
        const Project before = awkwardProject();
        const Column& given = *clustersOf(before.analysis);
        const Project edited = withNewCluster(before);
        QCOMPARE(edited.analysis.walk, before.analysis.walk);
        saveProject(edited, scratch.path("edited.h5ad"), {}, {});

        const Project read = loadProject(scratch.path("edited.h5ad"), {});
        Texts expected = rowsOf(given);
        std::fill_n(expected.begin(), 40, "Mine, <b>");
        QCOMPARE(rowsOf(*clustersOf(read.analysis)), expected);
        QCOMPARE(clustersOf(read.analysis)->colours.back(), "#123456");
        QCOMPARE(rowsOf(*cellColumn(read.analysis, given.name)), rowsOf(given));
        QCOMPARE(parseCellSet(read, "named_clusters=Mine, <b>"), allIndices(40));
    }

    void editsAndSetsOutlastASubset() {
        Project project = withNewCluster(awkwardProject());
        project.selections = {{}, {}, {{"gone", {0}}, {"kept", {0, 31}}}, {31}};
        const CellSet kept = without(allIndices(project.analysis.data().cellCount()), allIndices(30));
        Project subset = subsetOf(project, kept, {});
        QCOMPARE(subset.selections, (Selections{{}, {}, {{"kept", {1}}}}));
        subset.analysis = runAnalysis(subset.analysis, {});
        QCOMPARE(namesOf(subset.analysis.data(), parseCellSet(subset, "named_clusters=Mine, <b>")),
                 namesOf(project.analysis.data(), without(allIndices(40), allIndices(30))));
    }
};

VELOSCOPE_TEST(ClusterEditsTest)
#include "cluster_edits_test.moc"
