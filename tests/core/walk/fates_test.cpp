#include "core/contrast/fate_genes.h"
#include "core/data/name_lists.h"
#include "core/data/set_algebra.h"
#include "core/data/statistics.h"
#include "core/pipeline/target_times.h"
#include "tests/core/walk/toy_walks.h"
#include "tests/support/lineage_scores.h"
#include "tests/support/registry.h"
#include "tests/support/walk_scores.h"

using namespace veloscope;
using namespace veloscope::test;

class FatesTest : public QObject {
    Q_OBJECT

    static int stepFrom(const Sparse<double>& transitions, int cell, Random& random) {
        double left = random.uniform();
        std::int64_t e = transitions.offsets[cell];
        for (; e + 1 < transitions.offsets[cell + 1] && left > transitions.values[e]; ++e) {
            left -= transitions.values[e];
        }
        return transitions.indices[e];
    }

    Analysis four_;

private slots:
    void initTestCase() { four_ = wholeAnalysis(simulateExample("four-fates", {2000, 400, 2}, {})); }

    void chancesAndFluxAreThoseOfWalksThatAreReallyTaken() {
        constexpr int cells = 60;
        constexpr int walks = 20'000;
        const Walk walk = walkWith(randomWalk(cells, 3));
        const Fates fates = findFates(walk, {{{20, 21}, {}}, {{40}, {}}, {{59}, {}}}, nullptr, Namesakes::Apart, {});
        const Column ends = endColumn(fates, cells);
        std::vector<std::int32_t> thirds(cells);
        std::ranges::transform(allIndices(cells), thirds.begin(), [](int cell) { return cell / 20; });
        Random random(1);
        std::array<double, 3> arrivals{};
        Matrix<double> net(3, 3);
        for (int taken = 0; taken < walks; ++taken) {
            int cell = 0;
            while (ends.codes[cell] < 0) {
                const int before = std::exchange(cell, stepFrom(walk.transitions, cell, random));
                net(thirds[before], thirds[cell]) += 1.0 / walks;
                net(thirds[cell], thirds[before]) -= 1.0 / walks;
            }
            arrivals[ends.codes[cell]] += 1.0 / walks;
        }
        for (int end = 0; end < 3; ++end) {
            VERIFY_NEAR(fates.probabilities(0, end), arrivals[end], 0.012);
        }
        const TransitionPaths paths =
            transitionPaths(walk, fates, categoricalColumn("thirds", {"a", "b", "c"}, thirds), {}, {}, {});
        QCOMPARE(paths.steps.size(), 3U);
        for (const PathStep& step : paths.steps) {
            VERIFY_NEAR(step.flux, net(step.from, step.to), 0.04);
        }
    }

    void balancingChangesTheOddsOfTheEndsButNotTheWaysToThem() {
        constexpr int cells = 60;
        const Walk plain = walkWith(randomWalk(cells, 3));
        const std::vector<EndRegion> ends{{cellRange(15, 25), {}}, {cellRange(50, 60), {}}};
        const Walk balanced = balancedWalk(plain, ends, {});
        const Matrix<float> before = findFates(plain, ends, nullptr, Namesakes::Apart, {}).probabilities;
        const Matrix<float> after = findFates(balanced, ends, nullptr, Namesakes::Apart, {}).probabilities;
        double share = 0;
        for (int cell = 0; cell < cells; ++cell) {
            share += after(cell, 1) / cells;
        }
        VERIFY_NEAR(after(0, 1), share, 1e-3);
        VERIFY_BETWEEN(std::abs(after(0, 1) - before(0, 1)), 0.02, 1);
        const auto steps = [&](const Walk& walk) {
            return hittingTimes(walk.transitions, ends[1].tip, ends[0].tip, {}, {}).conditionalTime[0];
        };
        VERIFY_NEAR(steps(balanced) / steps(plain), 1, 1e-4);
    }

    void theChancesKeptFromBalancingAreThoseOfTheBalancedWalk() {
        const Walk& walk = *four_.walk;
        const Fates& fates = *four_.fates;
        QVERIFY(walk.known);
        const CellSet tips = tipsOutside(fates.ends, {}, walk.transitions.rows);
        for (int place = 0; const EndRegion& end : fates.ends) {
            const HittingTimes times = hittingTimes(walk.transitions, end.tip, without(tips, end.tip), {}, {});
            for (int cell = 0; cell < walk.transitions.rows; ++cell) {
                VERIFY_NEAR(fates.probabilities(cell, place), times.reachProbability[cell], 2e-4);
            }
            std::vector<double> fromRoots(walk.latent->roots.size());
            std::ranges::transform(walk.latent->roots, fromRoots.begin(),
                                   [&](int root) { return times.exitTime[root]; });
            VERIFY_NEAR(fates.crossing / median(fromRoots), 1, 0.01);
            ++place;
        }
        QVERIFY(std::ranges::is_sorted(fates.ends, std::greater(), &EndRegion::walks));
    }

