#pragma once

// The first stage on counts: each droplet of the input is measured, and scored against the others of its sample.
// Nothing here depends on the seed.

#include "core/quality/samples.h"

namespace veloscope {

/// Names of cell columns. What each does is told once, in pipeline/settings.cpp.
struct QualityOptions {
    std::string sampleColumn;
    std::string doubletColumn;
    std::string damageColumn;

    bool operator==(const QualityOptions&) const = default;
};

/// A smaller sample gets no scores: it has too few cells to tell what a sound one looks like.
inline constexpr int leastScoredCells = 50;

/// What takes time to find, and so is saved.
struct QualityScores {
    std::vector<double> doublet; ///< per cell, from 0 to 1; NaN if it was not scored
    std::vector<double> damage;
    CellSet ambientSamples; ///< the first cell of each sample in which ambient RNA is likely
};

struct SampleQuality {
    std::string name;
    CellSet cells;
    SampleKind kind = SampleKind::Cells;
    int library = 0; ///< as librariesOf() gives it
};

/// Empty for values that are analysed as they stand.
struct Quality {
    DropletCounts droplets;
    QualityScores scores;
    std::string sampleColumn; ///< empty if all cells are one sample
    std::vector<SampleQuality> samples;

    [[nodiscard]] bool empty() const { return samples.empty(); }
};

/// Without the columns that the data lack, or that no longer serve.
QualityOptions usableOptions(const Dataset& data, QualityOptions options);

/// All but the scores.
Quality measureQuality(const Dataset& data, const QualityOptions& options, const Progress& progress);

Quality assessQuality(const Dataset& data, const QualityOptions& options, const Progress& progress);

} // namespace veloscope
