#pragma once

#include "core/data/dataset.h"

namespace veloscope {

/// Whether something that came in parts was computed for all cells together, or for each part alone.
enum class Computed : std::uint8_t { Joint, Apart, Unknown };

/// How alike some hundred cells of each part are in their counts, to hold embeddings and labels against.
class Likeness {
public:
    /// `partOfCell` is -1 for cells to leave out.
    Likeness(const Counts& spliced, std::span<const int> partOfCell, const Progress& progress);

    /// Joint if neighbours from different parts, in the counts or in the embedding, are near in the other too.
    [[nodiscard]] Computed howComputed(const Matrix<float>& coordinates) const;
    /// Joint if a label that several parts use marks the same kind of cell in them.
    [[nodiscard]] Computed howComputed(const Column& labels) const;

    // Whether neighbours in the counts are no more alike in these than any two cells. False if there are too few.
    [[nodiscard]] bool isUnrelated(const Matrix<float>& coordinates) const;
    [[nodiscard]] bool isUnrelated(const Column& labels) const;

private:
    struct Ranks;

    [[nodiscard]] std::vector<int> nearest(const Matrix<float>& distances, int cell,
                                           const std::function<bool(int)>& allowed) const;
    [[nodiscard]] Ranks ranksOfNeighbours(const Matrix<float>& chosenIn, const Matrix<float>& rankedIn) const;
    [[nodiscard]] double agreement(const Matrix<float>& distances, std::span<const int> codes, bool across) const;

    std::vector<int> cells_;
    std::vector<int> parts_; ///< of those, numbered from 0
    int partCount_ = 0;
    Matrix<float> distances_;
    Matrix<float> centredDistances_; ///< with each part's mean taken off, which removes most of a batch effect
};

} // namespace veloscope
