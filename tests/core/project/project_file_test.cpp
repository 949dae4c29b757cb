#include "core/io/anndata/h5ad_writer.h"
#include "core/io/import/import.h"
#include "core/io/tables/columns.h"
#include "core/lineage/rates/rates.h"
#include "core/paper/genes/fit.h"
#include "core/project/project_file.h"
#include "tests/core/project/small_project.h"
#include "tests/support/hdf5_difference.h"
#include "tests/support/registry.h"

#include <cstring>

using namespace veloscope;
using namespace veloscope::test;

namespace {

/// Bit for bit, so that NaN equals NaN.
template <class Values> bool sameBits(const Values& a, const Values& b) {
    return a.size() == b.size() && (a.empty() || std::memcmp(a.data(), b.data(), a.size() * sizeof(a[0])) == 0);
}

bool sameColumn(const Column& a, const Column& b) {
    return a.name == b.name && a.kind == b.kind && columnTexts(a) == columnTexts(b) && a.colours == b.colours &&
           a.ordered == b.ordered && (a.kind != Column::Kind::Categorical || a.categories == b.categories);
}

bool sameEmbedding(const Embedding& a, const Embedding& b) {
    return a.name == b.name && sameBits(a.coordinates.values(), b.coordinates.values());
}

void compareDatasets(const Dataset& a, const Dataset& b) {
    QCOMPARE(a.cellNames, b.cellNames);
    QCOMPARE(a.geneNames, b.geneNames);
    QVERIFY(std::ranges::equal(a.cellColumns, b.cellColumns, sameColumn));
    QVERIFY(std::ranges::equal(a.geneColumns, b.geneColumns, sameColumn));
    QVERIFY(std::ranges::equal(a.embeddings, b.embeddings, sameEmbedding));
    QVERIFY(a.spliced == b.spliced);
    QVERIFY(a.unspliced == b.unspliced);
    QCOMPARE(a.modelValues, b.modelValues);
    QCOMPARE(a.provenance, b.provenance);
}

bool sameFit(const GeneFit& a, const GeneFit& b) {
    const auto numbers = [](const GeneFit& f) {
        std::vector<double> all{f.curve.alpha,    f.curve.gamma,         f.curve.scale,       f.curve.switchTime,
                                f.curve.duration, f.noise.unspliced,     f.noise.spliced,     f.waitingShare,
                                f.rootOffset,     f.rootNoise.unspliced, f.rootNoise.spliced, f.curve.basal,
                                f.explained,      f.logLikelihood};
        for (const Interval& interval : {f.alphaOverBeta, f.gammaOverBeta, f.steadyRatio, f.switchTime}) {
            all.insert(all.end(), {interval.value, interval.low, interval.high});
        }
        return all;
    };
    return a.gene == b.gene && a.status == b.status && a.estimator == b.estimator && a.curve.stage == b.curve.stage &&
           a.smoothed == b.smoothed && a.ambiguous == b.ambiguous && sameBits(numbers(a), numbers(b)) &&
           sameBits(a.covariance, b.covariance);
}

} // namespace

class ProjectFileTest : public QObject {
    Q_OBJECT

    Scratch scratch_;
    std::filesystem::path file_ = scratch_.path("projekt ü.h5ad");
    Project saved_;
    Project opened_;

    /// The message on opening a project whose `member` was spoiled before it was saved.
    template <class T, class Owner, class Spoil>
    QString refusalOf(std::shared_ptr<const T> Owner::* member, const Spoil& spoil) {
        Project project = saved_;
        T result = *(project.analysis.*member);
        spoil(result);
        project.analysis.*member = std::make_shared<const T>(std::move(result));
        saveProject(project, scratch_.path("spoiled.h5ad"), {.denseLayers = false}, {});
        return errorOf([&] { loadProject(scratch_.path("spoiled.h5ad"), {}); });
    }

private slots:
    void initTestCase() {
        saved_ = awkwardProject();
        QCOMPARE(saved_.analysis.data().cellCount(), 147);
        QVERIFY(std::ssize(saved_.analysis.cells->genes) < saved_.analysis.data().geneCount());
        saveProject(saved_, file_, {}, {});
        QVERIFY(isProjectFile(file_));
        opened_ = loadProject(file_, {});
    }

    void theInputComesBackWhole() {
        compareDatasets(*opened_.analysis.input, *saved_.analysis.input);
        compareDatasets(opened_.analysis.data(), saved_.analysis.data());
    }

    void settingsSetsAndViewComeBack() {
        QVERIFY(changedSteps(opened_.analysis.settings, saved_.analysis.settings).empty() && opened_.notes.empty());
        QVERIFY(opened_.selections == saved_.selections);
        QVERIFY(opened_.view == saved_.view);
    }

