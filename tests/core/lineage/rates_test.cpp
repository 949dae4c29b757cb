#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/lineage/trends/trends.h"
#include "core/pipeline/gene_velocities.h"
#include "core/project/result_columns.h"
#include "tests/support/lineage_scores.h"
#include "tests/support/registry.h"

using namespace veloscope;
using namespace veloscope::test;

class RatesTest : public QObject {
    Q_OBJECT

    static constexpr SimulationOptions size{1200, 400, 3};
    Analysis fork_;

    /// The gene whose half-life is known best, by its place among the analysed ones.
    [[nodiscard]] int surestGene() const {
        const std::vector<LagFit>& genes = fork_.rates->genes;
        return std::ranges::max(allIndices(genes.size()), {}, [&](int gene) {
            return genes[gene].changes() ? genes[gene].halfLife.low / genes[gene].halfLife.high : 0;
        });
    }

    [[nodiscard]] LagFit refitted(const Dataset& data, int gene) const {
        PreparedCells cells = *fork_.cells;
        cells.data = std::make_shared<const Dataset>(data);
        return geneTrends(cells, *fork_.lineages, *fork_.rates, std::span(&gene, 1), {}).front().fit;
    }

private slots:
    void initTestCase() { fork_ = wholeAnalysis(simulateExample("smooth-fork", size, {})); }

    void intervalsAndBandsHoldTheTruth() {
        for (const char* example : {"smooth-fork", "cycle"}) {
            const RateScores scores = rateScores(example, {1500, 600, 3});
            VERIFY_BETWEEN(scores.halfLives, 0.88, 0.995);
            VERIFY_BETWEEN(scores.steadyRatios, 0.88, 0.995);
            VERIFY_BETWEEN(scores.bands, 0.88, 0.99);
            VERIFY_BETWEEN(scores.pearson, 0.85, 1);
            VERIFY_BETWEEN(scores.clock, 0.98, 1);
        }
    }

    void aTrendGivesBackTheCurveOfItsCounts() {
        const TrendDesign& design = *fork_.rates->design;
        Random random(6);
        const auto layerOf = [&](double swing) {
            BinnedLayer layer{.mean = 1,
                              .total = 1e4,
                              .levels = {},
                              .counts = std::vector(design.size(), 400.0),
                              .excess = std::vector(design.size(), 0.0)};
            for (const Place place : design.centres) {
                layer.levels.push_back(1 + swing * std::sin(std::numbers::pi * place.along) + random.normal() / 20);
            }
            return layer;
        };
        const Trend trend = fitTrend(design, layerOf(0.8), {});
        QVERIFY(trend.changes && trend.explained > 0.95);
        for (int bin = 0; const Spline::Support& support : design.supports) {
            double level = 0;
            for (int k = 0; k < 4; ++k) {
                level += support.values[k] * trend.coefficients[support.indices[k]];
            }
            const double truth = 1 + 0.8 * std::sin(std::numbers::pi * design.centres[bin++].along);
            VERIFY_NEAR(level, truth, 0.12);
        }
        QVERIFY(!fitTrend(design, layerOf(0), {}).changes &&
                !fitTrend(design, layerOf(0.8), {.leastCounts = 2e4}).exists());
    }

    void withoutInformationThePosteriorIsThePrior() {
        const LagPrior prior{.logLag = -2, .spread = 0.5};
        const LagPosterior posterior =
            lagPosterior({.ratio = 1, .lead = 0.1, .ratioVariance = 1e-6, .leadVariance = 1e6}, prior);
        VERIFY_NEAR(std::log(posterior.lag.value), -2, 0.01);
        VERIFY_NEAR(std::log(posterior.lag.high / posterior.lag.low), 2 * 1.96 * 0.5, 0.2);
    }

