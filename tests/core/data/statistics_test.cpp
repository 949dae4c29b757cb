#include "core/data/statistics.h"
#include "tests/support/registry.h"

using namespace veloscope;

class StatisticsTest : public QObject {
    Q_OBJECT
private slots:
    void quantilesInterpolateAndSkipMissingValues() {
        QCOMPARE(median({4, NAN, 1, 3, 2}), 2.5);
        QCOMPARE(quantile({10, 0, 20}, 0.75), 15.0);
        QVERIFY(std::isnan(median({})));
    }

    void correlationsMatchValuesWorkedByFormula() {
        const std::vector<double> x{1, 2, 3, 4, NAN};
        const std::vector<double> y{1, 4, 4, 16, 0};
        VERIFY_NEAR(cosine(x, y), 85 / std::sqrt(30.0 * 289), 1e-12);
        VERIFY_NEAR(pearson(x, y), 22.5 / std::sqrt(5 * 132.75), 1e-12);
        VERIFY_NEAR(spearman(x, y), 4.5 / std::sqrt(5 * 4.5), 1e-12);
    }
};

VELOSCOPE_TEST(StatisticsTest)
#include "statistics_test.moc"
