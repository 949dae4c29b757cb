#pragma once

// What a real run does to sound cells. The truth is in the cell column `true_fault`.

#include "core/pipeline/analysis.h"

namespace veloscope::test {

enum class Harm : std::uint8_t {
    Doublet,
    Leak,     ///< it keeps 10% to 40% of its spliced RNA
    Stripped, ///< it keeps a share that differs from gene to gene
    Dying,    ///< its mitochondrial RNA is five times as much, and nothing else differs
    Fragment, ///< it has lost its nucleus
};

/// The example "smooth-fork", with ten mitochondrial genes.
Dataset soundFork(int cells, std::uint64_t seed);

/// Harms that share of the cells, among those that are still sound.
Dataset withHarm(Dataset data, Harm harm, double share, std::uint64_t seed);
CellSet harmedCells(const Dataset& data);

/// Each molecule stays with that chance.
Counts thinnedCounts(Counts layer, double kept, std::uint64_t seed);

/// Three resting types whose cells differ much in size. Each droplet holds an uneven amount of the first type's RNA,
/// mostly spliced, which is about that share of a typical one's counts.
Dataset restingInSoup(double share, std::uint64_t seed);

/// Two types, and that share of cells on the straight way between them. Only depth tells these from doublets.
Dataset straightTransition(double share, std::uint64_t seed);

/// The two, one after the other, as the samples "first" and "second". Each cell keeps its name behind its sample's.
Dataset asTwoSamples(const Dataset& first, const Dataset& second);

/// A line for each.
std::string warningsOf(const Analysis& analysis);

double averagePrecision(std::span<const double> scores, const CellSet& truth);

} // namespace veloscope::test
