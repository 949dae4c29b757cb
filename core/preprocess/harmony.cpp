#include "core/preprocess/harmony.h"

#include "core/data/eigen_map.h"
#include "core/data/limits.h"
#include "core/data/parallel.h"
#include "core/data/set_algebra.h"
#include "core/data/vector_math.h"
#include "core/preprocess/groups.h"
#include "core/preprocess/kmeans.h"
#include "core/preprocess/neighbours.h"

#include <algorithm>

namespace veloscope {
namespace {

// Harmony's own defaults: σ, the ridge as a share of a batch's expected cells, and blocks of 5% of the cells. θ is 2.
constexpr float softness = 0.1F;
constexpr float ridgeShare = 0.2F;
constexpr int harmonyBlocks = 20;
constexpr int harmonyRounds = 4;
constexpr int sweepsPerRound = 2;
constexpr std::size_t largestPiece = 512;

/// Cells of one batch and one block, so that all work on them is products of matrices.
struct HarmonyPiece {
    int batch = 0;
    int block = 0;
    std::vector<int> cells;
    Matrix<float> points;
    Matrix<float> corrected;
    Matrix<float> memberships;  ///< cells × clusters
    Eigen::RowVectorXf sizes;   ///< their sums
    Eigen::RowVectorXf penalty; ///< the one that they were last weighed with

