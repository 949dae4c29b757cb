#include "core/data/random.h"
#include "core/paper/genes/curve.h"
#include "tests/support/registry.h"

using namespace veloscope;

class CurveTest : public QObject {
    Q_OBJECT
private slots:
    void matchesNumericalIntegration() {
        Random random(1);
        for (int round = 0; round < 20; ++round) {
            const double alpha = random.uniform(0, 30);
            const double beta = random.uniform(0.2, 3);
            const double gamma = round % 2 == 0 ? beta : random.uniform(0.2, 3);
            const Abundance start{random.uniform(0, 10), random.uniform(0, 10)};
            const auto slope = [&](Abundance x) {
                return Abundance{alpha - beta * x.unspliced, beta * x.unspliced - gamma * x.spliced};
            };
            constexpr double step = 1e-3;
            Abundance x = start;
            for (int k = 0; k < 2000; ++k) {
                const Abundance middle =
                    slope({x.unspliced + step / 2 * slope(x).unspliced, x.spliced + step / 2 * slope(x).spliced});
                x = {x.unspliced + step * middle.unspliced, x.spliced + step * middle.spliced};
            }
            VERIFY_NEAR(advance(start, alpha, beta, gamma, 2).unspliced, x.unspliced, 1e-4);
            VERIFY_NEAR(advance(start, alpha, beta, gamma, 2).spliced, x.spliced, 1e-4);
        }
    }

    void slopeByGammaIsSmoothThroughBeta() {
        const auto slope = [](double step) {
            return (advance({}, 20, 1, 1 + step, 2).spliced - advance({}, 20, 1, 1 - step, 2).spliced) / (2 * step);
        };
        QVERIFY(slope(1e-3) < -1);
        VERIFY_NEAR(slope(1e-8), slope(1e-3), 1e-4);
    }
};

VELOSCOPE_TEST(CurveTest)
#include "curve_test.moc"