    void thePriorIsLearntFromTheGenes() {
        Random random(4);
        std::vector<LagEvidence> genes;
        for (int gene = 0; gene < 400; ++gene) {
            const double logLag = -3.2 + 0.5 * random.normal();
            genes.push_back({.ratio = 1,
                             .lead = std::exp(logLag) + 0.01 * random.normal(),
                             .ratioVariance = 1e-6,
                             .leadVariance = 1e-4,
                             .logRatio = -logLag + random.normal()});
        }
        LagPrior prior;
        for (int round = 0; round < 5; ++round) {
            learnPrior(genes, round > 1, prior);
        }
        VERIFY_NEAR(prior.logLag, -3.2, 0.1);
        VERIFY_NEAR(prior.spread, 0.5, 0.07);
    }

    void aGeneFittedOnDemandIsAsInTheAnalysis() {
        const LagFit& stored = fork_.rates->genes[surestGene()];
        const LagFit again = refitted(fork_.data(), fork_.cells->genes[surestGene()]);
        QVERIFY(again.trend == stored.trend && again.halfLife.high == stored.halfLife.high &&
                again.status == LagStatus::Ok);
    }

    void genesThatBreakTheModelSaySo() {
        const int gene = fork_.cells->genes[surestGene()];
        Dataset data = fork_.data();
        const Column& branches = trueColumn(fork_, "true_branch");
        for (int cell = 0; cell < data.cellCount(); ++cell) {
            for (std::int64_t e = data.unspliced.offsets[cell]; e < data.unspliced.offsets[cell + 1]; ++e) {
                data.unspliced.values[e] *= data.unspliced.indices[e] == gene && branches.text(cell) == "A" ? 3 : 1;
            }
        }
        QVERIFY(refitted(data, gene).status == LagStatus::Differs);
        data = fork_.data();
        std::swap(data.spliced, data.unspliced);
        QVERIFY(refitted(data, gene).status == LagStatus::Misfit);
        const auto doubted = std::ranges::count_if(fork_.rates->genes,
                                                   [](const LagFit& fit) { return fit.status >= LagStatus::Misfit; });
        VERIFY_BETWEEN(doubted, 0, 0.03 * size.genes);
    }

    void velocitiesAreTheTrueChangePerHour() {
        Settings settings = fork_.settings;
        settings.hours = 26; // the trunk and a branch
        const Analysis analysis = runAnalysis(withSettings(fork_, settings), {});
        QVERIFY(analysis.clock->inHours && analysis.rates == fork_.rates);
        const Tissue tissue = simulateTissue(tissuePlan("smooth-fork", size.seed), size, {});
        const int gene = analysis.cells->genes[surestGene()];
        const double gamma = findNamed(analysis.data().geneColumns, "true_gamma")->numbers[gene];
        VERIFY_NEAR(ratesOf(analysis, surestGene()).halfLife.value * gamma / std::log(2), 1, 0.3);
        std::vector<double> truth;
        for (const int row : analysis.cells->inputRows) {
            const auto step = static_cast<int>(tissue.stepOfCell[row]);
            truth.push_back(tissue.expected.spliced(step + 1, gene) - tissue.expected.spliced(step, gene));
        }
        const std::vector<float> velocities =
            GeneVelocities(analysis, allIndices(analysis.data().cellCount())).of(surestGene(), {}, {});
        VERIFY_BETWEEN(cosine(toDoubles(velocities), truth), 0.9, 1);
        VERIFY_NEAR(quantile(analysis.clock->chosen.sharedTime, 1), 26, 0.5);
    }

    void countsLeaveThePapersRatesWithoutIntervals() {
        QVERIFY(std::ranges::count_if(*fork_.fits, &GeneFit::ok) > 50);
        QVERIFY(std::ranges::none_of(*fork_.fits, [](const GeneFit& fit) {
            return fit.gammaOverBeta.determined() || fit.alphaOverBeta.determined();
        }));
    }
};

VELOSCOPE_TEST(RatesTest)
#include "rates_test.moc"
