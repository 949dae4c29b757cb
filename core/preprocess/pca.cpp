// Randomised block Krylov iteration (Musco and Musco, 2015). With C the covariance and Q a random block, the axes
// are the leading eigenvectors of C within the span of Q, CQ, C²Q, … A block fills the vector lanes, so one pass
// over the sparse data serves 32 directions for about the price of two.

#include "core/preprocess/pca.h"

#include "core/data/eigen_map.h"
#include "core/data/parallel.h"
#include "core/data/random.h"
#include "core/preprocess/aligned_rows.h"

#include <Eigen/Eigenvalues>

#include <algorithm>
#include <numeric>

namespace veloscope {
namespace {

constexpr std::string_view findingComponents = "finding principal components";

/// So few rows that their coordinates stay in the first-level cache, kept both ways so that no product has to scatter.
struct RowBlock {
    Sparse<float> byRow;
    Sparse<float> byColumn;
    std::vector<float> weights;
};
constexpr int blockRows = 240;

/// The sampled rows, in a few pieces that threads take whole.
struct CentredSample {
    std::vector<std::vector<RowBlock>> pieces;
    Matrix<float> mean; ///< one row
    double weight = 0;  ///< of all its rows
};

CentredSample drawSample(const RowSource& source, int sampleSize, Random& random, const Progress& progress) {
    // Dense rows would make the sample large, and each of them tells more.
    constexpr int probes = 64;
    constexpr double entryBudget = 20e6;
    Sparse<float> probe;
    for (int i = 0; i < probes; ++i) {
        source.append(random.below(source.rows), probe);
    }
    const double affordable = entryBudget * probes / static_cast<double>(probe.indices.size() + 1);
    const std::vector<int> rows =
        random.sample(source.rows, static_cast<int>(std::min<double>(sampleSize, std::max(5000.0, affordable))));
    const int count = static_cast<int>(rows.size());
    const int grain = (count / 16 / blockRows + 2) * blockRows;
    CentredSample sample{std::vector<std::vector<RowBlock>>((count - 1) / grain + 1), {1, source.columns}};
    Matrix<double> sumsOfPieces(static_cast<int>(sample.pieces.size()), source.columns);
    parallelFor(count, grain, [&](int begin, int end) {
        for (int first = begin; first < end; first += blockRows) {
            progress.throwIfCancelled();
            RowBlock& block = sample.pieces[begin / grain].emplace_back();
            block.byRow.columns = source.columns;
            block.byRow.indices.reserve(probe.indices.size() * blockRows / (probes - 8));
            block.byRow.values.reserve(block.byRow.indices.capacity());
            for (int i = first; i < std::min(first + blockRows, end); ++i) {
                source.append(rows[i], block.byRow);
                block.weights.push_back(source.weights.empty() ? 1 : source.weights[rows[i]]);
            }
            block.byColumn = transposed(block.byRow);
            const auto sums = sumsOfPieces.row(begin / grain);
            for (int column = 0; column < source.columns; ++column) {
                for (auto k = block.byColumn.offsets[column]; k < block.byColumn.offsets[column + 1]; ++k) {
                    sums[column] += block.byColumn.values[k] * block.weights[block.byColumn.indices[k]];
                }
            }
        }
    });
    std::vector<double> sums(source.columns);
    for (int piece = 0; piece < sumsOfPieces.rows(); ++piece) {
        std::ranges::transform(sums, sumsOfPieces.row(piece), sums.begin(), std::plus());
        for (const RowBlock& block : sample.pieces[piece]) {
            sample.weight += std::reduce(block.weights.begin(), block.weights.end(), 0.0);
        }
    }
    std::ranges::transform(sums, sample.mean.values().begin(), [&](double sum) { return sum / sample.weight; });
    return sample;
}

/// Takes centred sparse rows to their coordinates along some directions.
class Projector {
public:
    /// `directions` has one in each row.
    Projector(const MatrixView& directions, const Matrix<float>& mean)
        : loadings_(directions.columns, paddedWidth(directions.rows)) {
        std::ranges::fill(loadings_.values(), 0.0F);
        for (int column = 0; column < directions.columns; ++column) {
            for (int d = 0; d < directions.rows; ++d) {
                loadings_.row(column)[d] = directions.data[d * directions.rowStep + column];
            }
        }
        centre_ = product(viewOf(mean), viewOf(loadings_));
    }

    [[nodiscard]] int width() const { return centre_.columns(); }