    void resultsComeBackExactly() {
        const Analysis& a = opened_.analysis;
        const Analysis& b = saved_.analysis;
        QCOMPARE(a.cells->inputRows, b.cells->inputRows);
        QCOMPARE(a.cells->genes, b.cells->genes);
        QVERIFY(a.cells->components == b.cells->components);
        QVERIFY(a.cells->neighbours.indices == b.cells->neighbours.indices);
        QVERIFY(a.cells->neighbours.distances == b.cells->neighbours.distances);
        QVERIFY(sameEmbedding(a.layout->umap.value(), b.layout->umap.value()));
        QVERIFY(sameColumn(a.layout->leiden.value(), b.layout->leiden.value()));
        QVERIFY(std::ranges::equal(*a.fits, *b.fits, sameFit));
        QVERIFY(sameBits(a.clock->chosen.splicingRates, b.clock->chosen.splicingRates));
        QCOMPARE(a.clock->chosen.sharedTime, b.clock->chosen.sharedTime);
        QCOMPARE(a.clock->other.sharedTime, b.clock->other.sharedTime);
        QVERIFY(a.field->velocities == b.field->velocities);
        QCOMPARE(a.field->trust.overall.reason, b.field->trust.overall.reason);
        QVERIFY(a.lineages->skeleton.places == b.lineages->skeleton.places &&
                a.lineages->binning.bins == b.lineages->binning.bins);
        QVERIFY(a.rates->shared.speeds == b.rates->shared.speeds && a.fates->probabilities == b.fates->probabilities);
        QVERIFY(std::ranges::equal(a.rates->genes, b.rates->genes, {}, &LagFit::trend, &LagFit::trend));
        QCOMPARE(a.bandwidth->errors, b.bandwidth->errors);
        QVERIFY(a.walk->transitions == b.walk->transitions);
        QCOMPARE(a.latent->times, b.walk->latent->times);
        QCOMPARE(analysisWarnings(a), analysisWarnings(b));
    }

    void supportAndWhatTheGraphLeavesOutComeBack() {
        Project project = saved_;
        Lineages lineages = *project.analysis.lineages;
        lineages.skeleton.segments.front().support = 0.85;
        lineages.skeleton.places[7].placed = false;
        lineages.possibleEnds = {{{3, 4, 9}, 0.25}, {{20, 21}, 0.5}};
        lineages.limits.branches = true;
        project.analysis.lineages = std::make_shared<const Lineages>(lineages);
        saveProject(project, scratch_.path("doubts.h5ad"), {.denseLayers = false}, {});
        const Lineages opened = *loadProject(scratch_.path("doubts.h5ad"), {}).analysis.lineages;
        QVERIFY(opened.skeleton.segments == lineages.skeleton.segments);
        QVERIFY(opened.skeleton.places == lineages.skeleton.places);
        QVERIFY(opened.possibleEnds == lineages.possibleEnds && opened.limits.branches && !opened.limits.axes);
    }

    void savingWhatWasOpenedGivesTheSameFile() {
        saveProject(opened_, scratch_.path("again.h5ad"), {}, {});
        QCOMPARE(firstDifference(scratch_.path("again.h5ad"), file_), "");
    }

    void workGoesOnAsIfNeverClosed() {
        for (int gene = 0; gene < saved_.analysis.data().geneCount(); gene += 10) {
            QVERIFY(
                sameFit(fitOneGene(*opened_.analysis.cells, gene, {}), fitOneGene(*saved_.analysis.cells, gene, {})));
        }
        Settings settings = saved_.analysis.settings;
        settings.walk.kappa = 2;
        QVERIFY(runAnalysis(withSettings(opened_.analysis, settings), {}).walk->transitions ==
                runAnalysis(withSettings(saved_.analysis, settings), {}).walk->transitions);
    }

    void denseLayersAreNotNeeded() {
        saveProject(saved_, scratch_.path("lean.h5ad"), {.denseLayers = false}, {});
        QCOMPARE(Hdf5Node::openFile(scratch_.path("lean.h5ad")).at("layers").members(),
                 (std::vector<std::string>{"spliced", "unspliced"}));
        saveProject(loadProject(scratch_.path("lean.h5ad"), {}), scratch_.path("again.h5ad"), {}, {});
        QCOMPARE(firstDifference(scratch_.path("again.h5ad"), file_), "");
    }

