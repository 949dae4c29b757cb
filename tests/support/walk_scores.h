#pragma once

// Scores of the walk against labels and simulated truth, for tests and benchmarks alike.

#include "core/pipeline/analysis.h"

#include <filesystem>

namespace veloscope::test {

/// Runs every stage but the layout, which no score needs.
Analysis walkAnalysis(Dataset data);
Analysis walkAnalysis(std::string_view example, int cells = 0, int genes = 0, std::uint64_t seed = 0);
Dataset readCounts(const std::filesystem::path& file);

Dataset withShuffledUnspliced(Dataset data, std::uint64_t seed);
/// Each molecule goes to the unspliced layer with the chance that its gene's molecules have overall.
Dataset withDealtCounts(Dataset data, std::uint64_t seed);

using KnownStep = std::pair<std::string, std::string>;
std::vector<KnownStep> pancreasSteps();
/// 0 for Ductal to 4 for the four fates, from the column `clusters`.
std::vector<double> pancreasStages(const Dataset& data);

CellSet cellsLabelled(const Dataset& data, std::string_view column, const std::vector<std::string>& labels);
/// The `share` of `cells` with the largest values.
CellSet latest(const CellSet& cells, std::span<const double> values, double share);
double jaccard(const CellSet& a, const CellSet& b);

/// Cross-boundary direction correctness: for each step A → B, over the cells of A with neighbours in B, the mean
/// cosine between the arrow and the way to those neighbours; then the mean over the steps.
double directionScore(const Analysis& analysis, const Matrix<float>& embedding, const std::vector<KnownStep>& steps);
/// On the file's own UMAP, for the pancreas's steps.
double pancreasDirection(const Analysis& analysis);
/// Spearman of latent time with `true_time` where the data have it, else with the pancreas's stages.
double orderScore(const Analysis& analysis);

/// R² of the hitting time to the last tenth of the cells against the true time, on the other cells.
double unbranchedFit(const Analysis& analysis);

struct BranchScores {
    double order = 0;          ///< −Spearman of conditional time with the truth, the true other branch being taboo
    double suggestedOrder = 0; ///< the same with the suggested taboo set
    double overlap = 0;        ///< of the suggested set with the true other branch
    double mistaken = 0;       ///< the share of the suggested set that is on the target's way
};

/// The target is the last fifth of `branch` ("A" or "B") of a simulated fork; the overlap is Jaccard's index.
BranchScores forkScores(const Analysis& analysis, const std::string& branch);
/// The target is the later third of Beta by latent time; the overlap is the share of Alpha that is suggested.
BranchScores pancreasBranchScores(const Analysis& analysis);

} // namespace veloscope::test
