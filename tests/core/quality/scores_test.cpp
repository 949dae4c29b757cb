#include "core/data/set_algebra.h"
#include "core/data/statistics.h"
#include "core/preprocess/kernels.h"
#include "core/quality/lump_density.h"
#include "core/quality/peers.h"
#include "core/quality/rough_space.h"
#include "tests/support/droplets.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"

using namespace veloscope;
using namespace veloscope::test;

class ScoresTest : public QObject {
    Q_OBJECT

    static CellSet flaggedIn(const Quality& quality) { return screenDroplets(quality, {}, {}).flagged; }
    static double shareAmong(const CellSet& some, const CellSet& all) {
        return static_cast<double>(intersectionOf(some, all).size()) / static_cast<double>(all.size());
    }

private slots:
    void rowsAddUpAsInADenseTable() {
        Random random(3);
        const std::vector<int> placeOf{2, -1, 0, -1, 1, 3};
        RowSum sum(placeOf, 4);
        for (int round = 0; round < 100; ++round) {
            std::vector<float> expected(4);
            Counts rows;
            for (int row = 0; row < round % 4; ++row) {
                for (const int column : random.sample(6, random.below(7))) {
                    rows.append(column, static_cast<float>(1 + random.below(9)));
                    if (placeOf[column] >= 0) {
                        expected[placeOf[column]] += rows.values.back();
                    }
                }
                rows.endRow();
                sum.add(rows, row);
            }
            Counts result;
            sum.moveTo(result);
            std::vector<float> found(4);
            for (std::size_t k = 0; k < result.values.size(); ++k) {
                found[result.indices[k]] = result.values[k];
            }
            QCOMPARE(found, expected);
            QCOMPARE(std::ssize(result.values), 4 - std::ranges::count(expected, 0.0F));
        }
    }

    void aMixturesDensityMatchesThePlainSum() {
        Random random(4);
        for (int lumps = 1; lumps < 50; ++lumps) {
            std::vector<float> squares(paddedWidth(lumps));
            std::vector<float> logWeights(squares.size(), -INFINITY);
            double density = 0;
            for (int lump = 0; lump < lumps; ++lump) {
                squares[lump] = static_cast<float>(std::exp(random.uniform(-3, 9)));
                logWeights[lump] = static_cast<float>(random.uniform(-30, 10));
                density += std::exp(logWeights[lump]) * std::pow(1 + 0.7 * squares[lump], -18);
            }
            VERIFY_NEAR(logMixtureDensity(squares, logWeights, 0.7F, 18), std::log(density), 1e-3);
        }
    }

    void eachKindOfDamageIsFound_data() {
        QTest::addColumn<int>("harm");
        QTest::addColumn<double>("share");
        QTest::addRow("leak") << static_cast<int>(Harm::Leak) << 0.05;
        QTest::addRow("many leaks") << static_cast<int>(Harm::Leak) << 0.3;
        QTest::addRow("stripped") << static_cast<int>(Harm::Stripped) << 0.1;
        QTest::addRow("dying") << static_cast<int>(Harm::Dying) << 0.05;
        QTest::addRow("fragment") << static_cast<int>(Harm::Fragment) << 0.05;
    }

    void eachKindOfDamageIsFound() {
        QFETCH(const int, harm);
        QFETCH(const double, share);
        const Dataset data = withHarm(soundFork(1200, 1), static_cast<Harm>(harm), share, 1);
        const Quality quality = assessQuality(data, {}, {});
        const CellSet harmed = harmedCells(data);
        VERIFY_BETWEEN(averagePrecision(quality.scores.damage, harmed), 0.95, 1);
        VERIFY_BETWEEN(shareAmong(flaggedIn(quality), harmed), 0.8, 1);
        VERIFY_BETWEEN(shareAmong(flaggedIn(quality), without(allIndices(1200), harmed)), 0, 0.01);
    }