    void aRareFateIsFoundAndNamed() {
        std::vector<std::string> names = namesIn(four_.fates->ends);
        std::ranges::sort(names);
        QCOMPARE(names, (std::vector<std::string>{"A", "B", "C", "D"}));
        const FateScores scores = fateScores(four_);
        VERIFY_BETWEEN(scores.worstShare, 0, 0.06);
        VERIFY_BETWEEN(scores.ownFate, 0.98, 1);
        VERIFY_BETWEEN(scores.trueFlux, 0.9, 1);
    }

    void aJoinHasOneEndAndACycleNone() {
        QCOMPARE(wholeAnalysis(simulateExample("join", {900, 300, 1}, {})).fates->ends.size(), 1U);
        QCOMPARE(wholeAnalysis(simulateExample("cycle", {700, 300, 1}, {})).fates->ends.size(), 0U);
    }

    void theFirstDayOfAnExperimentIsNoFate() {
        SKIP_WITHOUT_REAL_DATA();
        const Analysis analysis = wholeAnalysis(readCounts(realData("truth/mesc_pacini.h5ad")));
        QCOMPARE(namesIn(analysis.fates->ends), std::vector<std::string>{"d4"});
    }

    void theUsersEndsReplaceThoseFound() {
        Settings settings = four_.settings;
        const auto namesAt = [&](int end) { return pick(four_.data().cellNames, four_.fates->ends[end].tip); };
        settings.ends = {{{"Mine", namesAt(0)}, {"", namesAt(1)}}};
        const Analysis analysis = runAnalysis(withSettings(four_, settings), {});
        QVERIFY(analysis.latent->times == four_.latent->times && analysis.graph == four_.graph);
        // The forks are balanced on the user's ends: the roots' chance of one is the mean of all cells'.
        const std::vector<double> chances = columnOf(analysis.fates->probabilities, 0);
        VERIFY_NEAR(mean(pick(chances, analysis.latent->roots)), mean(chances), 0.005);
        QCOMPARE(namesIn(analysis.fates->ends), (std::vector<std::string>{"Mine", four_.fates->ends[1].name}));
    }

    void aFatesGenesAreTrulyHigherInIt() {
        const Tissue tissue = simulateTissue(tissuePlan("four-fates", 2), {2000, 400, 2}, {});
        const std::vector<std::vector<FateGene>> genes = fateGenes(four_, {});
        const int rows = tissue.expected.spliced.rows() / 5;
        for (std::size_t end = 0; end < genes.size(); ++end) {
            const int population = four_.fates->ends[end].name.front() - 'A' + 1;
            for (const FateGene& gene : std::span(genes[end]).first(3)) {
                std::vector<double> others;
                for (int other = 1; other <= 4; ++other) {
                    others.push_back(
                        other == population ? NAN : tissue.expected.spliced((other + 1) * rows - rows / 4, gene.gene));
                }
                QVERIFY(tissue.expected.spliced((population + 1) * rows - rows / 4, gene.gene) > 1.5 * median(others));
                VERIFY_BETWEEN(gene.qValue, 0, 0.05);
            }
        }
    }

    void qValuesAreBenjaminiAndHochbergs() {
        const std::vector<double> q = qValues(std::array{0.04, 0.001, 0.5, 0.03});
        for (std::size_t k = 0; const double expected : {0.16 / 3, 0.004, 0.5, 0.16 / 3}) {
            VERIFY_NEAR(q[k], expected, 1e-12);
            ++k;
        }
    }

    void anEndOnAnotherIslandIsNoRival() {
        const Analysis two = wholeAnalysis(simulateExample("two-lineages", {1200, 400, 1}, {}));
        QCOMPARE(two.fates->ends.size(), 2U);
        const TargetTimes shown = shownTimes(two, two.fates->ends[0].tip, {}, nullptr, {});
        QVERIFY(shown.avoided.empty() && shown.times.reach[two.fates->ends[1].tip.front()] == Reach::Never);
    }

    void timesAreJudgedAgainstTheLengthOfALineage() {
        const CellSet& target = four_.fates->ends.back().tip;
        const HittingTimes plain = plainTimes(four_, target, {}, {});
        QVERIFY(std::ranges::any_of(plain.warnings, [](const std::string& text) {
            return text.find("as long as a whole lineage") != std::string::npos;
        }));
        const TargetTimes shown = shownTimes(four_, target, {}, nullptr, {});
        QVERIFY(shown.times.warnings.empty() && !shown.avoided.empty());
        VERIFY_NEAR(shown.times.conditionalTime[four_.walk->latent->roots.front()] / four_.fates->crossing, 1, 0.6);
    }
};

VELOSCOPE_TEST(FatesTest)
#include "fates_test.moc"