    void aPlainDatasetIsNoProject() {
        Dataset data = *saved_.analysis.input;
        data.cellColumns.erase(data.cellColumns.begin() + 1, data.cellColumns.begin() + 3);
        data.embeddings.pop_back();
        data.provenance.clear();
        data.modelValues = true;
        writeDataset(data, scratch_.path("plain.h5ad"), {});
        compareDatasets(importFiles({{scratch_.path("plain.h5ad")}, {}}, {}, {}).data, data);
        QVERIFY(!isProjectFile(scratch_.path("plain.h5ad")));
        QVERIFY(!isProjectFile(scratch_.path("absent.h5ad")));
        QVERIFY(errorOf([&] { loadProject(scratch_.path("plain.h5ad"), {}); }).contains("not a Veloscope project"));
    }

    void aNewerFormatIsRefusedByName() {
        ElementWriter::writeFile(scratch_.path("new.h5ad"), {}, [](const ElementWriter& root) {
            root.group("uns").group("veloscope").integer("format_version", 12);
        });
        QVERIFY(isProjectFile(scratch_.path("new.h5ad")));
        QVERIFY(errorOf([&] { loadProject(scratch_.path("new.h5ad"), {}); }).contains("format 12, which is newer"));
    }

    void impossibleResultsAreRefused() {
        QVERIFY(refusalOf(&Analysis::walk, [](Walk& w) { w.transitions.values[0] += 1; }).contains("transitions"));
        QVERIFY(refusalOf(&Analysis::latent, [](LatentTime& l) { l.roots = {147}; }).contains("roots"));
        QVERIFY(refusalOf(&Analysis::clock, [](Clock& c) { c.other.sharedTime.pop_back(); }).contains("length"));
        QVERIFY(refusalOf(&Analysis::bandwidth, [](BandwidthCurve& c) { c.epsilons[0] = 0; }).contains("bandwidth"));
        QVERIFY(refusalOf(&Analysis::rates, [](Rates& r) { r.shared.speeds[0] *= -1; }).contains("impossible"));
        QVERIFY(
            refusalOf(&Analysis::lineages, [](Lineages& l) { l.binning.bins(0, 0) = 9999; }).contains("out of range"));
        QVERIFY(refusalOf(&Analysis::fits, [](GeneFits& fits) {
                    std::ranges::find_if(fits, &GeneFit::ok)->curve.gamma = NAN;
                }).contains("rates"));
    }

    /// Never remake this file for a change of the code: users have projects like it.
    void formatOneStillOpens() {
        const Project project = loadProject(sourceFolder() / "tests/core/project/fixtures/format1.h5ad", {});
        QCOMPARE(project.analysis.data().cellCount(), 80);
        QCOMPARE(project.analysis.data().geneCount(), 40);
        QCOMPARE(project.analysis.fits->size(), 30U);
        QCOMPARE(project.analysis.settings.preprocess.neighbours, 10);
        QVERIFY(std::ranges::count_if(*project.analysis.fits, &GeneFit::ok) >= 5);
        QVERIFY(project.analysis.complete());
        saveProject(project, scratch_.path("old.h5ad"), {}, {});
        QVERIFY(loadProject(scratch_.path("old.h5ad"), {}).analysis.walk->transitions ==
                project.analysis.walk->transitions);
    }

    void formatOneGetsLineagesOnlyWhenBroughtUpToDate() {
        const Analysis old = loadProject(sourceFolder() / "tests/core/project/fixtures/format1.h5ad", {}).analysis;
        Settings settings = old.settings;
        settings.walk.epsilon = 2;
        QVERIFY(old.predatesLineages() && runAnalysis(withSettings(old, settings), {}).field == old.field);
        const Analysis updated = runAnalysis(withSettings(old, updatedSettings(old.settings)), {});
        QVERIFY(updated.lineages && updated.clock->ofLineages && updated.cells == old.cells &&
                updated.layout == old.layout);
    }

    /// Nor this one.
    void formatTwoStillOpens() {
        const Analysis analysis = loadProject(sourceFolder() / "tests/core/project/fixtures/format2.h5ad", {}).analysis;
        QVERIFY(analysis.hasHalfLives() && !analysis.fates->ends.empty());
        const auto place =
            std::ranges::find_if(analysis.rates->genes, &LagFit::changes) - analysis.rates->genes.begin();
        const GeneTrend trend = geneTrends(*analysis.cells, *analysis.lineages, *analysis.rates,
                                           std::span(analysis.cells->genes).subspan(place, 1), {})
                                    .front();
        VERIFY_NEAR(trend.fit.halfLife.value / analysis.rates->genes[place].halfLife.value, 1, 1e-3);
    }
};

VELOSCOPE_TEST(ProjectFileTest)
#include "project_file_test.moc"
