#include "core/data/vector_math.h"
#include "core/preprocess/pca.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"

#include <numbers>

using namespace veloscope;
using namespace veloscope::test;

namespace {

/// Wave number `mode` at `count` points: unit vectors, orthogonal to each other and to a constant.
Matrix<float> cosineModes(int modes, int count) {
    Matrix<float> waves(modes, count);
    for (int mode = 0; mode < modes; ++mode) {
        for (int i = 0; i < count; ++i) {
            waves(mode, i) = std::sqrt(2.0 / count) * std::cos(std::numbers::pi * (mode + 1) * (i + 0.5) / count);
        }
    }
    return waves;
}

/// Slowly falling, as those of counts are.
float singularValue(int mode) { return 100 / std::sqrt(1.0F + static_cast<float>(mode)); }

/// 5 + Σ singularValue(m)·(mode m over the rows)·(mode m over the columns).
Matrix<float> knownSpectrum(int rows, int columns, int modes) {
    Matrix<float> left = cosineModes(modes, rows);
    for (int mode = 0; mode < modes; ++mode) {
        addScaled(left.row(mode), singularValue(mode) - 1, left.row(mode));
    }
    Matrix<float> values(rows, columns, 5);
    addProduct(viewOf(left).transposed(), viewOf(cosineModes(modes, columns)), values.values().data(), columns);
    return values;
}

} // namespace

class PcaTest : public QObject {
    Q_OBJECT
private slots:
    void findsAKnownSpectrum() {
        const Matrix<float> values = knownSpectrum(1100, 500, 400);
        const Matrix<float> components = principalComponents(values, 30, 0, {});
        const Matrix<float> overlap = product(viewOf(cosineModes(30, 1100)), viewOf(components));
        for (int mode = 0; mode < 30; ++mode) {
            VERIFY_NEAR(std::abs(overlap(mode, mode)) / singularValue(mode), 1, 0.01);
        }
        QVERIFY(sameOnOneThread([&] { return principalComponents(values, 30, 0, {}); }));
    }

    void aSampleGivesTheLeadingAxesOfAll() {
        const Matrix<float> values = knownSpectrum(4000, 40, 30);
        const Counts rows = toSparse(values);
        const auto append = [&](int row, Counts& matrix) {
            for (auto k = rows.offsets[row]; k < rows.offsets[row + 1]; ++k) {
                matrix.append(rows.indices[k], rows.values[k]);
            }
            matrix.endRow();
        };
        const Matrix<float> components = principalComponents({4000, 40, append}, 10, 0, {}, {.sampleSize = 1000});
        double best = 0;
        for (int mode = 0; mode < 10; ++mode) {
            best += std::pow(singularValue(mode), 2);
        }
        VERIFY_BETWEEN(dot(components.values(), components.values()) / best, 0.98, 1.01);
    }

    void allComponentsOfASmallMatrixKeepItsDistances() {
        for (const auto& [rows, columns] : {std::pair(40, 3), {12, 300}, {100, 33}, {50, 1}}) {
            const Matrix<float> values = normalPoints(rows, columns, 1);
            const Matrix<float> components = principalComponents(values, 50, 0, {});
            QCOMPARE(components.columns(), std::min(rows - 1, columns));
            for (int row = 1; row < rows; ++row) {
                const float distance = squaredDistance(values.row(0), values.row(row));
                VERIFY_NEAR(squaredDistance(components.row(0), components.row(row)), distance, 1e-3 * (1 + distance));
            }
        }
    }

    void identicalRowsHaveNoSpread() {
        const Matrix<float> components = principalComponents(Matrix<float>(40, 100, 2), 30, 0, {});
        VERIFY_NEAR(dot(components.values(), components.values()), 0, 1e-6);
    }
};

VELOSCOPE_TEST(PcaTest)
#include "pca_test.moc"
