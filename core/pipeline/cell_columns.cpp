#include "core/lineage/rates/rates.h"
#include "core/pipeline/analysis.h"
#include "core/pipeline/own_clusters.h"

#include <algorithm>
#include <array>

namespace veloscope {
namespace {

Column localTrust(const Analysis& analysis) {
    const Trust& trust = analysis.field->trust;
    Column column;
    column.kind = Column::Kind::Categorical;
    column.ordered = true;
    for (const TrustLevel level : {TrustLevel::None, TrustLevel::Weak, TrustLevel::Good}) {
        column.categories.emplace_back(trustKey(level));
    }
    column.colours = {"#d55e00", "#f0c442", "#0072b2"};
    for (const int region : trust.regionOfCell) {
        column.codes.push_back(static_cast<int>(trust.regions[region].level));
    }
    return column;
}

Column segmentColumn(const Analysis& analysis) {
    const Skeleton& skeleton = analysis.lineages->skeleton;
    std::vector<std::string> names(skeleton.segments.size());
    std::ranges::generate(names, [number = 0]() mutable { return std::to_string(++number); });
    std::vector<std::int32_t> codes(skeleton.places.size());
    std::ranges::transform(skeleton.places, codes.begin(), &Place::segment);
    return categoricalColumn({}, std::move(names), std::move(codes));
}

Column phaseColumn(const Analysis& analysis) {
    std::vector<double> phases(analysis.lineages->skeleton.places.size());
    std::ranges::transform(analysis.lineages->skeleton.places, phases.begin(),
                           [&](Place place) { return analysis.rates->timetable.phaseAt(place); });
    return realColumn({}, std::move(phases));
}

bool hasEnds(const Analysis& analysis) { return analysis.fates && !analysis.fates->ends.empty(); }

constexpr std::array<CellResult, 10> cellResults{{
    {"leiden", "Leiden cluster", "Clusters that Veloscope found.",
     [](const Analysis& a) { return a.layout && a.layout->leiden; },
     [](const Analysis& a) { return a.layout->leiden.value_or(Column()); }},
    {ownClustersKey, "Clusters", "The clusters as you have edited them.",
     [](const Analysis& a) { return a.ownClusters != nullptr; }, [](const Analysis& a) { return *a.ownClusters; }},
    {"shared_time", "Shared time",
     "The one time that all genes share. Unlike latent time it measures how long each stretch takes, and cells without "
     "evidence of a direction have none.",
     [](const Analysis& a) { return a.clock != nullptr; },
     [](const Analysis& a) { return realColumn({}, a.clock->chosen.sharedTime); }},
    {"latent_time", "Latent time",
     "A pseudotime: how far each cell has come along the arrows, from 0 where the cells start to 1 where they end. It "
     "is an order, not hours.",
     [](const Analysis& a) { return a.latent != nullptr; },
     [](const Analysis& a) { return realColumn({}, a.latent->times); }},
    {"direction_certainty", "Certainty of direction",
     "How sure each cell's arrow is, from 0 (it could point anywhere) to 1.",
     [](const Analysis& a) { return a.field != nullptr; },
     [](const Analysis& a) { return realColumn({}, {a.field->certainty.begin(), a.field->certainty.end()}); },
     CellResult::Scale::Share},
    {"local_trust", "Evidence for direction",
     "Where unspliced RNA runs ahead of spliced RNA. Cells at rest show no such lead. Point at a cell for the reason.",
     [](const Analysis& a) { return a.field != nullptr; }, localTrust, CellResult::Scale::Evidence},
    {"segment", "Segment", "The stretches of the trajectory between its branch points.",
     [](const Analysis& a) { return a.lineages != nullptr; }, segmentColumn},
    {"cycle_phase", "Phase of the cycle",
     "How far round the cycle each cell has come, from 0 to 2π. Where it starts is arbitrary.",
     [](const Analysis& a) { return a.rates != nullptr; }, phaseColumn, CellResult::Scale::Own,
     [](const Analysis& a) { return std::ranges::any_of(a.trajectory().routes, &Route::closed); }},
    {"term_states_fwd", "Ends", "The terminal states: the cells in which each lineage ends.", hasEnds,
     [](const Analysis& a) { return endColumn(*a.fates, a.fates->probabilities.rows()); }},
    {"commitment", "Commitment", "How decided each cell's fate is: 0 if all are equally likely, 1 if one is certain.",
     hasEnds, [](const Analysis& a) { return realColumn({}, commitmentOf(*a.fates)); }, CellResult::Scale::Share},
}};

} // namespace

const CellResult* cellResultNamed(std::string_view name) {
    const auto found = std::ranges::find(cellResults, name, &CellResult::name);
    return found == cellResults.end() ? nullptr : &*found;
}

std::vector<std::string> cellColumnNames(const Analysis& analysis) {
    std::vector<std::string> names;
    for (const Column& column : analysis.data().cellColumns) {
        names.push_back(column.name);
    }
    for (const CellResult& computed : cellResults) {
        if (computed.exists(analysis) && std::ranges::find(names, computed.name) == names.end()) {
            names.emplace_back(computed.name);
        }
    }
    return names;
}

std::optional<Column> cellColumn(const Analysis& analysis, std::string_view name) {
    if (const CellResult* computed = cellResultNamed(name); computed != nullptr && computed->exists(analysis)) {
        Column column = computed->make(analysis);
        column.name = name;
        return column;
    }
    const Column* own = findNamed(analysis.data().cellColumns, name);
    return own != nullptr ? std::optional(*own) : std::nullopt;
}

} // namespace veloscope
