#include "core/contrast/replicate_genes.h"

#include "core/data/parallel.h"
#include "core/data/statistics.h"
#include "core/lineage/rates/rates.h"
#include "core/lineage/trends/trends.h"
#include "core/preprocess/genes.h"

#include <algorithm>
#include <numbers>

namespace veloscope {
namespace {

/// A ratio to a level that rests on fewer counts is mostly noise.
constexpr double leastForShape = 15;
/// Among fewer genes none is typical.
constexpr std::size_t leastForTypical = 20;

struct Reading {
    double value = NAN;
    double variance = NAN;
};

/// The two things that one replicate says about one gene, in natural logarithms.
using GeneReadings = std::array<Reading, 2>;

/// One layer of the common trend, in the modelled bins.
struct CommonTrend {
    std::vector<double> levels;
    std::vector<double> slopes;
    std::vector<double> tilted;
};

CommonTrend commonTrend(std::vector<double> levels, std::span<const Place> centres, std::span<const double> times) {
    CommonTrend common{std::move(levels), {}, {}};
    for (std::size_t bin = 0; bin < centres.size(); ++bin) {
        const auto joined = [&](std::size_t other) {
            return other < centres.size() && centres[other].segment == centres[bin].segment ? other : bin;
        };
        const std::size_t before = joined(bin - 1);
        const std::size_t after = joined(bin + 1);
        const double span = times[after] - times[before];
        common.slopes.push_back(span > 0 ? (common.levels[after] - common.levels[before]) / span : 0);
        common.tilted.push_back(common.levels[bin] * times[bin]);
    }
    return common;
}

/// One replicate's counts of one layer of a gene, with weighted least squares against its common trend.
class LayerReading {
public:
    LayerReading(const BinnedLayer& counts, const CommonTrend& common, std::span<const double> emphasis)
        : common_(&common), total_(counts.total), cells_(std::max(counts.total, 1e-3) / counts.mean) {
        const double typical = std::max(mean(common.levels), 1e-9);
        for (std::size_t bin = 0; bin < emphasis.size(); ++bin) {
            const double level = common.levels[bin] + 0.1 * typical;
            const double variance = level * counts.mean / counts.counts[bin] + counts.excess[bin] * level * level;
            observed_.push_back(counts.levels[bin] * counts.mean);
            weights_.push_back(emphasis[bin] / variance);
        }
    }

    /// Adds to the sums whose ratio is how far all genes together are off in each bin.
    void addMisfit(std::span<double> seen, std::span<double> due) const {
        const double scale = factor();
        for (std::size_t bin = 0; bin < weights_.size() && total_ >= leastForShape; ++bin) {
            const double weight = weights_[bin] * common_->levels[bin] / std::max(scale, 0.5);
            seen[bin] += weight * observed_[bin];
            due[bin] += weight * scale * common_->levels[bin];
        }
    }

    void removeMisfit(std::span<const double> seen, std::span<const double> due) {
        for (std::size_t bin = 0; bin < weights_.size(); ++bin) {
            observed_[bin] *= seen[bin] > 0 ? due[bin] / seen[bin] : 1;
        }
    }

    /// Half a count keeps that of a silenced gene finite.
    [[nodiscard]] Reading logLevel() const {
        const double information = inner(common_->levels, common_->levels);
        const double half = 0.5 / (cells_ * mean(common_->levels));
        return information > 1 ? Reading{std::log(factor() + half), 1 / information} : Reading();
    }
    [[nodiscard]] Reading shift() const { return relativeTo(common_->slopes); }
    [[nodiscard]] Reading tilt() const { return relativeTo(common_->tilted); }

private:
    [[nodiscard]] double inner(std::span<const double> a, std::span<const double> b) const {
        double sum = 0;
        for (std::size_t bin = 0; bin < weights_.size(); ++bin) {
            sum += weights_[bin] * a[bin] * b[bin];
        }
        return sum;
    }

    [[nodiscard]] double factor() const {
        return inner(common_->levels, observed_) / std::max(inner(common_->levels, common_->levels), 1e-12);
    }

    /// The coefficient of a second term beside the trend, over the level.
    [[nodiscard]] Reading relativeTo(std::span<const double> term) const {
        const double shared = inner(term, common_->levels);
        const double information =
            inner(term, term) - shared * shared / std::max(inner(common_->levels, common_->levels), 1e-12);
        const double scale = factor();
        if (total_ < leastForShape || !(information > 1e-9) || !(scale > 0)) {
            return {};
        }
        return {(inner(term, observed_) - shared * scale) / information / scale, 1 / information};
    }

