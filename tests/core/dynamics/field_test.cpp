#include "core/contrast/drivers.h"
#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"
#include "core/dynamics/tangents.h"
#include "core/lineage/model.h"
#include "core/paper/genes/fit.h"
#include "core/paper/model.h"
#include "core/pipeline/stages.h"
#include "core/preprocess/pca.h"
#include "core/simulate/examples.h"
#include "core/walk/arrows.h"
#include "tests/support/lineages.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"
#include "tests/support/walk_scores.h"

using namespace veloscope;
using namespace veloscope::test;

class FieldTest : public QObject {
    Q_OBJECT

    static Analysis analyse(Shape shape) { return walkAnalysis(simulateLineages(shape, 900, 120, 3)); }
    static const std::vector<double>& trueTime(const Analysis& analysis) {
        return findNamed(analysis.data().cellColumns, "true_time")->numbers;
    }
    static double meanCertainty(const Analysis& analysis) { return mean(toDoubles(analysis.field->certainty)); }

    Analysis fates_;

private slots:
    void initTestCase() { fates_ = analyse(Shape::ThreeFates); }

    void everyFateIsFound() {
        VERIFY_BETWEEN(orderScore(fates_), 0.98, 1);
        QCOMPARE(fates_.fates->ends.size(), 3U);
    }

    void aSinglePathThatStopsEarlyHasOneEnd() {
        for (const int seed : {0, 1, 2}) {
            QCOMPARE(walkAnalysis("velocity", 0, 0, seed).fates->ends.size(), 1U);
        }
    }

    void severalOriginsEachGetRoots() {
        for (const Shape shape : {Shape::Islands, Shape::Merging}) {
            const Analysis analysis = analyse(shape);
            VERIFY_BETWEEN(orderScore(analysis), 0.97, 1);
            QVERIFY(jaccard(analysis.latent->roots, cellsLabelled(analysis.data(), "clusters", {"0"})) > 0);
            QVERIFY(jaccard(analysis.latent->roots, cellsLabelled(analysis.data(), "clusters", {"1"})) > 0);
        }
    }

    void aCycleTurnsForwardAllTheWayRound() {
        const Analysis analysis = analyse(Shape::Cycle);
        Matrix<float> circle(analysis.data().cellCount(), 2);
        for (int cell = 0; cell < circle.rows(); ++cell) {
            circle(cell, 0) = static_cast<float>(std::cos(2 * std::numbers::pi * trueTime(analysis)[cell]));
            circle(cell, 1) = static_cast<float>(std::sin(2 * std::numbers::pi * trueTime(analysis)[cell]));
        }
        const Matrix<float> arrows = embeddingArrows(*analysis.field, *analysis.walk, circle, {});
        for (int cell = 0; cell < circle.rows(); ++cell) {
            QVERIFY(circle(cell, 0) * arrows(cell, 1) - circle(cell, 1) * arrows(cell, 0) > 0);
        }
    }

    void trustNeedsKinetics() {
        const Trust& trust = fates_.field->trust;
        QVERIFY(trust.overall.level == TrustLevel::Good);
        QVERIFY(2 * std::ranges::count(trust.regions, TrustLevel::None, &Evidence::level) < std::ssize(trust.regions));
        VERIFY_BETWEEN(meanCertainty(fates_), 0.8, 1);
        const Analysis dealt = walkAnalysis(withDealtCounts(*fates_.input, 0));
        QVERIFY(dealt.field->trust.overall.level != TrustLevel::Good);
        VERIFY_BETWEEN(meanCertainty(dealt), 0, 0.65);

        QVERIFY(walkAnalysis(withShuffledUnspliced(*fates_.input, 0)).field->trust.overall.level == TrustLevel::None);
    }

    void sampledAxesSpanThePrincipalComponents() {
        const Analysis analysis = walkAnalysis(simulateLineages(Shape::ThreeFates, 3200, 60, 1));
        const Matrix<float> byGene = analysis.cells->moments->smoothed(analysis.cells->genes).spliced;
        Matrix<float> logged(byGene.columns(), byGene.rows());
        for (int cell = 0; cell < logged.rows(); ++cell) {
            for (int gene = 0; gene < logged.columns(); ++gene) {
                logged(cell, gene) = std::log1p(byGene(gene, cell));
            }
        }
        const Matrix<float> exact = principalComponents(logged, 10, 0, {});
        const auto distance = [](const Matrix<float>& x, int a, int b) {
            double squared = 0;
            for (int k = 0; k < x.columns(); ++k) {
                squared += std::pow(x(a, k) - x(b, k), 2);
            }
            return std::sqrt(squared);
        };
        for (int cell = 0; cell < 200; ++cell) {
            VERIFY_NEAR(distance(analysis.field->positions, cell, cell + 1), distance(exact, cell, cell + 1), 0.15);
        }
    }

