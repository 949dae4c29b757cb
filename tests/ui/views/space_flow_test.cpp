#include "core/data/random.h"
#include "tests/support/registry.h"
#include "ui/model/content/space_flow.h"

#include <cmath>
#include <numbers>

using namespace veloscope;

class SpaceFlowTest : public QObject {
    Q_OBJECT
private slots:
    void streamlinesGoRoundARingAndStayOnIt() {
        std::vector<SpacePoint> cells;
        std::vector<SpacePoint> arrows;
        Random random(1);
        const auto noise = [&] { return static_cast<float>(random.uniform(-0.03, 0.03)); };
        for (int cell = 0; cell < 3000; ++cell) {
            const auto angle = static_cast<float>(random.uniform(0, 2 * std::numbers::pi));
            cells.push_back({noise(), 0.4F * std::cos(angle) + noise(), 0.4F * std::sin(angle) + noise()});
            arrows.push_back({0, -std::sin(angle), std::cos(angle)});
        }
        double turned = 0;
        for (const SpaceCurve& curve : traceSpaceFlow(cells, arrows, {})) {
            for (std::size_t i = 1; i < curve.size(); ++i) {
                const SpacePoint& from = curve[i - 1];
                const SpacePoint& to = curve[i];
                const double sine = (from[1] * to[2] - from[2] * to[1]) / (0.4 * 0.4);
                QVERIFY(sine >= 0);
                QVERIFY(std::hypot(to[0], std::hypot(to[1], to[2]) - 0.4) < 0.07);
                turned += sine;
            }
        }
        QVERIFY(turned > std::numbers::pi);
        QVERIFY(traceSpaceFlow(cells, std::vector<SpacePoint>(cells.size()), {}).empty());
        QVERIFY(traceSpaceFlow({}, {}, {}).empty());
    }
};

VELOSCOPE_TEST(SpaceFlowTest)
#include "space_flow_test.moc"