    void cellsOfMostlyMitochondrialRnaAreFlaggedEvenAmongTheirLike() {
        Dataset data = withHarm(soundFork(400, 6), Harm::Dying, 0.2, 6);
        const CellSet dying = harmedCells(data);
        Matrix<float> spliced = denseOf(data.spliced);
        Matrix<float> unspliced = denseOf(data.unspliced);
        for (const int cell : dying) {
            std::ranges::for_each(spliced.row(cell).first(10), [](float& count) { count *= 20; });
            std::ranges::reverse(unspliced.row(cell)); // which makes them a kind of their own
        }
        data.spliced = toSparse(spliced);
        data.unspliced = toSparse(unspliced);
        VERIFY_BETWEEN(shareAmong(flaggedIn(assessQuality(data, {}, {})), dying), 0.95, 1);
    }

    void doubletsAreFoundAlikeOnAnyNumberOfThreads() {
        const Dataset data = withHarm(soundFork(2000, 2), Harm::Doublet, 0.08, 2);
        const Quality quality = assessQuality(data, {}, {});
        const CellSet doublets = harmedCells(data);
        VERIFY_BETWEEN(averagePrecision(quality.scores.doublet, doublets), 0.7, 1);
        VERIFY_BETWEEN(shareAmong(flaggedIn(quality), doublets), 0.55, 1);
        VERIFY_BETWEEN(shareAmong(flaggedIn(quality), without(allIndices(2000), doublets)), 0, 0.03);
        QVERIFY(sameOnOneThread([&] {
            const QualityScores scores = assessQuality(data, {}, {}).scores;
            return std::pair(scores.doublet, scores.damage);
        }));
    }

    void soundCellsAreLeftAlone() {
        for (const char* example : {"piled", "four-fates", "cycle", "resting", "fading", "two-libraries"}) {
            for (const int cells : {200, 1500}) {
                const Quality quality = assessQuality(simulateExample(example, {cells, 300, 3}, {}), {}, {});
                QVERIFY2(std::ssize(flaggedIn(quality)) <= cells / 100, example);
                QVERIFY2(quality.scores.ambientSamples.empty(), example);
            }
        }
    }

    void cellsBetweenTwoTypesAreNotTakenForTheirDoublets() {
        constexpr int seeds = 10;
        double flagged = 0;
        for (int seed = 0; seed < seeds; ++seed) {
            const Dataset data = straightTransition(0.04, seed);
            flagged += shareAmong(flaggedIn(assessQuality(data, {}, {})), allIndices(data.cellCount())) / seeds;
        }
        VERIFY_BETWEEN(flagged, 0, 0.005);
    }

    void aSampleIsScoredWithoutRegardToTheOthers() {
        const Dataset alone = withHarm(soundFork(400, 4), Harm::Leak, 0.1, 4);
        std::vector<double> beside = assessQuality(asTwoSamples(alone, soundFork(300, 5)), {}, {}).scores.damage;
        beside.resize(400);
        QCOMPARE(beside, assessQuality(alone, {}, {}).scores.damage);
    }

    void oddCountsGiveScoresFromZeroToOne() {
        for (const int kind : allIndices(8)) {
            Random random(kind);
            const int genes = kind % 2 == 0 ? 2 : 40;
            std::array<Matrix<float>, 2> layers{{{90, genes}, {90, genes}}};
            for (Matrix<float>& layer : layers) {
                std::ranges::generate(layer.values(), [&] {
                    return std::array{3.0, 1e-3 * random.uniform(), 1e11 * random.uniform(),
                                      1.0 * random.below(2)}[kind / 2];
                });
            }
            Dataset data;
            data.cellNames.resize(90);
            data.geneNames.resize(genes);
            data.spliced = toSparse(layers[0]);
            data.unspliced = toSparse(kind == 7 ? Matrix<float>(90, genes) : layers[1]);
            const Quality quality = assessQuality(data, {}, {});
            for (const int cell : indicesWhere(90, [&](int k) { return quality.droplets.total(k) > 0; })) {
                VERIFY_BETWEEN(quality.scores.doublet[cell], 0, 1);
                const double damage = quality.scores.damage[cell]; // one layer without mitochondrial genes shows none
                QVERIFY(data.hasUnspliced() ? damage >= 0 && damage <= 1 : std::isnan(damage));
            }
        }
    }

