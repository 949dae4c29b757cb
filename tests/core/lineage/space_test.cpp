#include "core/data/statistics.h"
#include "core/lineage/space/cell_space.h"
#include "core/lineage/space/depth_free.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"

#include <numeric>

using namespace veloscope;
using namespace veloscope::test;

namespace {

double thinnedLogOf(double count, double keptShare) {
    std::array value{static_cast<float>(count)};
    thinnedLog(value, static_cast<float>(keptShare));
    return value[0];
}

double harmonicNumber(int count) {
    const auto terms = tabulate<double>(count, [](int k) { return 1.0 / (k + 1); });
    return std::reduce(terms.begin(), terms.end());
}

} // namespace

class SpaceTest : public QObject {
    Q_OBJECT
private slots:
    void aValueIsTheMeanHarmonicNumberOfAllThinnings() {
        Random random(1);
        for (int trial = 0; trial < 200; ++trial) {
            const int count = random.below(trial < 100 ? 12 : 400);
            const double kept = random.uniform(0.02, 0.99);
            double expected = 0;
            for (int left = 0; left <= count; ++left) {
                const double ways = std::lgamma(count + 1) - std::lgamma(left + 1) - std::lgamma(count - left + 1);
                expected +=
                    harmonicNumber(left) * std::exp(ways + left * std::log(kept) + (count - left) * std::log(1 - kept));
            }
            VERIFY_NEAR(thinnedLogOf(count, kept), expected, 0.005 * (1 + expected));
        }
    }

    void theMeanValueOfAGeneIsTheSameAtAnyDepth() {
        for (const double level : {0.1, 1.0, 6.0}) {
            const auto meanAt = [&](double depth) {
                double sum = 0;
                for (int count = 0; count < 200; ++count) {
                    sum += thinnedLogOf(count, 1 / depth) *
                           std::exp(count * std::log(level * depth) - level * depth - std::lgamma(count + 1));
                }
                return sum;
            };
            for (const double depth : {0.8, 2.0, 8.0}) {
                VERIFY_NEAR(meanAt(depth) / meanAt(1), 1, 0.01);
            }
        }
    }

    void noAxisOfTheSpaceFollowsDepth() {
        for (const std::uint64_t seed : {1, 2, 3}) {
            const PreparedCells cells = prepared(simulateExample("fading", {1500, 400, seed}, {}));
            const DepthFreeCounts counts(cells.data->spliced, cells.batches.spliced, cells.genes);
            // The totals also change along the lineage, so each cell is compared with the next in true time.
            const std::vector<int> order = lowestFirst(findNamed(cells.data->cellColumns, "true_time")->numbers);
            const auto stepsOf = [&](const std::vector<double>& values) {
                return tabulate<double>(order.size() - 1,
                                        [&](int k) { return values[order[k + 1]] - values[order[k]]; });
            };
            const auto strongest = [&](const Matrix<float>& points) {
                return std::ranges::max(tabulate<double>(points.columns(), [&](int axis) {
                    return std::abs(spearman(stepsOf(columnOf(points, axis)), stepsOf(counts.depths())));
                }));
            };
            VERIFY_BETWEEN(strongest(findCellSpace(cells, {}, 0, {}).points), 0, 0.3);
            VERIFY_BETWEEN(strongest(cells.components), 0.5, 1);
        }
    }

    void theSpaceSaysWhenItHasTooFewAxes() {
        const PreparedCells cells = prepared(simulateExample("four-fates", {1500, 400, 1}, {}));
        const CellSpace narrow = findCellSpace(cells, {.mostAxes = 3}, 0, {});
        QVERIFY(narrow.limitReached && narrow.points.columns() == 3);
        QVERIFY(!findCellSpace(cells, {}, 0, {}).limitReached);
    }

    void onlyScatterBeyondTheNoiseIsDamped() {
        CellSpace space{Matrix<float>(1, 2, 1), {1}, {0}, 1};
        Matrix<float> scatter(2, 2);
        scatter(0, 0) = 0.1F;
        scatter(1, 1) = 100;
        dampScatter(space, scatter);
        VERIFY_NEAR(space.points(0, 0), 1, 1e-5);
        VERIFY_BETWEEN(space.points(0, 1), 0.03, 0.1);
    }
};

VELOSCOPE_TEST(SpaceTest)
#include "space_test.moc"
