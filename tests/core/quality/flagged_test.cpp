#include "core/contrast/study_design.h"
#include "core/data/statistics.h"
#include "core/lineage/rates/rates.h"
#include "core/markov/graph.h"
#include "core/pipeline/quality_report.h"
#include "core/pipeline/target_times.h"
#include "core/project/cell_sets.h"
#include "core/project/methods_text.h"
#include "core/project/project_file.h"
#include "core/project/subset.h"
#include "tests/core/io/scratch.h"
#include "tests/support/droplets.h"
#include "tests/support/lineage_scores.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"
#include "tests/support/walk_scores.h"

using namespace veloscope;
using namespace veloscope::test;

class FlaggedTest : public QObject {
    Q_OBJECT

    Analysis analysis_;

    [[nodiscard]] Analysis changed(const std::function<void(Settings&)>& change) const {
        Settings settings = analysis_.settings;
        change(settings);
        return runAnalysis(withSettings(analysis_, settings), {});
    }

private slots:
    void initTestCase() {
        Dataset data = withHarm(withHarm(soundFork(1500, 1), Harm::Doublet, 0.08, 1), Harm::Stripped, 0.08, 1);
        analysis_ = runAnalysis(startAnalysis(std::move(data)), {});
    }

    void theyStayButFormNoRootEndOrEvidence() {
        const CellSet& flagged = analysis_.cells->flagged;
        QCOMPARE(analysis_.data().cellCount(), 1500);
        VERIFY_BETWEEN(flagged.size(), 170, 280);
        const Column quality = cellColumn(analysis_, "quality").value_or(Column());
        QCOMPARE(cellsInCategory(quality, 0), analysis_.cells->soundCells());
        QCOMPARE(analysis_.fates->ends.size(), 2U);
        for (const CellSet& cells :
             {analysis_.latent->roots, analysis_.fates->ends[0].branch, analysis_.fates->ends[1].branch,
              analysis_.lineages->binning.cells, analysis_.cells->moments->sampledCells(),
              analysis_.lineages->skeleton.unplacedCells(),
              designStudy(analysis_.data(), {"true_branch"}, flagged).units[0].cells}) {
            QVERIFY(intersectionOf(cells, flagged).empty());
        }
        for (const int cell : flagged) {
            QVERIFY(mentions(analysis_.field->trust.at(cell).reason, "flagged"));
            QVERIFY(std::isnan(analysis_.clock->chosen.sharedTime[cell]));
        }
        VERIFY_BETWEEN(analysis_.lineages->shareWith(TrustLevel::Good), 0.95, 1);
        for (const std::string& text :
             {describeQuality(analysis_), warningsOf(analysis_), methodsText({analysis_, {}, {}})}) {
            QVERIFY2(mentions(text, describeFlagged(analysis_)) && mentions(text, "damaged cells"), text.c_str());
        }
    }

    void aWalkThatEntersOneCanOnlyStepBack() {
        const Sparse<double>& steps = analysis_.walk->transitions;
        QVERIFY(stepsGoBothWays(steps));
        const std::vector<char> isFlagged = membership(analysis_.cells->flagged, steps.rows);
        for (const int cell : analysis_.cells->flagged) {
            QCOMPARE(steps.rowIndices(cell).size(), 1U);
            QVERIFY(isFlagged[steps.rowIndices(cell)[0]] == 0);
        }
        const HittingTimes times = plainTimes(analysis_, analysis_.cells->flagged, {}, {});
        QVERIFY(mentions(times.warnings.at(0), "All cells of the target are flagged"));
    }

    void whatTheyHoldChangesNothingForTheOthers_data() {
        QTest::addColumn<QString>("batch");
        QTest::addRow("one library") << "";
        QTest::addRow("with batches") << "run";
    }

    /// With the user's calls, so that the flags are the same.
    void whatTheyHoldChangesNothingForTheOthers() {
        QFETCH(const QString, batch);
        Dataset data = withHarm(soundFork(1000, 2), Harm::Leak, 0.1, 2);
        data.cellColumns.push_back(
            categoricalColumn("run", {"a", "b"}, tabulate<std::int32_t>(1000, [](int cell) { return cell % 2; })));
        const CellSet harmed = harmedCells(data);
        Dataset garbled = data;
        for (Counts* layer : {&garbled.spliced, &garbled.unspliced}) {
            Matrix<float> dense = denseOf(*layer);
            std::ranges::for_each(harmed, [&](int cell) { std::ranges::reverse(dense.row(cell)); });
            *layer = toSparse(dense);
        }
        const auto ownCalls = [&](Settings& s) {
            s.quality.damageColumn = s.quality.doubletColumn = "true_fault";
            s.preprocess.batch = batch.toStdString();
        };
        const Analysis a = wholeAnalysis(data, ownCalls);
        const Analysis b = wholeAnalysis(garbled, ownCalls);
        QCOMPARE(b.cells->flagged, harmed);
        const CellSet sound = a.cells->soundCells();
        QVERIFY(pick(a.lineages->skeleton.places, sound) == pick(b.lineages->skeleton.places, sound));
        for (std::size_t gene = 0; gene < a.fits->size(); ++gene) {
            QCOMPARE((*a.fits)[gene].curve.gamma, (*b.fits)[gene].curve.gamma);
            QCOMPARE(a.rates->genes[gene].halfLife.value, b.rates->genes[gene].halfLife.value);
        }
        for (const int cell : sound) {
            VERIFY_NEAR(a.fates->probabilities(cell, 0), b.fates->probabilities(cell, 0), 0.01);
        }
    }

