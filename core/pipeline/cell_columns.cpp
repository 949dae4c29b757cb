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
    const Timetable timetable(*analysis.lineages, analysis.rates->shared.speeds);
    std::vector<double> phases(analysis.lineages->skeleton.places.size());
    std::ranges::transform(analysis.lineages->skeleton.places, phases.begin(),
                           [&](Place place) { return timetable.phaseAt(place); });
    return realColumn({}, std::move(phases));
}

bool hasEnds(const Analysis& analysis) { return analysis.fates && !analysis.fates->ends.empty(); }

struct ComputedColumn {
    std::string_view name;
    bool (*exists)(const Analysis&);
    Column (*make)(const Analysis&);
};

constexpr std::array<ComputedColumn, 10> computedColumns{{
    {"leiden", [](const Analysis& a) { return a.layout && a.layout->leiden; },
     [](const Analysis& a) { return a.layout->leiden.value_or(Column()); }},
    {ownClustersKey, [](const Analysis& a) { return a.ownClusters != nullptr; },
     [](const Analysis& a) { return *a.ownClusters; }},
    {"shared_time", [](const Analysis& a) { return a.clock != nullptr; },
     [](const Analysis& a) { return realColumn({}, a.clock->chosen.sharedTime); }},
    {"latent_time", [](const Analysis& a) { return a.walk != nullptr; },
     [](const Analysis& a) { return realColumn({}, a.walk->latentTime); }},
    {"direction_certainty", [](const Analysis& a) { return a.field != nullptr; },
     [](const Analysis& a) { return realColumn({}, {a.field->certainty.begin(), a.field->certainty.end()}); }},
    {"local_trust", [](const Analysis& a) { return a.field != nullptr; }, localTrust},
    {"segment", [](const Analysis& a) { return a.lineages != nullptr; }, segmentColumn},
    {"cycle_phase", [](const Analysis& a) { return a.rates != nullptr; }, phaseColumn},
    {"term_states_fwd", hasEnds, [](const Analysis& a) { return endColumn(*a.fates, a.fates->probabilities.rows()); }},
    {"commitment", hasEnds, [](const Analysis& a) { return realColumn({}, commitmentOf(*a.fates)); }},
}};

} // namespace

std::vector<std::string> cellColumnNames(const Analysis& analysis) {
    std::vector<std::string> names;
    for (const Column& column : analysis.data().cellColumns) {
        names.push_back(column.name);
    }
    for (const ComputedColumn& computed : computedColumns) {
        if (computed.exists(analysis) && std::ranges::find(names, computed.name) == names.end()) {
            names.emplace_back(computed.name);
        }
    }
    return names;
}

std::optional<Column> cellColumn(const Analysis& analysis, std::string_view name) {
    for (const ComputedColumn& computed : computedColumns) {
        if (computed.name == name && computed.exists(analysis)) {
            Column column = computed.make(analysis);
            column.name = name;
            return column;
        }
    }
    const Column* own = findNamed(analysis.data().cellColumns, name);
    return own != nullptr ? std::optional(*own) : std::nullopt;
}

} // namespace veloscope