    const CommonTrend* common_;
    double total_;
    double cells_;
    std::vector<double> observed_;
    std::vector<double> weights_;
};

Binning binningOf(const Binning& all, const CellSet& cells) {
    std::vector<int> rows =
        indicesWhere(all.cells.size(), [&](int row) { return std::ranges::binary_search(cells, all.cells[row]); });
    return {pick(all.cells, rows), selectRows(all.bins, rows), pick(all.unsplicedDepths, rows),
            pick(all.splicedDepths, rows)};
}

/// Groups × modelled bins: what takes a group's share of cells in a bin down to the least that any group has there.
Matrix<double> commonEmphasis(const TrendDesign& model, const StudyDesign& design, std::span<const Binning> binnings) {
    const int groups = static_cast<int>(design.groups.size());
    Matrix<double> cells(groups, static_cast<int>(model.splicedTrend.size()));
    std::vector<double> totals(groups, 1e-9);
    for (std::size_t unit = 0; unit < binnings.size(); ++unit) {
        for (const int bin : binnings[unit].bins.values()) {
            ++cells(design.units[unit].group, bin);
            ++totals[design.units[unit].group];
        }
    }
    Matrix<double> emphasis(groups, model.size());
    for (int bin = 0; bin < model.size(); ++bin) {
        const auto shareOf = [&](int group) { return cells(group, model.bins[bin]) / totals[group]; };
        const double least = shareOf(std::ranges::min(allIndices(groups), {}, shareOf));
        for (int group = 0; group < groups; ++group) {
            emphasis(group, bin) = least > 0 ? least / shareOf(group) : 0;
        }
    }
    return emphasis;
}

/// A cell's total moves with its most abundant genes, which would bend all others alike.
void removeCommonMisfit(std::span<LayerReading> genes, int bins) {
    std::vector<double> seen(bins);
    std::vector<double> due(bins);
    for (const LayerReading& gene : genes) {
        gene.addMisfit(seen, due);
    }
    for (LayerReading& gene : genes.first(genes.size() >= leastForTypical ? genes.size() : 0)) {
        gene.removeMisfit(seen, due);
    }
}

/// Takes off the median of the more precise half: a replicate's depth and pace are no property of a gene.
void centreOnTypical(std::span<GeneReadings> genes, int measure) {
    auto values = mapped<double>(genes, [&](const GeneReadings& gene) { return gene[measure].variance; });
    const double limit = median(values);
    values.clear();
    for (const GeneReadings& gene : genes) {
        if (gene[measure].variance <= limit) {
            values.push_back(gene[measure].value);
        }
    }
    const double typical = 2 * values.size() >= leastForTypical ? median(values) : 0;
    for (GeneReadings& gene : genes) {
        gene[measure].value -= typical;
    }
}

struct CommonGene {
    int gene = 0; ///< in the Dataset
    CommonTrend spliced;
    CommonTrend unspliced{}; ///< these two only where lags are compared
    double halfLife = NAN;
};

std::vector<double> timesOfBins(const Analysis& analysis, const TrendDesign& model) {
    return mapped<double>(model.centres, [&](Place place) { return analysis.rates->timetable.at(place); });
}

/// With an unspliced trend, the lag and the steady ratio; else the level and the tilt.
std::vector<GeneReadings> readUnit(const Analysis& analysis, const TrendDesign& model,
                                   std::span<const CommonGene> genes, const Binning& binning,
                                   std::span<const double> emphasis, const Progress& progress) {
    // No detection rates: a replicate must keep its own deviations, or replicates would seem to agree.
    const Pools pools = poolCounts(analysis.data(), {}, binning, static_cast<int>(model.splicedTrend.size()),
                                   mapped<int>(genes, &CommonGene::gene), progress);
    std::vector<LayerReading> unspliced;
    std::vector<LayerReading> spliced;
    for (int row = 0; const CommonGene& gene : genes) {
        const BinnedGene counts = model.binnedGene(pools, row++, gene.gene);
        spliced.emplace_back(counts.spliced, gene.spliced, emphasis);
        if (!gene.unspliced.levels.empty()) {
            unspliced.emplace_back(counts.unspliced, gene.unspliced, emphasis);
        }
    }
    removeCommonMisfit(unspliced, model.size());
    removeCommonMisfit(spliced, model.size());
    const auto difference = [](Reading a, Reading b, double unit) {
        return Reading{(a.value - b.value) / unit, (a.variance + b.variance) / (unit * unit)};
    };
    auto readings = tabulate<GeneReadings>(genes.size(), [&](int k) {
        const Reading level = spliced[k].logLevel();
        return unspliced.empty() ? GeneReadings{level, spliced[k].tilt()}
                                 : GeneReadings{difference(unspliced[k].shift(), spliced[k].shift(),
                                                           genes[k].halfLife / std::numbers::ln2),
                                                difference(unspliced[k].logLevel(), level, 1)};
    });
    centreOnTypical(readings, 0);
    centreOnTypical(readings, 1);
    return readings;
}

GeneFigures figuresOf(const Analysis& analysis, const StudyDesign& design, const TrendDesign& model,
                      std::span<const CommonGene> genes, const Progress& progress) {
    auto binnings = mapped<Binning>(
        design.units, [&](const StudyUnit& unit) { return binningOf(analysis.lineages->binning, unit.cells); });
    const Matrix<double> emphasis = commonEmphasis(model, design, binnings);
    std::vector<std::vector<GeneReadings>> readings(binnings.size());
    reportingFor(progress, "comparing the genes", static_cast<int>(binnings.size()), 1, [&](int unit, int) {
        readings[unit] =
            readUnit(analysis, model, genes, binnings[unit], emphasis.row(design.units[unit].group), progress);
    });
    GeneFigures both;
    for (std::size_t measure = 0; measure < both.size(); ++measure) {
        for (std::size_t k = 0; k < genes.size(); ++k) {
            ReplicateFigures figures{analysis.data().geneNames[genes[k].gene], {}};
            std::vector<double> variances;
            for (const std::vector<GeneReadings>& unit : readings) {
                figures.values.push_back(unit[k][measure].value / std::numbers::ln2);
                variances.push_back(unit[k][measure].variance / (std::numbers::ln2 * std::numbers::ln2));
            }
            if (figures.noise = median(variances); std::isfinite(figures.noise)) {
                both[measure].push_back(std::move(figures));
            }
        }
    }
    return both;
}

} // namespace

GeneFigures lagFigures(const Analysis& analysis, const StudyDesign& design, const Progress& progress) {
    progress.report("comparing the genes", 0);
    const TrendDesign& model = *analysis.rates->design;
    const std::vector<double> times = timesOfBins(analysis, model);
    std::vector<CommonGene> genes;
    for (std::size_t row = 0; const GeneTrend& trend : geneTrends(*analysis.cells, *analysis.lineages, *analysis.rates,
                                                                  analysis.cells->genes, progress)) {
        const auto commonOf = [&](double Abundance::* layer) {
            return commonTrend(
                mapped<double>(trend.points, [&](const TrendPoint& point) { return point.fitted.*layer; }),
                model.centres, times);
        };
        if (const int gene = analysis.cells->genes[row++]; !trend.points.empty()) {
            const bool lags = trend.fit.changes() && trend.fit.status != LagStatus::Misfit;
            genes.push_back({gene, commonOf(&Abundance::spliced), commonOf(&Abundance::unspliced),
                             lags ? trend.fit.halfLife.value : NAN});
        }
    }
    return figuresOf(analysis, design, model, genes, progress);
}

GeneFigures expressionFigures(const Analysis& analysis, const StudyDesign& design, const Progress& progress) {
    progress.report("comparing the genes", 0);
    const std::vector<int> expressed = expressedGenes(*analysis.cells);
    const Trends trends =
        fitTrends(*analysis.cells, *analysis.lineages, expressed, {.scope = TrendScope::Directed}, progress);
    const TrendDesign& model = *trends.design;
    const std::vector<double> times = timesOfBins(analysis, model);
    const std::vector<int> rows = indicesWhere(expressed.size(), [&](int row) { return trends.spliced[row].exists(); });
    const auto genes = mapped<CommonGene>(rows, [&](int row) {
        return CommonGene{expressed[row], commonTrend(levelsOf(model, trends.spliced[row], trends.counts[row].spliced),
                                                      model.centres, times)};
    });
    return figuresOf(analysis, design, model, genes, progress);
}

} // namespace veloscope
