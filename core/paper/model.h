#pragma once

// The per-gene model, which is the paper's: from one fit for each gene to the cells' dynamics.

#include "core/dynamics/dynamics.h"
#include "core/paper/genes/gene_fit.h"
#include "core/preprocess/prepare.h"

namespace veloscope {

struct RateLine;

/// The paper's two proposals for joining the genes' clocks.
enum class Proposal : std::uint8_t { Multiplicative, Additive };

/// The geometric mean of β is 1, and the unit of time is arbitrary. Without `whole` only the moments' sampled cells get
/// a time, and the other proposal is not computed.
Clock rescaleGenes(const PreparedCells& cells, const GeneFits& fits, Proposal proposal, bool whole,
                   const Progress& progress);

/// For values that follow the model as they stand.
VelocityField perGeneField(const PreparedCells& cells, const GeneFits& fits, const Clock& clock,
                           const WalkOptions& options, std::uint64_t seed, const Progress& progress);

/// For counts: each fitted gene's velocity as a line in u and s.
std::vector<RateLine> fittedLines(const GeneFits& fits);

/// What a level of this model's test means, and what to do about it.
std::string describe(const Evidence& evidence);

/// The peaks of latent time, without names. The one that gathers most walks comes first.
std::vector<EndRegion> peakEnds(const Sparse<double>& transitions, const LatentTime& latent, const Progress& progress);

} // namespace veloscope
