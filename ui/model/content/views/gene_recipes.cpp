#include "ui/model/content/fate_content.h"
#include "ui/model/content/gene_content.h"
#include "ui/model/content/numbers.h"

namespace veloscope {
namespace {

/// A caption about the first gene, whose groups take the place of `finding`.
QString ofGene(ViewKind kind, const Content& content, const QString& reading,
               QString (*finding)(const Content&, const GeneContent&)) {
    if (content.genes.empty()) {
        return reading;
    }
    const GeneContent& gene = *genesFor(kind, content).front();
    if (!gene.groups.empty()) {
        return QString(
                   "Each coloured line joins the means of one \"%1\". Compare tests whether they differ by more than "
                   "replicates do.")
            .arg(toQt(content.project.view.split));
    }
    return (reading + ' ' + finding(content, gene)).trimmed();
}

QString lagFinding(const Content& /*content*/, const GeneContent& gene) {
    if (!gene.lag.changes()) {
        return {};
    }
    return gene.lag.status == LagStatus::Ok ? "One lag fits this gene." : "No one lag fits this gene.";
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
    return !gene.changes ? toQt(gene.name) + " shows no clear change."
                         : QString("%1 is highest at time %2%3.")
                               .arg(toQt(gene.name), formatNumber(peak.time, 2),
                                    route < 0 ? "" : ", on the way to " + toQt(content.key->routeNames[route]));
}

QString trendReading(const Content& content) {
    const Lineages& lineages = content.project.analysis.trajectory();
    return QString(content.lacksVelocity() ? "Counts" : "Spliced RNA") + " along each lineage, with the 95% band" +
           (!lineages.anyGiven()                          ? "."
            : lineages.overallTrust() == TrustLevel::None ? ", in the direction that you gave."
                                                          : "; dashed where you gave the direction.");
}

ViewPart checkTrends(const Content& content, const Content& /*previous*/, const Progress& /*progress*/) {
    return content.project.analysis.clock && content.project.analysis.trajectory().anyDirected()
               ? nullptr
               : nothingToDraw(content.complete() ? QString("Trends follow lineages with a direction. ") +
                                                        howToGiveDirection(content.project.analysis)
                                                  : "Trends appear here once the lineages are found.");
}

} // namespace

ViewRecipe recipeOf(RecipeTag<ViewKind::Phase>) {
    return {[](const Content& content) { return QString(geneWording(content.project.analysis).phaseReading); }};
}

ViewRecipe recipeOf(RecipeTag<ViewKind::GeneTime>) {
    return {[](const Content& content) {
                const bool alone = !content.genes.empty() && genesFor(ViewKind::GeneTime, content).front()->isTrend;
                return alone ? ofGene(ViewKind::GeneTime, content, trendReading(content), peakFinding)
                             : ofGene(ViewKind::GeneTime, content, geneWording(content.project.analysis).timeReading,
                                      lagFinding);
            },
            [](const Content& content, const Content& previous, const Progress& progress) {
                return content.lacksVelocity() ? checkTrends(content, previous, progress) : nullptr;
            }};
}

ViewRecipe recipeOf(RecipeTag<ViewKind::Trends>) {
    return {
        [](const Content& content) { return ofGene(ViewKind::Trends, content, trendReading(content), peakFinding); },
        checkTrends};
}

} // namespace veloscope
