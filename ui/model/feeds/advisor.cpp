#include "ui/model/feeds/advisor.h"

#include "core/project/cell_sets.h"
#include "core/walk/suggest.h"
#include "ui/model/content/text.h"

#include <algorithm>

namespace veloscope {
namespace {

/// "End in Beta", after the region's commonest cluster.
std::string endRegionName(const CellSet& region, const Column* clusters) {
    if (clusters == nullptr || clusters->categories.empty()) {
        return "End region";
    }
    std::vector<int> votes(clusters->categories.size());
    for (const int cell : region) {
        if (clusters->codes[cell] >= 0) {
            ++votes[clusters->codes[cell]];
        }
    }
    const std::string& name = clusters->categories[std::ranges::max_element(votes) - votes.begin()];
    return (isNumberLike(toQt(name)) ? "End in cluster " : "End in ") + name;
}

} // namespace

Advisor::Advisor(Document& document) : document_(document) {
    connect(&document, &Document::replaced, &runner_, &Runner::cancel);
    connect(&document, &Document::changed, this, [this] {
        if (drivers_ && drivers_->field != document_.analysis().field) {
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
    ask([this, walk = document_.analysis().walk](const Progress& progress, const Runner::Post&) -> Runner::Reply {
        return [this, walk, regions = veloscope::suggestTargets(*walk, progress)] {
            if (walk == document_.analysis().walk) {
                offerTargets(regions);
            }
        };
    });
}

void Advisor::offerTargets(const std::vector<CellSet>& regions) {
    if (regions.empty()) {
        emit told("The walk has no clear end region. Lasso a target yourself.");
        return;
    }
    Selections selections = document_.selections();
    for (const CellSet& region : regions) {
        if (std::ranges::find(selections.saved, region, &NamedSet::cells) == selections.saved.end()) {
            selections.saved.push_back(
                {freeSetName(selections, endRegionName(region, clustersOf(document_.analysis()))), region});
        }
    }
    const bool takeFirst = selections.target.empty();
    if (takeFirst) {
        selections = withCells(selections, SetRole::Target, regions[0], Combine::Replace);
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
    ask([this, walk = document_.analysis().walk, target = document_.selections().target, otherFate,
         accept](const Progress& progress, const Runner::Post&) -> Runner::Reply {
        auto suggestion = std::make_shared<const TabooSuggestion>(
            veloscope::suggestTaboo(*walk, target, without(otherFate, target), progress));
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
        auto drivers = std::make_shared<const Drivers>(
            Drivers{region, drivingGenes(*a.cells, *a.fits, *a.clock, *a.field, cells, progress), a.field});
        return [this, drivers] {
            if (drivers->field != document_.analysis().field || drivers->genes.empty()) {
                return;
            }
            drivers_ = drivers;
            const std::string& strongest = document_.analysis().data().geneNames[drivers->genes[0].gene];
            document_.editView([&](ViewState& view) { view.genes = {strongest}; });
            emit changed();
        };
    });
}

void Advisor::forgetDrivers() {
    drivers_.reset();
    emit changed();
}

} // namespace veloscope
