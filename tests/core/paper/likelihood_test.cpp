#include "core/paper/genes/likelihood.h"
#include "tests/core/paper/drawn_gene.h"
#include "tests/support/registry.h"

#include <numbers>

using namespace veloscope;

class LikelihoodTest : public QObject {
    Q_OBJECT

    const test::DrawnGene gene_{
        {.stage = Stage::Switch, .alpha = 20, .gamma = 1.3, .switchTime = 2, .duration = 5}, 2, 101, 1};
    [[nodiscard]] GeneValues geneValues(bool counts) const {
        const auto positive = [](std::vector<float> values) {
            std::ranges::transform(values, values.begin(), [](float value) { return std::abs(value); });
            return values;
        };
        return {positive(gene_.unspliced), positive(gene_.spliced), counts ? 0.1 : 0};
    }

private slots:
    void gradientMatchesDifferences() {
        for (const Stage stage : {Stage::On, Stage::Off, Stage::Switch}) {
            for (int variant = 0; variant < 4; ++variant) {
                const GeneValues values = geneValues(variant % 2 == 1);
                const Bins bins = binCells(values, {0.1, 0.1});
                GeneModel model(stage, values);
                model.estimator = variant < 2 ? Estimator::Marginal : Estimator::Projection;
                model.noiseFloor = {0.3, 0.2};
                Likelihood likelihood(model, bins, 300, 1);
                Parameters at = model.priorMean; // γ = β, where the formula has a removable gap
                at[SwitchTime] = 0.5;
                likelihood.evaluate(at);
                const Parameters gradient = likelihood.gradient();
                for (int parameter = 0; parameter < parameterCount; ++parameter) {
                    const auto valueAt = [&](double step) {
                        Parameters changed = at;
                        changed[parameter] += model.isFree(parameter) ? step : 0;
                        likelihood.evaluate(changed);
                        return likelihood.value();
                    };
                    const double slope = (valueAt(1e-3) - valueAt(-1e-3)) / 2e-3;
                    VERIFY_NEAR(gradient[parameter], slope, 0.05 + 0.01 * std::abs(slope));
                }
            }
        }
    }

    void densityMatchesAFineIntegralOverTime() {
        const GeneValues values = geneValues(true);
        const Bins bins = binCells(values, {0.1, 0.1});
        const GeneModel model(Stage::Switch, values);
        const Mixture mixture = model.mixture(model.priorMean);
        Likelihood likelihood(model, bins, 300, 1);
        likelihood.evaluate(model.priorMean);
        for (int bin = 0; bin < bins.size(); bin += 7) {
            const auto density = [&](Abundance point) {
                const double du = (bins.unspliced[bin] - std::sqrt(point.unspliced + 0.1)) / mixture.noise.unspliced;
                const double ds = (bins.spliced[bin] - std::sqrt(point.spliced + 0.1)) / mixture.noise.spliced;
                return std::exp(-(du * du + ds * ds) / 2) /
                       (2 * std::numbers::pi * mixture.noise.unspliced * mixture.noise.spliced);
            };
            constexpr int steps = 4000;
            double total = mixture.waitingShare * density(mixture.curve.at(0));
            for (int k = 0; k < steps; ++k) {
                total += (1 - mixture.waitingShare) / steps *
                         density(mixture.curve.at((k + 0.5) / steps * mixture.curve.duration));
            }
            VERIFY_NEAR(likelihood.logDensities()[bin], std::log(total), 2e-3);
        }
    }
};

VELOSCOPE_TEST(LikelihoodTest)
#include "likelihood_test.moc"
