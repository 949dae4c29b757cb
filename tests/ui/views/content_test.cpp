#include "core/data/statistics.h"
#include "core/project/cell_sets.h"
#include "tests/support/registry.h"
#include "tests/ui/views/fixtures.h"
#include "ui/model/content/content.h"
#include "ui/model/content/embedding.h"

#include <set>

using namespace veloscope;
using namespace veloscope::test;

class ContentTest : public QObject {
    Q_OBJECT
private slots:
    void keepsTheFilesColoursAndOrder() {
        const auto content = contentOf(latticeProject("Zygote", "Adult"));
        const std::vector<Swatch>& swatches = content->colouring->swatches;
        QCOMPARE(swatches.size(), 2U);
        QVERIFY(swatches[0].label == "Zygote" && swatches[0].colour == 0xff0000 && swatches[0].cells == 400);
        QVERIFY(swatches[1].label == "Adult" && swatches[1].colour == 0x0000ff);
        for (const ClusterLabel& label : content->embedding->labels) {
            VERIFY_NEAR(label.place.x, label.swatch == 0 ? 0.25 : 0.75, 0.15);
        }
    }

    void fortyClustersGetFortyColours() {
        std::set<Rgb> colours;
        for (int i = 0; i < 40; ++i) {
            colours.insert(categoryColour(i));
        }
        QCOMPARE(colours.size(), 40U);
    }

    void enormousTimesDoNotFlattenTheScale() {
        HittingTimes times;
        for (int i = 0; i < 1000; ++i) {
            times.reach.push_back(Reach::Reaches);
            times.conditionalTime.push_back(i < 950 ? i / 10.0 : 1e12);
        }
        for (const Reach reach : {Reach::Target, Reach::Taboo, Reach::Hardly, Reach::Never}) {
            times.reach.push_back(reach);
            times.conditionalTime.push_back(reach == Reach::Hardly ? 5 : NAN);
        }
        const Colouring colouring = colourByHitting(times, ColourBy::ConditionalTime, false);
        VERIFY_BETWEEN(colouring.range.high, 95, 250);
        QVERIFY(colouring.range.valuesAbove && !colouring.range.valuesBelow);
        QCOMPARE(colouring.shades[999], Colouring::scaleSteps - 1);
        QVERIFY(colouring.swatches[colouring.swatchOf(1002)].label == "Hardly ever");
        QVERIFY(colouring.swatches[colouring.swatchOf(1003)].label == "Cannot reach");
        std::set<Rgb> colours;
        for (const Swatch& swatch : colouring.swatches) {
            colours.insert(swatch.colour);
        }
        QCOMPARE(colours.size(), 4U);
    }

    void walksCaughtInAnotherFateAreLeftOutAndTheLegendSaysSo() {
        Project project = analysedProject();
        project.view.colourBy = ColourBy::ConditionalTime;
        const Selections& sets = project.selections;
        const auto first = contentOf(project);
        const std::vector<double> plain =
            hittingTimes(project.analysis.walk->transitions, sets.target, {}, {}, {}).exitTime;
        QVERIFY(std::ranges::max(plain) > 1e6);
        QVERIFY(!first->avoided.empty() && without(first->avoided, parseCellSet(project, "clusters=Fate B")).empty());
        QVERIFY(first->colouring->title.ends_with("avoiding other fates"));
        const std::vector<double>& truth = findNamed(project.analysis.data().cellColumns, "true_time")->numbers;
        std::vector<double> steps;
        std::vector<double> times;
        for (const int cell : parseCellSet(project, "clusters=Progenitor,Transit,Early A")) {
            steps.push_back(first->colouring->values[cell]);
            times.push_back(truth[cell]);
        }
        VERIFY_BETWEEN(spearman(steps, times), -1, -0.95);

        // The short cut for a second lasso gives what a first one would.
        project.selections.target.pop_back();
        const auto second = prepareContent(project, nullptr, first, {});
        QCOMPARE(second->avoided, contentOf(project)->avoided);
        project.selections.taboo = parseCellSet(project, "clusters=Fate B");
        QVERIFY(prepareContent(project, nullptr, second, {})->avoided.empty());
    }