    void reweigh(const Eigen::RowVectorXf& next) {
        const Eigen::RowVectorXf change = next.cwiseQuotient(penalty);
        penalty = next;
        sizes.setZero(next.size());
        for (int cell = 0; cell < memberships.rows(); ++cell) {
            auto row = asEigen(memberships).row(cell);
            row = row.cwiseProduct(change) / row.dot(change);
            sizes += row;
        }
    }
};

Matrix<float> directionsOf(Matrix<float> points) {
    for (int row = 0; row < points.rows(); ++row) {
        asEigen(points).row(row).normalize();
    }
    return points;
}

class Harmony {
public:
    // Batches that lie far apart would share no cluster, and so never meet. They start with their means aligned.
    Harmony(const Matrix<float>& points, const Column& batches, Random& random, const Progress& progress)
        : cellCount_(points.rows()) {
        for (const CellSet& members : cellsOfGroups(batches)) {
            Eigen::RowVectorXf centre = Eigen::RowVectorXf::Zero(points.columns());
            std::vector<std::vector<int>> blocks(harmonyBlocks);
            for (std::size_t dealt = 0; const int place : random.permutation(static_cast<int>(members.size()))) {
                blocks[dealt++ % harmonyBlocks].push_back(members[place]);
                // The mean of a handful of cells is mostly their own states.
                centre += asEigen(points).row(members[place]) / static_cast<float>(members.size() + 10);
            }
            for (int block = 0; block < harmonyBlocks; ++block) {
                addPieces(points, blocks[block], block, centre);
            }
            shares_.push_back(static_cast<float>(members.size()) / static_cast<float>(cellCount_));
        }
        std::ranges::stable_sort(pieces_, {}, &HarmonyPiece::block);
        const Matrix<float> some = directionsOf(selectRows(corrected(), random.sample(cellCount_, 10'000)));
        centres_ = kMeans(some, spreadCentres(some, std::clamp(cellCount_ / 30, 2, 100), random), 4, progress);
    }

    /// R ∝ exp(−2(1 − cos)/σ) · ((2E + 1)/(O + E + 1))^θ, with O a batch's cells in a cluster and E its fair share.
    void cluster(const Progress& progress) {
        const Matrix<float> centres = directionsOf(centres_);
        forPieces(pieces_, [&](HarmonyPiece& piece) {
            progress.throwIfCancelled();
            piece.memberships = product(viewOf(directionsOf(piece.corrected)), viewOf(centres).transposed());
            asEigen(piece.memberships) = ((asEigen(piece.memberships).array() - 1) * (2 / softness)).exp();
            piece.penalty.setOnes(centres.rows());
            piece.reweigh(piece.penalty);
        });
        observed_.setZero(std::ssize(shares_), centres.rows());
        count(pieces_, 1);
        for (int step = 0; step < sweepsPerRound * harmonyBlocks; ++step) {
            progress.throwIfCancelled();
            const std::span block(std::ranges::equal_range(pieces_, step % harmonyBlocks, {}, &HarmonyPiece::block));
            count(block, -1);
            const Eigen::RowVectorXf totals = observed_.colwise().sum();
            forPieces(block, [&](HarmonyPiece& piece) {
                const auto fair = shares_[piece.batch] * totals.array();
                piece.reweigh(((2 * fair + 1) / (observed_.row(piece.batch).array() + fair + 1)).square());
            });
            count(block, 1);
        }
    }

    /// With one covariate the ridge regression has a closed form: the offset is (S − O·centre)/(O + λ), where S sums a
    /// batch's points in the cluster, and the centre weighs each batch by λ/(O + λ).
    void correct() {
        const int batches = static_cast<int>(shares_.size());
        std::vector<Matrix<float>> offsets(batches, {centres_.rows(), centres_.columns()});
        parallelEach(batches, 1, [&](int batch) {
            for (const HarmonyPiece& piece : pieces_) {
                if (piece.batch == batch) {
                    addProduct(viewOf(piece.memberships).transposed(), viewOf(piece.points),
                               offsets[batch].values().data(), centres_.columns());
                }
            }
        });
        for (int cluster = 0; cluster < centres_.rows(); ++cluster) {
            const float total = observed_.col(cluster).sum();
            const auto ridge = [&](int batch) { return ridgeShare * shares_[batch] * total + 1e-3F; };
            auto centre = asEigen(centres_).row(cluster);
            centre.setZero();
            float weights = 1e-12F;
            for (int batch = 0; batch < batches; ++batch) {
                const float weight = ridge(batch) / (observed_(batch, cluster) + ridge(batch));
                centre += weight * asEigen(offsets[batch]).row(cluster);
                weights += weight * observed_(batch, cluster);
            }
            centre /= weights;
            for (int batch = 0; batch < batches; ++batch) {
                auto offset = asEigen(offsets[batch]).row(cluster);
                offset = (offset - observed_(batch, cluster) * centre) / (observed_(batch, cluster) + ridge(batch));
            }
        }
        forPieces(pieces_, [&](HarmonyPiece& piece) {
            piece.corrected = piece.points;
            addScaled(piece.corrected.values(), -1,
                      product(viewOf(piece.memberships), viewOf(offsets[piece.batch])).values());
        });
    }

    [[nodiscard]] Matrix<float> corrected() const {
        Matrix<float> points(cellCount_, pieces_.front().points.columns());
        for (const HarmonyPiece& piece : pieces_) {
            for (int row = 0; const int cell : piece.cells) {
                std::ranges::copy(piece.corrected.row(row++), points.row(cell).begin());
            }
        }
        return points;
    }

private:
    static void forPieces(std::span<HarmonyPiece> pieces, const std::function<void(HarmonyPiece&)>& work) {
        parallelFor(static_cast<int>(pieces.size()), 1, [&](int piece, int) { work(pieces[piece]); });
    }

    void addPieces(const Matrix<float>& points, std::span<const int> cells, int block,
                   const Eigen::RowVectorXf& centre) {
        for (std::size_t first = 0; first < cells.size(); first += largestPiece) {
            const auto some = cells.subspan(first, std::min(largestPiece, cells.size() - first));
            HarmonyPiece& piece = pieces_.emplace_back();
            piece.batch = static_cast<int>(shares_.size());
            piece.block = block;
            piece.cells.assign(some.begin(), some.end());
            piece.corrected = piece.points = selectRows(points, some);
            asEigen(piece.corrected).rowwise() -= centre;
        }
    }

    void count(std::span<const HarmonyPiece> pieces, float sign) {
        for (const HarmonyPiece& piece : pieces) {
            observed_.row(piece.batch) = (observed_.row(piece.batch) + sign * piece.sizes).cwiseMax(0);
        }
    }

    int cellCount_;
    std::vector<HarmonyPiece> pieces_; ///< by block
    std::vector<float> shares_;        ///< of the cells, per batch
    Matrix<float> centres_;
    RowMajor<float> observed_; ///< batches × clusters
};

Matrix<float> withoutOffsets(const Matrix<float>& points, const Column& batches, std::uint64_t seed,
                             const Progress& progress) {
    requireMemory(4.0 * points.rows() * (100 + 3 * points.columns()), "Correcting the batches");
    Random random(seed, 17);
    Harmony harmony(points, batches, random, progress.silenced());
    for (int round = 0; round < harmonyRounds; ++round) {
        progress.report("aligning the batches", static_cast<double>(round) / harmonyRounds);
        harmony.cluster(progress);
        harmony.correct();
    }
    return harmony.corrected();
}

} // namespace

Matrix<float> harmonise(const Matrix<float>& points, const Column& batches, std::uint64_t seed,
                        const Progress& progress, const CellSet& flagged) {
    if (flagged.empty()) {
        return withoutOffsets(points, batches, seed, progress);
    }
    const CellSet sound = without(allIndices(points.rows()), flagged);
    const Matrix<float> before = selectRows(points, sound);
    const Matrix<float> after = withoutOffsets(before, selectRows(batches, sound), seed, progress);
    const Neighbours nearest = nearestAmong(before, selectRows(points, flagged), 1, seed, progress.silenced());
    Matrix<float> moved = points;
    for (int row = 0; const int cell : sound) {
        std::ranges::copy(after.row(row++), moved.row(cell).begin());
    }
    for (int row = 0; const int cell : flagged) {
        const int guide = nearest.indices(row++, 0);
        addScaled(moved.row(cell), 1, after.row(guide));
        addScaled(moved.row(cell), -1, before.row(guide));
    }
    return moved;
}

} // namespace veloscope
