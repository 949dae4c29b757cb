// Past a fork, a branch's genes show in the unspliced counts well before they show in the spliced ones, from which the
// cells got their places. So each cell near a fork is compared with each branch's first cells in that layer.

#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/lineage/model.h"
#include "core/preprocess/prepare.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace veloscope {
namespace {

/// Cells are near a fork within this share of their trunk, and of the branches' mean length,
constexpr double nearOnTrunk = 0.5;
/// or within this share of their branch.
constexpr double nearOnBranch = 0.15;
/// A branch's genes are learnt from the cells between there and this share of it.
constexpr double learntOnBranch = 0.4;
constexpr std::size_t mostSummedCells = 2000;
constexpr double priorCount = 0.5;
/// A gene counts as far as its squared change exceeds this many times the Poisson variance.
constexpr double leastSquaredChange = 6;
/// The size of the negative binomial that a count is taken to follow.
constexpr double countSize = 6;
/// What a cell's place on a branch says for that branch, in log odds.
constexpr double placeEvidence = 0.5;
/// A cell's doubt is its odds for the next best heading, to this power. A walk has many steps in which to turn back.
constexpr double doubtPower = 5;

/// The unspliced counts of the analysed genes, as if all batches detected them alike.
class Introns {
public:
    explicit Introns(const PreparedCells& cells)
        : layer_(cells.data->unspliced), detection_(cells.batches.unspliced), geneCount_(cells.genes.size()),
          placeOfGene_(invertedPlaces(cells.genes, layer_.columns)) {}

    void visit(int cell, auto&& take) const {
        for (auto entry = layer_.offsets[cell]; entry < layer_.offsets[cell + 1]; ++entry) {
            if (const int gene = layer_.indices[entry]; placeOfGene_[gene] >= 0) {
                take(placeOfGene_[gene], layer_.values[entry] / detection_.rateAt(cell, gene));
            }
        }
    }

