#include "core/data/vector_math.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"

using namespace veloscope;
using namespace veloscope::test;

class VectorMathTest : public QObject {
    Q_OBJECT
private slots:
    void vectorsOfEveryLengthMatchPlainLoops() {
        for (int length = 0; length < 70; ++length) {
            const Matrix<float> pair = normalPoints(2, length, length);
            std::vector<float> sum(pair.row(0).begin(), pair.row(0).end());
            addScaled(sum, 3, pair.row(1));
            double inner = 0;
            double squares = 0;
            for (int i = 0; i < length; ++i) {
                inner += pair(0, i) * pair(1, i);
                squares += std::pow(pair(0, i) - pair(1, i), 2);
                VERIFY_NEAR(sum[i], pair(0, i) + 3 * pair(1, i), 1e-5);
            }
            VERIFY_NEAR(dot(pair.row(0), pair.row(1)), inner, 1e-4);
            VERIFY_NEAR(squaredDistance(pair.row(0), pair.row(1)), squares, 1e-4);
        }
    }

    void productsOfAnyShapeAndStrideMatchPlainLoops() {
        Random random(1);
        for (int round = 0; round < 20; ++round) {
            const int inner = 1 + random.below(300);
            const Matrix<float> a = normalPoints(1 + random.below(10), inner, round);
            const Matrix<float> b = normalPoints(1 + random.below(70), inner, round + 100);
            const Matrix<float> result = product(viewOf(a), viewOf(b).transposed());
            for (int r = 0; r < a.rows(); ++r) {
                for (int c = 0; c < b.rows(); ++c) {
                    VERIFY_NEAR(result(r, c), dot(a.row(r), b.row(c)), 1e-4);
                }
            }
            const Matrix<float> back = product(viewOf(result).transposed(), viewOf(a));
            double corner = 0;
            for (int r = 0; r < a.rows(); ++r) {
                corner += result(r, b.rows() - 1) * a(r, inner - 1);
            }
            VERIFY_NEAR(back(b.rows() - 1, inner - 1), corner, 1e-4);
        }
    }

    void stepsInAnyDimensionMatchPlainLoops() {
        for (int width = 1; width < 35; ++width) {
            const Matrix<float> points = normalPoints(40, width, width);
            const std::vector<int> rows = Random(width).sample(points.rows(), width);
            std::vector<float> squared(width);
            std::vector<float> alone(width);
            std::vector<float> advances(width);
            measureSteps(points.row(0), viewOf(points), rows, squared, points.row(1), advances);
            measureSteps(points.row(0), viewOf(points), rows, alone);
            QCOMPARE(alone, squared);
            for (int k = 0; k < width; ++k) {
                double length = 0;
                double advance = 0;
                for (int c = 0; c < width; ++c) {
                    length += std::pow(points(rows[k], c) - points(0, c), 2);
                    advance += (points(rows[k], c) - points(0, c)) * points(1, c);
                }
                VERIFY_NEAR(squared[k], length, 1e-4);
                VERIFY_NEAR(advances[k], advance, 1e-4);
            }
        }
    }

    void keysAreOrderedAsByAStableSort() {
        Random random(2);
        std::vector<std::int32_t> order;
        for (int count = 0; count < 300; ++count) {
            std::vector<std::int32_t> keys(count);
            std::ranges::generate(keys, [&] { return random.below(count % 3 == 0 ? 100 : 10'000'000) - 50; });
            std::vector<int> expected = allIndices(count);
            std::ranges::stable_sort(expected, {}, [&](int place) { return keys[place]; });
            sortedOrder(keys, order);
            QCOMPARE(order, expected);
        }
    }

    void sparseRowsOfEveryWidthMatchPlainLoops() {
        const std::vector<std::int32_t> rows{0, 2, 3};
        const std::vector<float> weights{0.5F, -2, 3};
        for (int width = 1; width < 130; width += 3) {
            const Matrix<float> before = normalPoints(4, width, width);
            std::vector<float> sum(width);
            weightedRowSum(viewOf(before), rows, weights, sum);
            for (int c = 0; c < width; ++c) {
                VERIFY_NEAR(sum[c], 0.5 * before(0, c) - 2 * before(2, c) + 3 * before(3, c), 1e-5);
            }
        }
    }
};

VELOSCOPE_TEST(VectorMathTest)
#include "vector_math_test.moc"
