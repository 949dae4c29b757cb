#include "core/data/matrix.h"
#include "core/data/random.h"
#include "tests/support/registry.h"

using namespace veloscope;

class MatrixTest : public QObject {
    Q_OBJECT
private slots:
    void sparseOperationsMatchDenseOnes() {
        Random random(1);
        for (int round = 0; round < 20; ++round) {
            Matrix<float> dense(1 + random.below(12), 1 + random.below(12));
            Matrix<float> flipped(dense.columns(), dense.rows());
            for (int r = 0; r < dense.rows(); ++r) {
                for (int c = 0; c < dense.columns(); ++c) {
                    flipped(c, r) = dense(r, c) = static_cast<float>(random.below(3));
                }
            }
            const std::vector<int> rows = random.sample(dense.rows(), 3);
            QVERIFY(transposed(toSparse(dense)) == toSparse(flipped));
            QVERIFY(selectRows(toSparse(dense), rows) == toSparse(selectRows(dense, rows)));
            QVERIFY(transposed(selectColumns(toSparse(flipped), rows)) == toSparse(selectRows(dense, rows)));
        }
    }
};

VELOSCOPE_TEST(MatrixTest)
#include "matrix_test.moc"