    void theyCanBeRemovedKeptAsSoundOrLeftUnflagged() {
        const Analysis dropped = changed([](Settings& s) { s.screening.dropDamaged = true; });
        const auto damaged = std::ranges::count(analysis_.screening->faults, Fault::Damaged);
        QCOMPARE(dropped.data().cellCount(), 1500 - damaged);
        QCOMPARE(std::ssize(dropped.cells->flagged), std::ssize(analysis_.cells->flagged) - damaged);
        QVERIFY(dropped.quality == analysis_.quality && mentions(methodsText({dropped, {}, {}}), "We removed"));

        const CellSet kept(analysis_.cells->flagged.begin(), analysis_.cells->flagged.begin() + 20);
        const Analysis spared = changed([&](Settings& s) { s.soundCells = namesOf(analysis_.data(), kept); });
        QCOMPARE(spared.cells->flagged, without(analysis_.cells->flagged, kept));

        const Analysis off =
            changed([](Settings& s) { s.screening.doubletThreshold = s.screening.damageThreshold = 1; });
        QVERIFY(off.cells->flagged.empty() && mentions(describeQuality(off), "switched off"));
    }

    void limitsSetCellsAsideOrAreRefused() {
        const std::vector<double> totals = valuesOf(*analysis_.quality, DropletMeasure::Total);
        const Limits limits{quantile(totals, 0.1), quantile(totals, 0.9)};
        const Analysis limited = changed([&](Settings& s) { s.screening.limits[0] = limits; });
        VERIFY_NEAR(limited.data().cellCount(), 1200, 4);
        QVERIFY(mentions(describeQuality(limited), "beyond the limits"));
        QVERIFY(mentions(refusal([&] { (void)changed([](Settings& s) { s.screening.limits[1].low = 1e6; }); }),
                         "Widen the limits"));
    }

    void aColumnOfTheFileThatAMeasureHidesStaysWithinReach() {
        Dataset input = *analysis_.input;
        input.cellColumns.push_back(realColumn("doublet_score", std::vector(1500, 0.25)));
        const Analysis annotated = withAnnotations(analysis_, input, {});
        QCOMPARE(std::ranges::count(cellColumnNames(annotated), "doublet_score_input"), 1);
        QCOMPARE(parseCellSet({annotated, {}, {}}, "doublet_score_input=0.2..0.3").size(), 1500U);
        QCOMPARE(cellColumn(annotated, "doublet_score").value_or(Column()).numbers, analysis_.quality->scores.doublet);
    }

    void aRootOfFlaggedCellsIsNamedAndNotUsed() {
        const Analysis rooted =
            changed([&](Settings& s) { s.roots = namesOf(analysis_.data(), analysis_.cells->flagged); });
        QCOMPARE(rooted.latent->roots, analysis_.latent->roots);
        QVERIFY(mentions(warningsOf(rooted), "All cells of your root are flagged"));
    }

    void aSavedProjectKeepsItsFlagsAndItsWayBack() {
        const Scratch scratch;
        const Analysis saved = changed([&](Settings& s) {
            s.screening.dropDoublets = true;
            s.soundCells = namesOf(analysis_.data(), {analysis_.cells->flagged.front()});
        });
        saveProject({saved, {}, {}}, scratch.path("p.h5ad"), {.denseLayers = false}, {});
        const Project opened = loadProject(scratch.path("p.h5ad"), {});
        QVERIFY(opened.notes.empty() && opened.analysis.graph == nullptr);
        QCOMPARE(opened.analysis.field->flagged, saved.cells->flagged);
        QCOMPARE(methodsText(opened), methodsText({saved, {}, {}}));
        QCOMPARE(runAnalysis(withSettings(opened.analysis, analysis_.settings), {}).cells->flagged,
                 analysis_.cells->flagged);
    }

    void anOlderProjectIsMeasuredButNotFlagged() {
        for (const char* file : {"format1.h5ad", "format2.h5ad"}) {
            const Analysis old = loadProject(sourceFolder() / "tests/core/project/fixtures" / file, {}).analysis;
            QVERIFY(old.hasQuality() && old.cells->flagged.empty() && !old.settings.screening.flagsAny());
        }
    }

    void chosenCellsKeepTheFlagsThatTheyHadAmongAll() {
        const CellSet chosen =
            cellsLabelled(analysis_.data(), "true_branch", {trueColumn(analysis_, "true_branch").categories.back()});
        const Analysis part = runAnalysis(subsetOf({analysis_, {}, {}}, chosen, {}).analysis, {});
        QCOMPARE(pick(chosen, part.cells->flagged), intersectionOf(chosen, analysis_.cells->flagged));
    }
};

VELOSCOPE_TEST(FlaggedTest)
#include "flagged_test.moc"