    void project(const Sparse<float>& matrix, int row, std::span<float> coordinates) const {
        weightedRowSum(viewOf(loadings_), matrix.rowIndices(row), matrix.rowValues(row), coordinates);
        addScaled(coordinates, -1, centre_.values());
    }

private:
    AlignedRows<float> loadings_;
    Matrix<float> centre_;
};

/// Each row of `directions` times the sample's scatter matrix.
Matrix<float> timesScatter(const CentredSample& sample, const Matrix<float>& directions, const Progress& progress) {
    const Projector projector(viewOf(directions), sample.mean);
    const int columns = directions.columns();
    std::vector<AlignedRows<float>> sums(sample.pieces.size());
    parallelEach(static_cast<int>(sums.size()), 1, progress, [&](int p) {
        sums[p] = {columns, projector.width()};
        std::ranges::fill(sums[p].values(), 0.0F);
        AlignedRows<float> coordinates(blockRows, projector.width());
        std::vector<float> sum(projector.width());
        std::vector<float> negatedTotal(projector.width());
        for (const auto& [byRow, byColumn, weights] : sample.pieces[p]) {
            for (int row = 0; row < byRow.rows; ++row) {
                projector.project(byRow, row, coordinates.row(row));
                for (float& coordinate : coordinates.row(row)) {
                    coordinate *= weights[row];
                }
                addScaled(negatedTotal, -1, coordinates.row(row));
            }
            for (int column = 0; column < columns; ++column) {
                if (!byColumn.rowIndices(column).empty()) {
                    weightedRowSum(viewOf(coordinates), byColumn.rowIndices(column), byColumn.rowValues(column), sum);
                    addScaled(sums[p].row(column), 1, sum);
                }
            }
        }
        for (int column = 0; column < columns; ++column) {
            addScaled(sums[p].row(column), sample.mean(0, column), negatedTotal);
        }
    });
    for (std::size_t p = 1; p < sums.size(); ++p) {
        addScaled(sums[0].values(), 1, sums[p].values());
    }
    Matrix<float> result(directions.rows(), columns);
    for (int column = 0; column < columns; ++column) {
        for (int d = 0; d < result.rows(); ++d) {
            result(d, column) = sums[0].row(column)[d];
        }
    }
    return result;
}

/// Makes the rows of `block` orthonormal, and orthogonal to those of `basis`. A row that adds nothing becomes 0.
void orthonormalise(Matrix<float>& block, const MatrixView& basis) {
    // Gram-Schmidt twice is exact to rounding; what shrinks again the second time was only rounding.
    for (const double leastNorm : {1e-30, 0.5}) {
        Matrix<float> overlap = product(basis, viewOf(block).transposed());
        for (float& value : overlap.values()) {
            value = -value;
        }
        addProduct(viewOf(overlap).transposed(), basis, block.values().data(), block.columns());
        for (int r = 0; r < block.rows(); ++r) {
            const auto row = block.row(r);
            for (int earlier = 0; earlier < r; ++earlier) {
                addScaled(row, -dot(row, block.row(earlier)), block.row(earlier));
            }
            const double norm = asEigen(block).row(r).cast<double>().norm();
            asEigen(block).row(r) *= norm > leastNorm ? static_cast<float>(1 / norm) : 0.0F;
        }
    }
}

} // namespace

PrincipalAxes principalAxes(const RowSource& source, int count, std::uint64_t seed, const Progress& progress,
                            const PcaOptions& options) {
    count = std::max(1, std::min({count, source.columns, source.rows - 1}));
    Random random(seed);
    const CentredSample sample = drawSample(source, options.sampleSize, random, progress);
    const int columns = source.columns;
    const int width = std::min(columns, std::max(options.leastWidth, paddedWidth(count)));
    const int size = width * std::min(options.passes, (columns - 1) / width + 1);
    Matrix<float> block(width, columns);
    for (float& value : block.values()) {
        value = static_cast<float>(random.uniform(-1, 1));
    }
    Matrix<float> basis(size, columns);
    Matrix<float> reduced(size, size); // basis·C·basisᵀ; the upper triangle is filled
    for (int first = 0; first < size; first += width) {
        progress.report(findingComponents, static_cast<double>(first) / size);
        orthonormalise(block, viewOf(basis).rowRange(0, first));
        std::ranges::copy(block.values(), &basis(first, 0));
        block = timesScatter(sample, block, progress);
        addProduct(viewOf(basis).rowRange(0, first + width), viewOf(block).transposed(), &reduced(0, first), size);
    }
    const Eigen::MatrixXf lower = asEigen(reduced).transpose();
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXf> solver(lower);
    Matrix<float> weights(count, size);
    for (int axis = 0; axis < count; ++axis) {
        std::copy_n(solver.eigenvectors().col(size - 1 - axis).data(), size, weights.row(axis).begin());
    }
    Matrix<float> axes = product(viewOf(weights), viewOf(basis));
    // An axis has no sign of its own: let its largest loading be positive.
    for (int axis = 0; axis < count; ++axis) {
        const auto [least, most] = std::ranges::minmax(axes.row(axis));
        asEigen(axes).row(axis) *= -least > most ? -1.0F : 1.0F;
    }
    auto variances = tabulate<double>(
        count, [&](int axis) { return std::max(0.0, solver.eigenvalues()[size - 1 - axis] / sample.weight); });
    return {std::move(axes), std::move(variances), sample.mean};
}

Matrix<float> coordinatesOn(const PrincipalAxes& principal, const RowSource& source, const Progress& progress) {
    const int count = principal.axes.rows();
    const Projector projector(viewOf(principal.axes), principal.mean);
    Matrix<float> components(source.rows, count);
    reportingFor(progress, "projecting cells", source.rows, 512, [&](int begin, int end) {
        Sparse<float> one;
        std::vector<float> coordinates(projector.width());
        for (int row = begin; row < end; ++row) {
            one.rows = 0;
            one.offsets.resize(1);
            one.indices.clear();
            one.values.clear();
            source.append(row, one);
            projector.project(one, 0, coordinates);
            std::copy_n(coordinates.begin(), count, components.row(row).begin());
        }
    });
    return components;
}

Matrix<float> principalComponents(const RowSource& source, int count, std::uint64_t seed, const Progress& progress,
                                  const PcaOptions& options) {
    return coordinatesOn(principalAxes(source, count, seed, progress, options), source, progress);
}

Matrix<float> principalComponents(const Matrix<float>& values, int count, std::uint64_t seed,
                                  const Progress& progress) {
    const auto append = [&](int row, Sparse<float>& matrix) {
        for (int column = 0; column < values.columns(); ++column) {
            matrix.append(column, values(row, column));
        }
        matrix.endRow();
    };
    return principalComponents({values.rows(), values.columns(), append}, count, seed, progress);
}

} // namespace veloscope
