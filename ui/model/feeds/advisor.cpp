#include "ui/model/feeds/advisor.h"

#include "core/contrast/drivers.h"
#include "core/contrast/fate_genes.h"
#include "core/project/cell_sets.h"
#include "core/walk/suggest.h"
#include "ui/model/content/text.h"

#include <algorithm>

namespace veloscope {

Advisor::Advisor(Document& document) : document_(document) {
    connect(&document, &Document::replaced, &runner_, &Runner::cancel);
    connect(&document, &Document::changed, this, [this] {
        if (drivers_ && drivers_->fates != document_.analysis().fates) {
            forgetDrivers();
        }
    });
}

void Advisor::ask(Runner::Job job) {
    if (document_.analysis().complete()) {
        runner_.start(std::move(job), [this](const QString& message) { emit failed(message); });
    }
}

void Advisor::suggestTargets() {
    if (!document_.analysis().complete()) {
        return;
    }
    const std::vector<EndRegion> regions = document_.analysis().fates->ends;
    if (regions.empty()) {
        emit told("No lineage ends in these cells. Lasso a target yourself.");
        return;
    }
    Selections selections = document_.selections();
    for (const EndRegion& region : regions) {
        if (std::ranges::find(selections.saved, region.tip, &NamedSet::cells) == selections.saved.end()) {
            selections.saved.push_back({freeSetName(selections, "End in " + region.name), region.tip});
        }
    }
    const bool takeFirst = selections.target.empty();
    if (takeFirst) {
        selections = withCells(selections, SetRole::Target, regions[0].tip, Combine::Replace);
    }
    document_.setSelections("suggested targets", selections);
    if (regions.size() == 1) {
        emit told(takeFirst ? "The walk ends in one region, which is now the target."
                            : "The walk ends in one region. Double-click it under Cell sets to make it the target.");
    } else {
        emit told(QString("The walk ends in %1 regions%2. Double-click one under Cell sets to choose it.")
                      .arg(regions.size())
                      .arg(takeFirst ? ", and the likeliest is now the target" : ""));
    }
}

void Advisor::suggestTaboo(const CellSet& otherFate) { findTaboo(otherFate, false); }

void Advisor::avoidOtherFates() { findTaboo({}, true); }

void Advisor::findTaboo(const CellSet& otherFate, bool accept) {
    ask([this, walk = document_.analysis().walk, fates = document_.analysis().fates,
         target = document_.selections().target, otherFate,
         accept](const Progress& progress, const Runner::Post&) -> Runner::Reply {
        auto suggestion = std::make_shared<const TabooSuggestion>(
            veloscope::suggestTaboo(*walk, fates->ends, target, without(otherFate, target), progress));
        return [this, walk, target, suggestion, accept] {
            if (walk != document_.analysis().walk || target != document_.selections().target) {
                return;
            }
            if (suggestion->cells.empty()) {
                emit told(toQt(suggestion->message));
            } else if (accept) {
                document_.chooseCells(SetRole::Taboo, without(suggestion->cells, target), Combine::Add);
                emit told(toQt(suggestion->message) + " They are now taboo.");
            } else {
                document_.setSuggestion(suggestion);
            }
        };
    });
}

void Advisor::acceptSuggestion() {
    if (const auto suggestion = document_.suggestion()) {
        document_.setSuggestion(nullptr);
        document_.chooseCells(SetRole::Taboo, without(suggestion->cells, document_.selections().target));
    }
}

void Advisor::findDrivers(const QString& region, const CellSet& cells) {
    ask([this, region, cells, a = document_.analysis()](const Progress& progress,
                                                        const Runner::Post&) -> Runner::Reply {
        auto drivers = std::make_shared<Drivers>(Drivers{"Genes in " + region, false, {}, a.fates});
        for (const GeneDrive& drive : drivingGenes(a, cells, progress)) {
            if (drive.score > 0) {
                drivers->genes.push_back({drive.gene, drive.rising ? drive.score : -drive.score});
            }
        }
        return [this, drivers] { showGenes(drivers); };
    });
}

void Advisor::findFateGenes(const std::string& end) {
    ask([this, end, a = document_.analysis()](const Progress& progress, const Runner::Post&) -> Runner::Reply {
        auto drivers = std::make_shared<Drivers>(Drivers{"Toward " + toQt(end), true, {}, a.fates});
        if (const EndRegion* found = findNamed(a.fates->ends, end)) {
            const std::vector<std::vector<FateGene>> genes = fateGenes(a, progress);
            for (const FateGene& gene : genes[found - a.fates->ends.data()]) {
                drivers->genes.push_back({gene.gene, gene.correlation, gene.qValue});
            }
        }
        return [this, drivers, end] {
            document_.editView([&](ViewState& view) { view.fate = end; });
            showGenes(drivers);
        };
    });
}

void Advisor::showGenes(const std::shared_ptr<const Drivers>& drivers) {
    if (drivers->fates != document_.analysis().fates) {
        return;
    }
    if (drivers->genes.empty()) {
        emit told("These cells have no evidence of a direction, so no gene can be said to drive them.");
        return;
    }
    drivers_ = drivers;
    const int highest = std::ranges::max(drivers->genes, {}, &Drivers::Gene::effect).gene;
    document_.editView([&](ViewState& view) { view.genes = {document_.analysis().data().geneNames[highest]}; });
    emit changed();
}

void Advisor::forgetDrivers() {
    drivers_.reset();
    emit changed();
}

} // namespace veloscope
