#include "ui/model/content/captions.h"

#include "core/data/statistics.h"
#include "core/walk/flux.h"
#include "ui/model/content/compare_content.h"
#include "ui/model/content/fate_content.h"
#include "ui/model/content/numbers.h"
#include "ui/model/content/summaries.h"
#include "ui/model/content/wording.h"

#include <algorithm>

namespace veloscope {
namespace {

QString percent(double share) { return QString::number(qRound(100 * share)) + '%'; }

QString ofRates(const Project& project) {
    int genes = 0;
    int narrow = 0;
    for (int gene = 0; gene < std::ssize(*project.analysis.fits); ++gene) {
        const Interval interval = ratesOf(project.analysis, gene).*shownRate(project).interval;
        genes += interval.determined() ? 1 : 0;
        narrow += interval.high < 4 * interval.low ? 1 : 0;
    }
    return genes == 0 ? "Each dot is a gene. These data do not determine this rate, so do not compare genes by it."
                      : QString("Genes differ only if their bars do not overlap. Of %1 with a bar, %2 are known within "
                                "a factor of two either way.")
                            .arg(formatCount(genes), formatCount(narrow));
}

QString ofClock(const Analysis& analysis) {
    if (analysis.clock->ofLineages) {
        return analysis.hasCourses() ? "Where the cloud is steep, cells take long for a small change. It should rise "
                                       "throughout, as both axes order the same cells."
                                     : "";
    }
    const double agreement = median(analysis.clock->geneAgreement);
    return QString("Each gene orders the cells in its own way; 1 is full agreement. A typical gene has %1 with the "
                   "shared time and %2 with another gene.")
        .arg(formatNumber(agreement, 2), formatNumber(median(analysis.clock->pairAgreement), 2));
}

QString ofFates(const Analysis& analysis) {
    QStringList shares;
    for (int end = 0; end < std::min<int>(std::ssize(analysis.fates->ends), 6); ++end) {
        std::vector<double> chances;
        for (const int root : analysis.walk->roots) {
            chances.push_back(analysis.fates->probabilities(root, end));
        }
        shares << toQt(analysis.fates->ends[end].name) + ' ' + percent(mean(chances));
    }
    return "The nearer a cell is to an end, the likelier that fate; you can lasso here too. From the start: " +
           shares.join(", ") + '.';
}

QString ofPaths(const Content& content) {
    const std::vector<double>& decisions = content.paths->decisions;
    const auto most = std::ranges::max_element(decisions);
    if (content.paths->steps.empty()) {
        return "No path leads from one cluster to another on the way to an end or the target.";
    }
    const QString text = QString("The wider an arrow, the more of the walks to %1 take that step.")
                             .arg(content.project.selections.target.empty() ? "any end" : "the target");
    return *most > 0 ? text + QString(" %1 of the choice of fate is made in %2.")
                                  .arg(percent(*most), toQt(content.clusters->swatches[most - decisions.begin()].label))
                     : text;
}

} // namespace

QString captionOf(ViewKind kind, const Content& content) {
    const Analysis& analysis = content.project.analysis;
    if (!analysis.complete()) {
        return {};
    }
    switch (kind) {
    case ViewKind::GeneTime:
        return analysis.hasCourses()
                   ? "Unspliced RNA should rise and fall first. The dashed line is where it is taking spliced RNA, and "
                     "the gap in time is the gene's lag."
                   : "Unspliced RNA should rise and fall before spliced RNA. Each gene has its own time here.";
    case ViewKind::Trends:
        return analysis.hasCourses() ? "Spliced RNA along each lineage, with its 95% band. Choose several genes in the "
                                       "table to compare them."
                                     : "";
    case ViewKind::Heatmap:
        return content.cascade ? QString("The %1 genes that change most on the way to %2, in the order in which they "
                                         "peak. Click one to open it; ⋯ has the other lineages.")
                                     .arg(content.cascade->genes.size())
                                     .arg(toQt(content.cascade->lineage))
                               : "";
    case ViewKind::Dots:
        return content.dots ? "Larger dots: more of the cluster's cells have the gene. Yellow: its highest mean." : "";
    case ViewKind::Compare:
        return comparisonCaption(content);
    case ViewKind::Rates:
        return ofRates(content.project);
    case ViewKind::Clock:
        return ofClock(analysis);
    case ViewKind::Bandwidth:
        return QString("The walk's steps should be neither so short that it sticks nor so long that it jumps. ") +
               (analysis.bandwidth->interiorMinimum ? "Here the curve has a lowest point, which is the best length."
                                                    : "Here the curve has no lowest point, so try other lengths.");
    case ViewKind::Fates:
        return content.fateCircle ? ofFates(analysis) : "";
    case ViewKind::Paths:
        return content.paths ? ofPaths(content) : "";
    case ViewKind::Hitting:
        return content.hittingSummary ? "Fewer steps mean nearer to the target. A pale box stands for a cluster from "
                                        "which most walks go elsewhere."
                                      : "";
    case ViewKind::Counts:
        return content.counts->spliced.sorted.empty()
                   ? ""
                   : QString("Drag a line to set aside cells with few counts. A typical cell has %1 spliced and %2 "
                             "unspliced.")
                         .arg(formatNumber(median(content.counts->spliced.sorted)),
                              formatNumber(median(content.counts->unspliced.sorted)));
    default:
        return {};
    }
}

} // namespace veloscope
