#include "ui/model/content/captions.h"

#include "core/data/statistics.h"
#include "core/walk/flux.h"
#include "ui/model/content/compare_content.h"
#include "ui/model/content/dot_plot.h"
#include "ui/model/content/fate_content.h"
#include "ui/model/content/gene_content.h"
#include "ui/model/content/numbers.h"
#include "ui/model/content/split.h"
#include "ui/model/content/summaries.h"
#include "ui/model/content/wording.h"

#include <algorithm>

namespace veloscope {
namespace {

QString percent(double share) { return QString::number(qRound(100 * share)) + '%'; }

QString ofEmbedding(const Content& content) {
    if (content.split && content.split->problem.empty()) {
        return QString("Each of the %1 panels has one group's cells and arrows. Look for regions that a group lacks; "
                       "Compare tests that.")
            .arg(content.split->panels.size());
    }
    QStringList ends;
    for (const EndRegion& end : content.project.analysis.fates->ends) {
        ends << toQt(end.name);
    }
    const QString toward = ends.size() > 4 ? counted(ends.size(), "end") : ends.join(", ");
    return "The arrows show where the cells are heading" + (ends.empty() ? "" : ": here toward " + toward) +
           ". Right-click a cluster for the genes that drive it.";
}

QString ofSpace(const Analysis& analysis) {
    const int pieces = analysis.lineages ? analysis.lineages->skeleton.islandCount() : 0;
    return "Drag to turn the cells and see which joins are real; far ones are paler. " +
           (pieces == 0   ? QString()
            : pieces == 1 ? QString("These cells are all of one piece. ")
                          : QString("These cells form %1 separate pieces. ").arg(pieces)) +
           "Shift-drag moves, the wheel zooms.";
}

/// A caption about the first gene, whose groups take the place of `finding`.
QString ofGene(const Content& content, const QString& reading, QString (*finding)(const Content&, const GeneContent&)) {
    if (content.genes.empty()) {
        return reading;
    }
    const GeneContent& gene = *content.genes.front();
    if (!gene.groups.empty()) {
        return QString(
                   "Each coloured line joins the means of one \"%1\". Compare tests whether they differ by more than "
                   "replicates do.")
            .arg(toQt(content.project.view.split));
    }
    return (reading + ' ' + finding(content, gene)).trimmed();
}

QString lagFinding(const Content& /*content*/, const GeneContent& gene) {
    if (!gene.lag || !gene.lag->changes()) {
        return {};
    }
    return gene.lag->status == LagStatus::Ok ? "One lag fits this gene." : "No one lag fits this gene.";
}

QString peakFinding(const Content& content, const GeneContent& gene) {
    BandPoint peak;
    int route = -1;
    for (const GeneTrace& trace : gene.traces) {
        for (const BandPoint& point : trace.band) {
            if (point.point.spliced > peak.point.spliced) {
                peak = point;
                route = content.key->routeOfSegment[trace.segment];
            }
        }
    }
    return !gene.lag || !gene.lag->changes()
               ? toQt(gene.name) + " shows no clear change."
               : QString("%1 is highest at time %2%3.")
                     .arg(toQt(gene.name), formatNumber(peak.time, 2),
                          route < 0 ? "" : ", on the way to " + toQt(content.key->routeNames[route]));
}

QString ofDots(const Content& content) {
    const Matrix<double>& share = content.dots->expression.share;
    QString finding;
    double widest = 0;
    for (int gene = 0; gene < share.columns(); ++gene) {
        std::vector<int> order = allIndices(share.rows());
        std::erase_if(order, [&](int cluster) { return std::isnan(share(cluster, gene)); });
        std::ranges::sort(order, std::greater(), [&](int cluster) { return share(cluster, gene); });
        if (order.size() > 1 && share(order[0], gene) - share(order[1], gene) > widest) {
            widest = share(order[0], gene) - share(order[1], gene);
            finding = QString(" %1 is in %2 of %3, and at most %4 of any other.")
                          .arg(toQt(content.dots->genes[gene]), percent(share(order[0], gene)),
                               toQt(content.clusters->swatches[order[0]].label), percent(share(order[1], gene)));
        }
    }
    return "Larger: more cells have the gene. Yellow: its highest mean." + finding;
}

QString ofHitting(const HittingSummary& summary) {
    const auto likely = std::ranges::count_if(summary.clusters, [](const ClusterDistribution& cluster) {
        return cluster.arriving >= 0.5 && 2 * cluster.inTarget < cluster.cells;
    });
    return "Fewer steps mean nearer. A pale box: most of its walks go elsewhere." +
           (summary.clusters.size() < 2 ? ""
                                        : " Most arrive from " + counted(likely, "cluster") + " outside the target.");
}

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
        return analysis.hasCourses()
                   ? QString("Where the cloud is steep, cells take long for a small change. It should rise "
                             "throughout, as both axes order the same cells. %1 of the cells have a time.")
                         .arg(percent(1 - analysis.lineages->shareWith(TrustLevel::None)))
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
    case ViewKind::Embedding:
        return ofEmbedding(content);
    case ViewKind::Space:
        return ofSpace(analysis);
    case ViewKind::Phase:
        return analysis.lineages && !analysis.hasCourses() ? "" : "Above the dashed line it is rising; below, falling.";
    case ViewKind::GeneTime:
        return ofGene(content,
                      analysis.hasCourses()
                          ? "Unspliced RNA should move first; the gap from the dashed line to spliced RNA is the lag."
                      : analysis.lineages
                          ? "This is no course in time: without evidence, the cells are only sorted by this gene."
                          : "Unspliced RNA should rise and fall before spliced RNA. Each gene has its own time here.",
                      lagFinding);
    case ViewKind::Trends:
        return analysis.hasCourses()
                   ? ofGene(content, "Spliced RNA along each lineage, with its 95% band.", peakFinding)
                   : "";
    case ViewKind::Heatmap:
        return content.cascade ? QString("The %1 genes that change most on the way to %2, in the order in which they "
                                         "peak. Click one to open it; ⋯ has the other lineages.")
                                     .arg(content.cascade->genes.size())
                                     .arg(toQt(content.cascade->lineage))
                               : "";
    case ViewKind::Dots:
        return content.dots ? ofDots(content) : "";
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
        return content.hittingSummary ? ofHitting(*content.hittingSummary) : "";
    case ViewKind::Counts:
        return content.counts->spliced.sorted.empty()
                   ? ""
                   : QString("Drag a line to set aside cells with few counts. A typical cell has %1 spliced and %2 "
                             "unspliced.")
                         .arg(formatNumber(median(content.counts->spliced.sorted)),
                              formatNumber(median(content.counts->unspliced.sorted)));
    }
    return {};
}

} // namespace veloscope
