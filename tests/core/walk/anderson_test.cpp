#include "core/markov/anderson.h"
#include "tests/support/registry.h"

using namespace veloscope;

class AndersonTest : public QObject {
    Q_OBJECT
private slots:
    /// Alone, x ← rate·x + 1 would swing ever wider for the first rate, and take 1,400 rounds for the second.
    void slowAndSwingingPartsAreRemoved() {
        constexpr std::array rates{-1.3, 0.99, 0.3, 0.1};
        std::vector<double> x(10'000);
        Anderson anderson;
        for (int round = 0; round < 25; ++round) {
            const std::vector<double> start = x;
            for (std::size_t i = 0; i < x.size(); ++i) {
                x[i] = rates[i % rates.size()] * start[i] + 1;
            }
            anderson.mix(start, x);
        }
        for (std::size_t i = 0; i < x.size(); ++i) {
            VERIFY_NEAR(x[i] * (1 - rates[i % rates.size()]), 1, 1e-6);
        }
    }
};

VELOSCOPE_TEST(AndersonTest)
#include "anderson_test.moc"