    void tangentsGiveWhatSmoothingEveryGeneDoes() {
        const auto data = std::make_shared<const Dataset>(simulateLineages(Shape::ThreeFates, 11'000, 80, 2));
        const PreparedCells cells = prepareCells(data, {}, 0, {});
        const GeneFits fits = fitGenes(cells, {}, {});
        const GeneSample sample = sampleGenes(cells, 10, 0, {});
        const std::array estimators{lineEstimator(fittedLines(fits)),
                                    lineEstimator(std::vector(fits.size(), RateLine{1, -0.1F, -0.2F}))};
        Matrix<float> exactPlaces;
        Matrix<float> places;
        const std::vector<Matrix<float>> exact = projectCells(cells, sample, estimators, exactPlaces, {});
        const auto project = [&] { return projectAlongTangents(cells, sample, estimators, places, {}); };
        const std::vector<Matrix<float>> velocities = project();
        const auto relativeError = [](const Matrix<float>& found, const Matrix<float>& truth) {
            return std::sqrt(squaredDistance(found.values(), truth.values()) / dot(truth.values(), truth.values()));
        };
        VERIFY_BETWEEN(relativeError(places, exactPlaces), 0, 0.02);
        VERIFY_BETWEEN(relativeError(velocities[0], exact[0]), 0, 0.1);
        VERIFY_BETWEEN(relativeError(velocities[1], exact[1]), 0, 0.1);
        QVERIFY(sameOnOneThread(project));
    }

    void driversAreTheGenesThatChangeInTheRegion() {
        const CellSet region = latest(cellsLabelled(fates_.data(), "clusters", {"0"}), trueTime(fates_), 0.3);
        const auto drives = drivingGenes(fates_, region, {});
        QVERIFY(std::ranges::is_sorted(drives, std::greater(), &GeneDrive::score));
        for (const GeneDrive& drive : std::span(drives).first(5)) {
            const Matrix<float> spliced = fates_.cells->moments->smoothed(std::array{drive.gene}).spliced;
            std::vector<double> levels(spliced.columns(), NAN);
            for (const int cell : region) {
                levels[cell] = spliced(0, cell);
            }
            VERIFY_BETWEEN((drive.rising ? 1 : -1) * pearson(levels, trueTime(fates_)), 0.6, 1);
        }
        QVERIFY(drivingGenes(fates_, {}, {}).empty());
    }

    void aGeneWhoseVelocityIsTurnedRoundLosesItsWeight() {
        const int gene = drivingGenes(fates_, allIndices(fates_.data().cellCount()), {}).front().gene;
        const auto place = std::ranges::find(fates_.cells->genes, gene) - fates_.cells->genes.begin();
        Dataset data = fates_.data();
        Matrix<float> unspliced(data.cellCount(), data.geneCount());
        Matrix<float> spliced = unspliced;
        for (int cell = 0; cell < data.cellCount(); ++cell) {
            for (const auto& [from, to] :
                 {std::pair(&data.unspliced, &unspliced), std::pair(&data.spliced, &spliced)}) {
                for (std::int64_t e = from->offsets[cell]; e < from->offsets[cell + 1]; ++e) {
                    (*to)(cell, from->indices[e]) = from->values[e];
                }
            }
            std::swap(unspliced(cell, gene), spliced(cell, gene));
        }
        data.unspliced = toSparse(unspliced);
        data.spliced = toSparse(spliced);
        QVERIFY(fates_.field->geneWeights[place] > 0.3F);
        VERIFY_BETWEEN(walkAnalysis(data).field->geneWeights[place], 0, 0.5 * fates_.field->geneWeights[place]);
    }

    void threadsAndReopeningChangeNothing() {
        const ThreadLimit one(1);
        VelocityField field = lineageField(*fates_.cells, *fates_.lineages, {}, {}, 0, {});
        QVERIFY(field.velocities == fates_.field->velocities && field.certainty == fates_.field->certainty);
        field.graph = {};

        Analysis reopened = withoutResults(fates_, {Step::Field});
        reopened.field = std::make_shared<const VelocityField>(std::move(field));
        const Walk walk = *runAnalysis(reopened, {}).walk;
        QVERIFY(walk.transitions == fates_.walk->transitions && walk.latent->roots == fates_.walk->latent->roots);
    }

    void fortyCellsOfThreeGenesGiveADefinedResultThatIsNotTrusted() {
        const Analysis analysis = walkAnalysis("bandwidth", 40, 3);
        QCOMPARE(analysis.field->positions.columns(), 3);
        QVERIFY(analysis.field->trust.overall.level == TrustLevel::None);
        QVERIFY(std::ranges::all_of(analysis.latent->times, [](double time) { return time >= 0 && time <= 1; }));
        const Matrix<float> arrows = embeddingArrows(*analysis.field, *analysis.walk, analysis.cells->components, {});
        QVERIFY(std::ranges::all_of(arrows.values(), [](float value) { return std::isfinite(value); }));
    }
};

VELOSCOPE_TEST(FieldTest)
#include "field_test.moc"
