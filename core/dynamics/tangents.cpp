#include "core/dynamics/tangents.h"

#include "core/data/parallel.h"
#include "core/data/prefetch.h"
#include "core/preprocess/aligned_rows.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// f ≈ offset + byU·u + byS·s around one sampled cell. Each matrix has a column for each gene, and a row for the
/// coordinate and then for each estimator's weighted velocity.
struct Tangents {
    Matrix<float> offset;
    Matrix<float> byU;
    Matrix<float> byS;

    Tangents(const GeneSample& sample, std::span<const VelocityEstimator> estimators, std::span<const float> unspliced,
             std::span<const float> spliced)
        : offset(1 + static_cast<int>(estimators.size()), sample.axes.rows()), byU(offset), byS(offset) {
        for (int gene = 0; gene < offset.columns(); ++gene) {
            const float u = unspliced[gene];
            const float s = spliced[gene];
            const float slope = byS(0, gene) = 1 / (1 + s);
            offset(0, gene) = std::log(1 + s) - sample.centres[gene] - slope * s;
            for (int row = 1; row < offset.rows(); ++row) {
                const RateLine& line = estimators[row - 1].lines[gene];
                const float weight = estimators[row - 1].weights[gene];
                const float velocity = line.velocityAt(u, s);
                byU(row, gene) = weight * slope * line.byU;
                byS(row, gene) = weight * slope * (line.byS - velocity);
                offset(row, gene) = weight * velocity - byU(row, gene) * u - byS(row, gene) * s;
            }
        }
    }
};

/// Sums weighted genes along their axes.
class AxisSums {
public:
    explicit AxisSums(const MatrixView& axes) : axes_(axes), weights_(axes.rows), sum_(axes.columns) {}

    void add(std::span<const std::int32_t> genes, std::span<const float> values, std::span<float> result) {
        weightedRowSum(axes_, genes, values, sum_);
        addScaled(result, 1, sum_);
    }
    void add(const Counts& counts, int cell, std::span<const float> slopes, std::span<float> result) {
        std::ranges::transform(counts.rowIndices(cell), counts.rowValues(cell), weights_.begin(),
                               [&](int gene, float count) { return slopes[gene] * count; });
        add(counts.rowIndices(cell), weights_, result);
    }

private:
    MatrixView axes_;
    std::vector<float> weights_;
    std::vector<float> sum_;
};

Matrix<float> columnsAsRows(const Matrix<float>& matrix, int begin, int end) {
    Matrix<float> rows(end - begin, matrix.rows());
    for (int row = 0; row < matrix.rows(); ++row) {
        for (int column = begin; column < end; ++column) {
            rows(column - begin, row) = matrix(row, column);
        }
    }
    return rows;
}

/// For each sampled cell, the cells that it is nearest to.
std::vector<CellSet> followersOf(const PreparedCells& cells, const GeneSample& sample, const Progress& progress) {
    const Matrix<float>& space = neighbourSpace(cells);
    const Neighbours nearest = nearestAmong(selectRows(space, sample.cells), space, 1, 0, progress.silenced());
    std::vector<CellSet> followers(sample.cells.size());
    for (int cell = 0; cell < space.rows(); ++cell) {
        followers[nearest.indices(cell, 0)].push_back(cell);
    }
    return followers;
}

/// For each cell, its unsmoothed position and then its velocities.
AlignedRows<float> ownShares(const PreparedCells& cells, const GeneSample& sample,
                             std::span<const VelocityEstimator> estimators, const std::vector<CellSet>& followers,
                             const Progress& progress) {
    const int components = sample.axes.columns();
    const int parts = 1 + static_cast<int>(estimators.size());
    const std::vector<int> genes = allIndices(sample.axes.rows());
    AlignedRows<float> axes(sample.axes.rows(), paddedWidth(components));
    std::ranges::fill(axes.values(), 0.0F);
    for (const int gene : genes) {
        std::ranges::copy(sample.axes.row(gene), axes.row(gene).begin());
    }
    AlignedRows<float> shares(cells.data->cellCount(), paddedWidth(parts * components));
    reportingFor(progress, "projecting velocities", static_cast<int>(followers.size()), 32, [&](int begin, int end) {
        AxisSums sums(viewOf(axes));
        const Matrix<float> u = columnsAsRows(sample.unspliced, begin, end);
        const Matrix<float> s = columnsAsRows(sample.spliced, begin, end);
        for (int anchor = begin; anchor < end; ++anchor) {
            const Tangents tangents(sample, estimators, u.row(anchor - begin), s.row(anchor - begin));
            Matrix<float> origins(parts, components);
            for (int part = 0; part < parts; ++part) {
                sums.add(genes, tangents.offset.row(part), origins.row(part));
            }
            const auto [unspliced, spliced] = cells.moments->normalisedCells(followers[anchor]);
            for (int row = 0; row < spliced.rows; ++row) {
                const auto share = shares.row(followers[anchor][row]);
                std::fill(std::ranges::copy(origins.values(), share.begin()).out, share.end(), 0.0F);
                for (int part = 0; part < parts; ++part) {
                    const auto result = share.subspan(part * components, components);
                    sums.add(spliced, row, tangents.byS.row(part), result);
                    if (part > 0) {
                        sums.add(unspliced, row, tangents.byU.row(part), result);
                    }
                }
            }
        }
    });
    return shares;
}

} // namespace

std::vector<Matrix<float>> projectAlongTangents(const PreparedCells& cells, const GeneSample& sample,
                                                std::span<const VelocityEstimator> estimators, Matrix<float>& positions,
                                                const Progress& progress) {
    const AlignedRows<float> shares =
        ownShares(cells, sample, estimators, followersOf(cells, sample, progress), progress);
    const int components = sample.axes.columns();
    const Sparse<float>& smoothing = cells.moments->smoothing();
    positions = Matrix<float>(shares.rows(), components);
    std::vector<Matrix<float>> velocities(estimators.size(), positions);
    parallelFor(shares.rows(), 1024, progress, [&](int begin, int end) {
        std::vector<float> mean(shares.columns());
        for (int cell = begin; cell < end; ++cell) {
            for (const int neighbour : smoothing.rowIndices(cell)) {
                prefetch(shares.row(neighbour));
            }
            weightedRowSum(viewOf(shares), smoothing.rowIndices(cell), smoothing.rowValues(cell), mean);
            for (int part = 0; part <= std::ssize(velocities); ++part) {
                std::copy_n(&mean[part * components], components,
                            (part == 0 ? positions : velocities[part - 1]).row(cell).begin());
            }
        }
    });
    return velocities;
}

} // namespace veloscope