    struct Sums {
        std::vector<double> ofGene;
        double total = 0;
        std::size_t cells = 0;
    };
    [[nodiscard]] Sums pooled(const CellSet& cells) const {
        Sums sums{std::vector(geneCount_, priorCount), 0, std::min(cells.size(), mostSummedCells)};
        for (std::size_t k = 0; k < sums.cells; ++k) {
            visit(cells[k * cells.size() / sums.cells], [&](int gene, float count) { sums.ofGene[gene] += count; });
        }
        sums.total = std::reduce(sums.ofGene.begin(), sums.ofGene.end());
        return sums;
    }

private:
    const Counts& layer_;
    const Detection& detection_;
    std::size_t geneCount_;
    std::vector<int> placeOfGene_;
};

/// What a molecule of each gene says for a branch against its trunk. The trunk's own molecules say 0 on average.
std::vector<double> votesFor(const Introns::Sums& branch, const Introns::Sums& trunk) {
    auto votes = tabulate<double>(trunk.ofGene.size(), [&](int gene) {
        const double before = trunk.ofGene[gene];
        const double after = branch.ofGene[gene];
        const double change = std::log(after / branch.total * trunk.total / before);
        const double credible = std::max(0.0, 1 - leastSquaredChange * (1 / before + 1 / after) / (change * change));
        return change * credible / (1 + before / static_cast<double>(trunk.cells) / countSize);
    });
    const double usual = std::transform_reduce(votes.begin(), votes.end(), trunk.ofGene.begin(), 0.0) / trunk.total;
    std::ranges::for_each(votes, [&](double& vote) { vote -= usual; });
    return votes;
}

struct Fork {
    std::vector<int> branches;
    std::vector<CellSet> teachers; ///< of each branch
    CellSet trunkCells;
    CellSet nearCells; ///< those of the trunk first
};

Fork forkAt(int joint, const Lineages& lineages, std::span<const CellSet> cellsBySegment) {
    const auto& [segments, places] = lineages.skeleton;
    const auto directedWhere = [&](int Segment::* end) {
        return indicesWhere(lineages.verdicts.size(), [&](int index) {
            return lineages.verdicts[index].isDirected() && lineages.skeleton.segments[index].*end == joint;
        });
    };
    const auto between = [&, all = std::span(places)](int segment, double from, double to) {
        return keptIf(cellsBySegment[segment],
                      [&](int cell) { return all[cell].along >= from && all[cell].along <= to; });
    };
    Fork fork{directedWhere(&Segment::from), {}, {}, {}};
    if (fork.branches.size() < 2) {
        return {};
    }
    const double length = mean(mapped<double>(pick(segments, fork.branches), &Segment::length));
    for (const int trunk : directedWhere(&Segment::to)) {
        const double share = nearOnTrunk * std::min(1.0, length / segments[trunk].length);
        std::ranges::copy(between(trunk, 1 - share, 1), std::back_inserter(fork.trunkCells));
    }
    fork.nearCells = fork.trunkCells;
    for (const int branch : fork.branches) {
        fork.teachers.push_back(between(branch, nearOnBranch, learntOnBranch));
        if (segments[branch].source != SegmentSource::Drawn) {
            std::ranges::copy(between(branch, 0, nearOnBranch), std::back_inserter(fork.nearCells));
        }
    }
    return fork;
}

/// The log odds that each of the fork's near cells is bound for a branch, rather than still undecided.
std::vector<double> evidenceFor(std::span<const double> votes, const Fork& fork, const Introns& introns) {
    std::vector<double> scores(fork.nearCells.size());
    parallelEach(static_cast<int>(scores.size()), 256, [&](int k) {
        double sum = 0;
        double molecules = 1;
        introns.visit(fork.nearCells[k], [&](int gene, float count) {
            sum += votes[gene] * count;
            molecules += count;
        });
        scores[k] = sum / std::sqrt(molecules);
    });
    // The trunk's cells that lean away from the branch show how far noise alone carries a score.
    double squares = 0;
    double count = 0;
    for (const double score : std::span(scores).first(fork.trunkCells.size())) {
        squares += score < 0 ? score * score : 0;
        count += score < 0 ? 1 : 0;
    }
    return mapped<double>(
        scores, [&](double score) { return score > 0 && count > 0 ? score * score * count / squares / 2 : 0; });
}

void headAtFork(const Fork& fork, const Introns& introns, std::span<const Place> places,
                std::span<CellHeading> headings) {
    const Introns::Sums trunk = introns.pooled(fork.trunkCells);
    const auto evidence = mapped<std::vector<double>>(fork.teachers, [&](const CellSet& teachers) {
        return evidenceFor(votesFor(introns.pooled(teachers), trunk), fork, introns);
    });
    for (std::size_t k = 0; const int cell : fork.nearCells) {
        double best = 0;
        double next = 0;
        for (std::size_t index = 0; const int branch : fork.branches) {
            const double own = evidence[index++][k] + (places[cell].segment == branch ? placeEvidence : 0);
            next = std::max(next, std::min(own, best));
            if (own > best) {
                best = own;
                headings[cell].segment = branch;
            }
        }
        headings[cell].doubt = best > 0 ? static_cast<float>(std::exp(doubtPower * (next - best))) : 0;
        ++k;
    }
}

} // namespace

std::vector<CellHeading> headingsOf(const PreparedCells& cells, const Lineages& lineages, const Progress& progress) {
    const std::vector<Place>& places = lineages.skeleton.places;
    auto headings =
        mapped<CellHeading>(places, [](Place place) { return CellHeading{place.placed ? place.segment : -1}; });
    const std::vector<CellSet> cellsBySegment = lineages.skeleton.cellsBySegment();
    const Introns introns(cells);
    for (int joint = 0; joint < lineages.skeleton.jointCount(); ++joint) {
        progress.throwIfCancelled();
        if (const Fork fork = forkAt(joint, lineages, cellsBySegment); !fork.trunkCells.empty()) {
            headAtFork(fork, introns, places, headings);
        }
    }
    return headings;
}

} // namespace veloscope