    void peersCoverEveryPointOnceAndKeepARareKindApart() {
        for (const std::uint64_t seed : {1, 2, 3}) {
            Matrix<float> points = normalPoints(2000, 6, seed);
            std::ranges::for_each(allIndices(35), [&](int point) { points(point, 0) += 30; });
            Random random(seed);
            CellSet all;
            for (const CellSet& group : peerGroups(points, 40, random, {})) {
                QVERIFY(group.size() >= 20 && (group.front() >= 35 || group.back() < 35));
                QVERIFY(intersectionOf(all, group).empty());
                all = unionOf(all, group);
            }
            QCOMPARE(all, allIndices(2000));
        }
    }

    void oneLumpHasTheDensityOfStudentsDistribution() {
        Random random(1);
        const LumpDensity mixture({normalPoints(20'000, 4, 1), std::vector(20'000, 1.0)}, 1, random, {});
        Matrix<float> queries(2, 4);
        queries(1, 2) = 3;
        const std::vector<double> densities = mixture.logDensities({queries, {1, 1}}, {});
        VERIFY_NEAR(densities[0] - densities[1], (20 + 4) / 2.0 * std::log(1 + 9 / 20.0), 0.08);
    }

    void otherToolsCallsAreRead() {
        const auto scoresOf = [](const std::vector<std::string>& labels, Fault fault) {
            Dataset data;
            data.cellColumns = {categoricalColumn("calls", labels)};
            return ownScores(data, "calls", fault);
        };
        const std::vector<double> second{0, 1, 0};
        QCOMPARE(scoresOf({"singlet", "doublet", "singlet"}, Fault::Doublet), second);
        QCOMPARE(scoresOf({"HTO-A", "Doublet", "Negative"}, Fault::Doublet), second);
        QCOMPARE(scoresOf({"FALSE", "TRUE", "FALSE"}, Fault::Doublet), second);
        QCOMPARE(scoresOf({"cell", "damaged_cell", "cell"}, Fault::Damaged), second);
        QCOMPARE(scoresOf({"keep", "discard", "keep"}, Fault::Damaged), second);
        QCOMPARE(scoresOf({"ok", "doublet", "damaged"}, Fault::Doublet), second);
        QVERIFY(mentions(refusal([&] { scoresOf({"Alpha", "Beta"}, Fault::Doublet); }), "does not say which cells"));
        QVERIFY(mentions(refusal([&] { scoresOf({"0", "1", "2"}, Fault::Doublet); }), "does not say which cells"));
        Dataset data;
        data.cellColumns = {realColumn("counts", {0.5, 7}), realColumn("score", {0.2, 0.9})};
        QCOMPARE(ownScores(data, "score", Fault::Doublet), std::vector({0.2, 0.9}));
        QVERIFY(mentions(refusal([&] { ownScores(data, "counts", Fault::Doublet); }), "such as score"));
        QVERIFY(mentions(refusal([&] { ownScores(data, "absent", Fault::Damaged); }), "no column \"absent\""));
    }

    void limitsAreReadAsTheyAreWritten() {
        const Option& option = *std::ranges::find(allOptions(), "total-counts", &Option::key);
        Random random(1);
        for (int trial = 0; trial < 200; ++trial) {
            Settings written;
            Limits& limits = written.screening.limits[0];
            limits.low = random.below(2) * std::exp(8 * random.normal());
            limits.high = random.below(2) == 0 ? limits.high : 2 * limits.low + random.uniform();
            Settings read;
            option.set(read, option.get(written));
            QVERIFY2(read.screening.limits[0] == limits, option.get(written).c_str());
        }
        for (const char* bad : {"500", "9..3", "a..b", "-1..4", "nan..", "1..2..3"}) {
            Settings settings;
            QVERIFY2(mentions(refusal([&] { option.set(settings, bad); }), "as in 5..20"), bad);
        }
    }
};

VELOSCOPE_TEST(ScoresTest)
#include "scores_test.moc"
