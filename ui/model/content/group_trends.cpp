#include "ui/model/content/group_trends.h"

#include "core/lineage/rates/trend_reader.h"
#include "core/preprocess/groups.h"
#include "ui/model/content/split.h"

#include <algorithm>

namespace veloscope {
namespace {

using GroupSteps = std::vector<GroupTrend::Step>;

/// Means of runs of equally many cells: enough of them to be steady, in few enough runs to be read.
GroupSteps meansInTime(GroupSteps cells) {
    constexpr std::size_t leastCells = 10;
    constexpr std::size_t goodCells = 50;
    constexpr std::size_t mostRuns = 8;
    std::ranges::stable_sort(cells, {}, &GroupTrend::Step::time);
    GroupSteps means(cells.size() < leastCells ? 0 : std::clamp<std::size_t>(cells.size() / goodCells, 1, mostRuns));
    for (std::size_t run = 0; run < means.size(); ++run) {
        const std::size_t first = run * cells.size() / means.size();
        const std::size_t count = (run + 1) * cells.size() / means.size() - first;
        const double weight = 1.0 / static_cast<double>(count);
        for (const GroupTrend::Step& cell : std::span(cells).subspan(first, count)) {
            means[run].time += weight * cell.time;
            means[run].mean.unspliced += weight * cell.mean.unspliced;
            means[run].mean.spliced += weight * cell.mean.spliced;
        }
    }
    return means;
}

/// Each cell's own counts, not averaged with its neighbours', which are of all groups. NaN stands for no time.
GroupSteps timedCounts(const Analysis& analysis, int gene, const GeneContent& shown) {
    const MomentBlock counts = analysis.cells->moments->normalised(std::span(&gene, 1));
    const Batches& batches = analysis.cells->batches;
    GroupSteps cells(shown.spliced.size());
    for (int cell = 0; cell < std::ssize(cells); ++cell) {
        cells[cell] = {shown.times[cell],
                       {counts.unspliced(0, cell) * batches.unspliced.rateAt(cell, gene),
                        counts.spliced(0, cell) * batches.spliced.rateAt(cell, gene)}};
    }
    if (!shown.modelled.empty()) {
        const TrendReader reader(*analysis.lineages, *analysis.rates, analysis.lineages->skeleton.places);
        for (std::size_t cell = 0; const Abundance scale : reader.scales()) {
            cells[cell].mean = {cells[cell].mean.unspliced * scale.unspliced, cells[cell].mean.spliced * scale.spliced};
            ++cell;
        }
    }
    return cells;
}

void joinLines(std::vector<GroupSteps>& lines, std::span<const Segment> segments) {
    for (std::size_t own = 0; own < lines.size(); ++own) {
        for (std::size_t other = 0; other < lines.size() && !lines[own].empty(); ++other) {
            if (segments[other].to == segments[own].from && !lines[other].empty() &&
                lines[other].back().time < lines[own].front().time) {
                lines[own].insert(lines[own].begin(), lines[other].back());
                break;
            }
        }
    }
}

} // namespace

std::vector<GroupTrend> groupTrends(const Project& project, int gene, const GeneContent& shown) {
    const Column groups = splitGroups(project);
    if (groups.categories.empty() || shown.times.empty()) {
        return {};
    }
    const Skeleton* skeleton = shown.traces.empty() ? nullptr : &project.analysis.lineages->skeleton;
    const GroupSteps cells = timedCounts(project.analysis, gene, shown);
    const Colouring colours = colourByColumn(groups);
    std::vector<GroupTrend> trends;
    for (const CellSet& members : cellsOfGroups(groups)) {
        std::vector<GroupSteps> lines(skeleton != nullptr ? skeleton->segments.size() : 1);
        for (const int cell : members) {
            if (std::isfinite(cells[cell].time)) {
                lines[skeleton != nullptr ? skeleton->places[cell].segment : 0].push_back(cells[cell]);
            }
        }
        std::ranges::transform(lines, lines.begin(), meansInTime);
        if (skeleton != nullptr) {
            joinLines(lines, skeleton->segments);
        }
        trends.push_back({groups.categories[trends.size()], colours.swatches[trends.size()].colour, std::move(lines)});
    }
    return trends;
}

} // namespace veloscope
