#include "core/lineage/direction/lineages.h"
// Whole analyses of simulated studies, against what was put into them.

#include "core/contrast/comparison.h"
#include "core/contrast/fate_genes.h"
#include "core/data/statistics.h"
#include "core/simulate/study.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"

#include <algorithm>

using namespace veloscope;
using namespace veloscope::test;

namespace {

Analysis analysedStudy(Dataset data, const std::string& batch) {
    for (int cell = 0; cell < data.spliced.rows; ++cell) {
        data.cellNames.push_back(std::to_string(cell));
    }
    for (int gene = 0; gene < data.spliced.columns; ++gene) {
        data.geneNames.push_back(std::to_string(gene));
    }
    Analysis analysis = startAnalysis(std::move(data));
    analysis.settings.preprocess.batch = batch;
    analysis.layout = std::make_shared<const Layout>();
    return runAnalysis(std::move(analysis), {});
}

const ComparedMeasure& measureOf(const Comparison& comparison, Measure measure) {
    return comparison.measures.at(std::ranges::find(comparison.measures, measure, &ComparedMeasure::measure) -
                                  comparison.measures.begin());
}

} // namespace

class StudyTest : public QObject {
    Q_OBJECT
private slots:
    void twoLibrariesBecomeOneForkThoughOneLacksAFate() {
        const Analysis analysis =
            analysedStudy(simulateLibraries(tissuePlan("smooth-fork", 0), {.lacking = 2}, {1000, 300}, {}), "sample");
        QCOMPARE(analysis.lineages->skeleton.islandCount(), 1);
        QCOMPARE(analysis.fates->ends.size(), 2U);
        QVERIFY(spearman(analysis.latent->times, findNamed(analysis.data().cellColumns, "true_time")->numbers) > 0.98);
        QVERIFY(analysis.lineages->shareWith(TrustLevel::None) < 0.1);

        // The missing fate's genes must not be those that its only library happens to detect well.
        const auto followsDetection = [&](const Analysis& some) {
            const Matrix<float>& rates = analysis.cells->batches.spliced.rates;
            const std::vector<FateGene> genes = fateGenes(some, {}).front();
            std::vector<double> correlations;
            std::vector<double> ratios;
            for (const FateGene& gene : genes) {
                correlations.push_back(gene.correlation);
                ratios.push_back(std::log(rates(0, gene.gene) / rates(1, gene.gene)));
            }
            return std::abs(pearson(correlations, ratios));
        };
        const auto unaware = std::make_shared<PreparedCells>(*analysis.cells);
        unaware->batches = {};
        Analysis without = analysis;
        without.cells = unaware;
        VERIFY_BETWEEN(followsDetection(analysis), 0, followsDetection(without) / 2);
    }

    void aBatchEffectIsNoEvidence() {
        for (const char* batch : {"", "sample"}) {
            const Analysis analysis =
                analysedStudy(simulateLibraries(tissuePlan("continuum", 0), {}, {500, 150}, {}), batch);
            QVERIFY(analysis.lineages->overallTrust() == TrustLevel::None);
        }
    }

    void theKnockOutIsFoundAndLittleElse() {
        const Analysis analysis = analysedStudy(simulateKnockOut({.logOdds = 2.5, .halfLife = 3}, {2000, 300}, {}), "");
        const auto compare = [&] { return compareGroups(analysis, {"condition", "sample"}, nullptr, {}); };
        const Comparison comparison = compare();
        const ComparedMeasure& fates = measureOf(comparison, Measure::FateShare);
        QCOMPARE(fates.differences.size(), 2U);
        for (const GroupDifference& difference : fates.differences) {
            VERIFY_BETWEEN(fates.items[difference.item].item == "A" ? 2.5 : -2.5, difference.low, difference.high);
            QVERIFY(difference.qValue < 0.05);
        }
        for (const GroupDifference& difference : measureOf(comparison, Measure::Progress).differences) {
            VERIFY_NEAR(difference.effect, 0, 0.1);
        }
        // A longer half-life raises s over u, and lets it lag further.
        for (const auto& [measure, least, most] :
             {std::tuple(Measure::HalfLife, 0.4, 2.2), std::tuple(Measure::SteadyRatio, -1.9, -1.1),
              std::tuple(Measure::Expression, 1.1, 1.9)}) {
            const ComparedMeasure& genes = measureOf(comparison, measure);
            std::vector<double> changed;
            int wrong = 0;
            for (const GroupDifference& difference : genes.differences) {
                if (std::stoi(genes.items[difference.item].item) % 20 == 0) {
                    changed.push_back(difference.effect);
                } else {
                    wrong += difference.qValue <= 0.05 ? 1 : 0;
                }
            }
            VERIFY_BETWEEN(median(changed), least, most);
            VERIFY_BETWEEN(wrong, 0, 3);
        }
        QVERIFY(sameOnOneThread([&] { return measureOf(compare(), Measure::HalfLife).differences.front().pValue; }));
    }
};

VELOSCOPE_TEST(StudyTest)
#include "study_test.moc"
