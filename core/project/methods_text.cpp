#include "core/project/methods_text.h"

#include "core/data/statistics.h"
#include "core/lineage/direction/lineages.h"
#include "core/pipeline/quality_report.h"
#include "core/project/result_columns.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace veloscope {
namespace {

using Sentences = std::vector<std::string>;

/// Returns how many cells were set aside for these reasons.
int tellQuality(const Analysis& analysis, Sentences& text) {
    if (!analysis.hasQuality()) {
        return 0;
    }
    const auto& [sampleColumn, doubletColumn, damageColumn] = analysis.settings.quality;
    const ScreeningOptions& options = analysis.settings.screening;
    const Screening& screening = *analysis.screening;
    if (!screening.beyondLimits.empty()) {
        text.push_back(fmt::format("{} cells were set aside for lying beyond the limits ({}).",
                                   screening.beyondLimits.size(), describeLimits(options)));
    }
    if (options.flagsAny()) {
        const auto source = [](const std::string& column, const char* ours) {
            return column.empty() ? ours : "taken from the column \"" + column + '"';
        };
        const std::size_t samples = analysis.quality->samples.size();
        text.push_back(fmt::format(
            "Doublet scores were {}, and damage scores were {}{}.",
            source(doubletColumn, "computed against simulated doublets"),
            source(
                damageColumn,
                analysis.lacksVelocity()
                    ? "computed from the share of mitochondrial counts, where genes were named so"
                    : "computed from the balance of spliced, unspliced and mitochondrial counts against similar cells"),
            samples > 1 ? fmt::format(", within each of {} samples", samples) : ""));
        const std::string flagged = describeFlagged(analysis);
        text.push_back(fmt::format(
            "At thresholds of {:g} and {:g}, {}.", options.doubletThreshold, options.damageThreshold,
            flagged.empty()
                ? "no analysed cell was flagged"
                : fmt::format("we flagged {}, which took no part in the graph, the evidence or the fits", flagged)));
    }
    if (!screening.dropped.empty()) {
        text.push_back(fmt::format("We removed {}.", describeFaults(screening, screening.dropped)));
    }
    if (const std::size_t kept = screening.keptSound.size(); kept > 0) {
        text.push_back(fmt::format("{} cells were kept as sound by the user, whatever their scores.", kept));
    }
    if (!analysis.quality->scores.ambientSamples.empty()) {
        text.emplace_back("The counts showed signs of ambient RNA, and were not corrected for it.");
    }
    return static_cast<int>(screening.beyondLimits.size() + screening.dropped.size());
}

void tellPreparation(const Analysis& analysis, Sentences& text) {
    const PreprocessOptions& options = analysis.settings.preprocess;
    const PreparedCells& cells = *analysis.cells;
    if (const int aside = analysis.input->cellCount() - cells.data->cellCount() - tellQuality(analysis, text);
        aside > 0) {
        text.push_back(fmt::format("{} of {} cells were set aside for too few counts (at least {}{} were required).",
                                   aside, analysis.input->cellCount(), options.minSplicedCounts,
                                   analysis.input->hasUnspliced()
                                       ? fmt::format(" spliced and {} unspliced", options.minUnsplicedCounts)
                                       : ""));
    }
    if (options.mode == Preprocessing::None) {
        text.push_back(fmt::format("The spliced and unspliced values of {} genes in {} cells were used without "
                                   "normalisation or smoothing.",
                                   cells.genes.size(), cells.data->cellCount()));
    } else {
        const std::string space = options.representation.empty()
                                      ? fmt::format("{} principal components", cells.components.columns())
                                      : "the stored representation " + options.representation;
        text.push_back(fmt::format("In {} cells, the {} most dispersed genes with at least {} {}counts were "
                                   "analysed. As in scVelo (Bergen et al. 2020), each layer was scaled per cell to its "
                                   "median total and averaged over neighbouring cells ({} neighbours in {}).",
                                   cells.data->cellCount(), cells.genes.size(), options.minSharedCounts,
                                   analysis.input->hasUnspliced() ? "shared " : "", options.neighbours, space));
    }
    if (!cells.batches.spliced.empty()) {
        text.push_back(
            fmt::format("The components were corrected for the {} batches of \"{}\" with Harmony's algorithm "
                        "(Korsunsky et al. 2019), and each batch had its own detection rate for each gene "
                        "and layer.",
                        cells.batches.spliced.rates.rows(), options.batch));
    }
    if (!cells.excludedGenes.empty()) {
        text.push_back(fmt::format("{} genes were left out beforehand.", cells.excludedGenes.size()));
    }
    if (analysis.layout->umap) {
        text.emplace_back(analysis.settings.layout.embedding == Reuse::Given &&
                                  findNamed(cells.data->embeddings, analysis.layout->umap->name) != nullptr
                              ? "Cells missing from the given UMAP were placed among their neighbours."
                              : "Cells were embedded with UMAP (McInnes et al. 2018).");
    }
    if (analysis.layout->leiden) {
        text.emplace_back("Clusters were found with the Leiden algorithm (Traag et al. 2019).");
    }
    if (analysis.ownClusters) {
        text.emplace_back("The clusters were then edited by hand.");
    }
}

void tellKinetics(const Analysis& analysis, Sentences& text) {
    const FitOptions& options = analysis.settings.fit;
    const std::string stage = options.stage == Stage::Auto
                                  ? "choosing induction, repression or a switch for each gene"
                                  : fmt::format("with the stage \"{}\" for every gene", stageKey(options.stage));
    text.push_back(fmt::format(
        "For each gene alone, transcription, splicing and degradation were fitted by expectation-maximisation {}, {}; "
        "{} genes gave a usable fit.",
        options.estimator == Estimator::Marginal ? "of the likelihood marginalised over each cell's time"
                                                 : "with each cell projected on the curve",
        stage, std::ranges::count_if(*analysis.fits, &GeneFit::ok)));
    text.push_back(
        analysis.clock->ofLineages
            ? "A shared time was measured only along lineages with evidence of a direction."
            : fmt::format("The genes' times were joined into one shared time by {} rescaling.",
                          analysis.settings.rescaling == Rescaling::Additive ? "additive" : "multiplicative"));
}

void tellEdits(const Analysis& analysis, Sentences& text) {
    const Lineages& lineages = *analysis.lineages;
    const std::vector<Segment>& segments = lineages.skeleton.segments;
    const auto& edits = analysis.settings.lineageEdits;
    if (const auto drawn = std::ranges::count(segments, SegmentSource::Drawn, &Segment::source);
        drawn > 0 || !edits.empty()) {
        const auto named = mapped<std::string>(
            keptIf(edits, [](const LineageEdit& edit) { return !edit.labels.empty(); }),
            [](const LineageEdit& edit) { return fmt::format("{}", fmt::join(edit.labels, " → ")); });
        text.push_back(fmt::format(
            "The user then edited the graph{}, so that {} of its {} segments were given and not found.",
            named.empty()
                ? ""
                : fmt::format(" and drew the lineage{} {}", named.size() > 1 ? "s" : "", fmt::join(named, "; ")),
            drawn, segments.size()));
        if (analysis.input->hasUnspliced()) {
            text.push_back(fmt::format("Given segments were tested like found ones, but could not gain trust; the "
                                       "counts contradicted {} of them.",
                                       std::ranges::count_if(lineages.verdicts, [](const Verdict& verdict) {
                                           return verdict.disputed && verdict.basis == Basis::Drawn;
                                       })));
        }
    }
    if (std::ranges::count(segments, SegmentSource::TimePoints, &Segment::source) > 0) {
        text.emplace_back("Separate groups of cells were joined in the order of the user's time points.");
    }
    if (std::ranges::count(lineages.verdicts, Basis::Given, &Verdict::basis) > 0) {
        text.emplace_back(analysis.input->hasUnspliced()
                              ? "Where the counts left it open, the direction was taken from the user's roots, time "
                                "points or lineages."
                              : "Directions were taken from the user's roots, time points or lineages.");
    }
}

void tellLineages(const Analysis& analysis, Sentences& text) {
    const Lineages& lineages = *analysis.lineages;
    const bool tested = analysis.input->hasUnspliced();
    const auto found = keptIf(lineages.skeleton.segments,
                              [](const Segment& segment) { return segment.source == SegmentSource::Found; });
    const std::string size =
        std::ssize(found) == lineages.skeleton.segmentCount() && analysis.settings.lineageEdits.empty()
            ? fmt::format(" of {} segments", found.size())
            : "";
    text.push_back(
        tested
            ? fmt::format("A principal graph{} was fitted to the spliced counts, and each segment's "
                          "direction was tested by the lag of spliced behind unspliced raw counts; the evidence "
                          "was good for {:.0f}% of the sound cells and weak for {:.0f}%.",
                          size, 100 * lineages.shareWith(TrustLevel::Good), 100 * lineages.shareWith(TrustLevel::Weak))
            : fmt::format("A principal graph{} was fitted to the counts. They had no unspliced layer, so no RNA "
                          "velocity was measured and no direction was tested.",
                          size));
    if (const double least = quantile(mapped<double>(found, &Segment::support), 0); least >= 0) {
        const ShapeOptions options;
        text.push_back(
            fmt::format("The graph is the consensus of {} resamples of {:.0f}% of the cells, and each of its "
                        "segments was found in {}{:.0f}% of them. The number of cells that lay too far from "
                        "it to be placed was {}.",
                        options.resamples, 100 * options.resampledShare, least < 1 ? "at least " : "", 100 * least,
                        lineages.skeleton.unplacedCells().size()));
    }
    tellEdits(analysis, text);
    if (const auto halfLives = countHalfLives(analysis); halfLives > 0) {
        text.push_back(fmt::format(
            "Half-lives of {} genes, with 95% empirical-Bayes intervals, were estimated from that lag with splines of "
            "any transcription and a speed common to all genes{}.",
            halfLives,
            analysis.clock->inHours
                ? fmt::format("; the cycle or longest lineage was taken to last {:g} hours", analysis.settings.hours)
                : ""));
    }
    text.emplace_back(tested ? "Each cell's velocity joined that of its lineage with those of its own genes."
                             : "The random walk followed the given directions.");
    text.emplace_back(
        "At any branch point, the odds of the random walk were matched to the shares of the sampled cells.");
}

void tellWalk(const Project& project, Sentences& text) {
    const Analysis& analysis = project.analysis;
    const Settings& settings = analysis.settings;
    const char* origin = analysis.bandwidth->interiorMinimum
                             ? ", the minimum of the generator's error curve"
                             : ", chosen automatically although the generator's error curve had no interior minimum";
    text.push_back(fmt::format("A random walk on the cells was built with a Gaussian-cosine kernel ({} components, {} "
                               "neighbours, κ = {:g}, ε = {:.3g}{}).",
                               analysis.field->positions.columns(), settings.walk.neighbours, settings.walk.kappa,
                               analysis.walk->epsilon, settings.walk.epsilon > 0 ? "" : origin));
    if (!analysis.awaitsDirection()) {
        text.push_back(
            fmt::format("Latent time was measured from {} root cells, {}.", analysis.latent->roots.size(),
                        !settings.roots.empty() ? "chosen by the user"
                        : analysis.field->trust.overall.level == TrustLevel::None && analysis.trajectory().anyGiven()
                            ? "at the start of the given directions"
                            : "found from the velocities"));
    }
    if (analysis.fates->ends.size() > 1) {
        text.push_back(fmt::format("Fate probabilities are the walk's chances of absorption in {} ends, {}, as in "
                                   "CellRank (Lange et al. 2022).",
                                   analysis.fates->ends.size(),
                                   settings.ends                   ? "chosen by the user"
                                   : settings.lineageEdits.empty() ? "found from the data"
                                                                   : "at the tips of the edited graph"));
    }
    if (project.view.overlay == Overlay::Paths) {
        text.emplace_back("Paths between clusters are the net flux of transition paths (Metzner et al. 2009).");
    }
    const Selections& sets = project.selections;
    if (!sets.target.empty()) {
        const int limit = settings.hitting.stepLimit;
        text.push_back(fmt::format("Hitting times were computed to a target of {} cells{}{}.", sets.target.size(),
                                   sets.taboo.empty() ? "" : fmt::format(", with {} cells taboo", sets.taboo.size()),
                                   limit > 0 ? fmt::format(", counting at most {} steps", limit) : ""));
    }
}

} // namespace

std::string_view programVersion() { return VELOSCOPE_VERSION; }

std::string methodsText(const Project& project) {
    const Analysis& analysis = project.analysis;
    Sentences text{fmt::format("{} analysed with Veloscope {} (random seed {}), which builds on Li, "
                               "Wang, Yang and Zhou, \"On the Mathematics of RNA Velocity II: Algorithmic Aspects\" "
                               "(arXiv:2306.05707).",
                               analysis.input->hasUnspliced() ? "RNA velocity was" : "Trajectories were",
                               programVersion(), analysis.settings.seed)};
    text.insert(text.end(), analysis.input->provenance.begin(), analysis.input->provenance.end());
    tellPreparation(analysis, text);
    if (analysis.input->hasUnspliced()) {
        tellKinetics(analysis, text);
    }
    if (analysis.lineages) {
        tellLineages(analysis, text);
    } else {
        text.push_back(fmt::format("The rates were given nominal 95% confidence intervals where the data determined "
                                   "them. The evidence that unspliced counts lead spliced counts was rated \"{}\".",
                                   trustKey(analysis.field->trust.overall.level)));
    }
    tellWalk(project, text);
    return fmt::format("{}", fmt::join(text, " "));
}

} // namespace veloscope