    void latentTimeMarksTheStartAndBothEnds() {
        Project project = analysedProject();
        project.view.colourBy = ColourBy::Column;
        project.view.column = "latent_time";
        const auto content = contentOf(project);
        const EmbeddingContent& embedding = *content->embedding;
        std::vector<std::string> nearest;
        for (const Outline& terminus : embedding.termini) {
            const Point edge = terminus.loops.at(0).at(0);
            const auto closest = std::ranges::min_element(embedding.places->ofCell, {},
                                                          [&](Point place) { return (place - edge).length(); });
            nearest.push_back(
                clustersOf(project.analysis)->text(static_cast<int>(closest - embedding.places->ofCell.begin())));
        }
        QCOMPARE(nearest.size(), 3U);
        std::sort(nearest.begin() + 1, nearest.end());
        QCOMPARE(nearest, (std::vector<std::string>{"Progenitor", "Fate A", "Fate B"}));

        project.view.column = "local_trust";
        const auto evidence = prepareContent(project, nullptr, content, {});
        QVERIFY(evidence->embedding->termini.empty());
        QVERIFY(evidence->colouring != evidence->clusters && evidence->groups() == evidence->clusters);
    }

    void oddColumnsStillGiveEveryCellAColour() {
        for (const std::vector<double>& values :
             {std::vector<double>{3, 3, 3}, {NAN, NAN}, {0, HUGE_VAL, -HUGE_VAL, 1}, {1e30, 1e30}}) {
            const Colouring colouring = colourByColumn(realColumn("x", values));
            QVERIFY(colouring.range.high > colouring.range.low);
            for (const int shade : colouring.shades) {
                VERIFY_BETWEEN(shade, 0, Colouring::scaleSteps - 1.0 + colouring.swatches.size());
            }
        }
    }

    void aColouringThatDoesNotExistYetShowsTheClusters() {
        Project project = latticeProject();
        for (const ColourBy asked : {ColourBy::Column, ColourBy::Velocity, ColourBy::ExitTime, ColourBy::TabooGap}) {
            project.view.colourBy = asked;
            const auto content = contentOf(project);
            QVERIFY(content->colouring == content->clusters);
        }
        QVERIFY(!contentOf({})->embedding);
    }

    void onlyWhatChangedIsMadeAgain() {
        Project project = analysedProject();
        project.view.colourBy = ColourBy::ConditionalTime;
        const auto first = contentOf(project);
        project.view.genes.insert(project.view.genes.begin(), project.analysis.data().geneNames[3]);
        const auto second = prepareContent(project, nullptr, first, {});
        QVERIFY(second->genes.size() == 2 && second->genes[1] == first->genes[0]);
        QVERIFY(second->hitting == first->hitting && second->colouring == first->colouring);
        QVERIFY(second->embedding->flow == first->embedding->flow &&
                second->of<QualityContent>() == first->of<QualityContent>());

        project.selections.target.pop_back();
        const auto third = prepareContent(project, nullptr, second, {});
        QVERIFY(third->hitting != second->hitting && third->colouring != second->colouring);
        QVERIFY(third->of<HittingSummary>() != second->of<HittingSummary>() &&
                third->embedding->flow == first->embedding->flow);
        QCOMPARE(third->embedding->target.cells, first->embedding->target.cells - 1);
        QVERIFY(third->colouring->shades == contentOf(project)->colouring->shades);

        project.analysis.walk = std::make_shared<const Walk>(*project.analysis.walk);
        QVERIFY(prepareContent(project, nullptr, third, {})->embedding->flow != first->embedding->flow);
    }

    void overlappingSetsGiveAMessage() {
        Project project = analysedProject();
        project.selections.taboo = project.selections.target;
        const auto content = contentOf(project);
        QVERIFY(!content->hitting && !content->hittingProblem.empty());
    }

    void clustersNearerTheTargetNeedFewerSteps() {
        const auto content = contentOf(analysedProject());
        const std::vector<ClusterDistribution>& clusters = content->of<HittingSummary>()->clusters;
        QVERIFY(findNamed(clusters, "Early A")->quantiles[2] < findNamed(clusters, "Progenitor")->quantiles[2]);
        QCOMPARE(findNamed(clusters, "Fate A")->inTarget, findNamed(clusters, "Fate A")->cells);
    }

    void histogramsCountEveryCell() {
        Project project = analysedProject();
        project.view.tab = "quality";
        const auto content = contentOf(project);
        QCOMPARE(content->of<QualityContent>()->measures.size(), 5); // no gene is named as mitochondrial
        for (const QualityContent::Measure& measure : content->of<QualityContent>()->measures) {
            const std::vector<double>& counts = measure.spreads.at(0).histogram.counts;
            QCOMPARE(std::accumulate(counts.begin(), counts.end(), 0.0), 500.0);
        }
        QVERIFY(histogramOf(std::vector<double>{0, 0.4, 0.6, 1, 2, NAN}, 0, 1, 2).counts ==
                std::vector<double>({2, 2}));
    }
};

VELOSCOPE_TEST(ContentTest)
#include "content_test.moc"
