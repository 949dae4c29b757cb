#include "core/data/statistics.h"
#include "core/simulate/examples.h"
#include "tests/support/registry.h"
#include "tests/ui/views/fixtures.h"
#include "ui/model/content/content.h"
#include "ui/model/content/embedding.h"
#include "ui/model/content/fate_content.h"
#include "ui/model/content/gene_content.h"

using namespace veloscope;
using namespace veloscope::test;

class LineageViewsTest : public QObject {
    Q_OBJECT

    /// The share of the streamlines' points whose nearest cell has evidence; NaN without any.
    static double supportedShare(const Project& project) {
        const auto content = contentOf(project);
        const std::vector<Point>& cells = content->embedding->places->ofCell;
        std::vector<double> supported;
        for (const Streamline& line : content->embedding->flow->nearest(0.03).streamlines) {
            for (const Point point : line.points) {
                const auto nearest =
                    std::ranges::min_element(cells, {}, [&](Point cell) { return (cell - point).length(); });
                supported.push_back(
                    project.analysis.lineages->verdictAt(static_cast<int>(nearest - cells.begin())).hasEvidence() ? 1
                                                                                                                  : 0);
            }
        }
        return supported.empty() ? NAN : mean(supported);
    }

private slots:
    void streamlinesKeepToCellsWithEvidenceUnlessAskedFor() {
        Project project{runAnalysis(startAnalysis(simulateExample("tissue", {900, 400, 1}, {})), {}), {}, {}};
        VERIFY_BETWEEN(supportedShare(project), 0.99, 1);
        project.view.allFlow = true;
        VERIFY_BETWEEN(supportedShare(project), 0.1, 0.8);
    }

    void theCircleHasEachEndsCellsAtItsCorner() {
        const auto content = contentOf(analysedProject());
        const Fates& fates = *analysedProject().analysis.fates;
        QCOMPARE(fates.ends.size(), 2U);
        for (std::size_t end = 0; end < 2; ++end) {
            VERIFY_NEAR(content->of<FateCircle>()->ofCell[fates.ends[end].tip.front()].x,
                        content->of<FateCircle>()->ends[end].x, 1e-5);
        }
        QVERIFY(captionOf(ViewKind::Fates, *content).contains("Fate B"));
    }

    void ofManyLineagesTheChosenAndTheOddestAreFeatured() {
        LineageKey key;
        GeneContent gene;
        for (int route = 0; route < 10; ++route) {
            key.routes.push_back({{route}});
            key.routeNames.push_back(std::to_string(route));
            key.routeColours.push_back(0x808080);
            GeneTrace& trace = gene.traces.emplace_back();
            trace.segment = route;
            trace.band.emplace_back().point.spliced = route == 7 ? 50 : route == 2 ? 0 : 10;
        }
        Content content;
        content.key = std::make_shared<const LineageKey>(key);
        content.genes = {std::make_shared<const GeneContent>(gene)};
        content.project.view.fate = "4";
        QCOMPARE(featuredRoutes(content), (std::vector{4, 7, 2}));
        QVERIFY(colourOfRoute(content, 7) != colourOfRoute(content, 2));
    }

    void theCascadeRunsFromEarlyGenesToLateOnes() {
        Project project = analysedProject();
        project.view.tab = "heatmap";
        project.view.fate = "Fate B";
        const auto content = contentOf(project);
        const Cascade& cascade = *content->of<Cascade>();
        QCOMPARE(cascade.lineage, "Fate B");
        // Against the raw counts of the first and the last gene.
        const Analysis& analysis = project.analysis;
        const auto riseOf = [&](const std::string& name) {
            const std::vector<std::string>& names = analysis.data().geneNames;
            const std::array gene{static_cast<int>(std::ranges::find(names, name) - names.begin())};
            std::vector<double> levels = toDoubles(analysis.cells->moments->normalised(gene).spliced.values());
            for (int cell = 0; cell < std::ssize(levels); ++cell) {
                levels[cell] =
                    findNamed(analysis.data().cellColumns, "true_branch")->text(cell) == "A" ? NAN : levels[cell];
            }
            return spearman(levels, findNamed(analysis.data().cellColumns, "true_time")->numbers);
        };
        QVERIFY(riseOf(cascade.genes.front()) < -0.3 && riseOf(cascade.genes.back()) > 0.3);
    }

    void cellsLieAboutTheirCurvesInEitherUnit() {
        Project project = analysedProject();
        for (const bool perGeneFit : {false, true}) {
            project.view.perGeneFit = perGeneFit;
            const auto content = contentOf(project);
            const GeneContent& gene = *content->genes.front();
            QCOMPARE(gene.drawsPerGeneFit(), perGeneFit);
            std::vector<double> drawn;
            std::vector<double> fitted;
            for (int cell = 0; const Place place : project.analysis.lineages->skeleton.places) {
                const std::vector<BandPoint>& band =
                    std::ranges::find(gene.traces, place.segment, &GeneTrace::segment)->band;
                drawn.push_back(gene.drawn(cell++).x);
                fitted.push_back(band[std::lround(place.along * static_cast<float>(band.size() - 1))].point.spliced);
            }
            VERIFY_BETWEEN(pearson(drawn, fitted), 0.95, 1);
            VERIFY_NEAR(mean(drawn) / mean(fitted), 1, 0.08);
        }
    }
};

VELOSCOPE_TEST(LineageViewsTest)
#include "lineage_views_test.moc"
