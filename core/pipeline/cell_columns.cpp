#include "core/data/name_lists.h"
#include "core/lineage/rates/rates.h"
#include "core/pipeline/analysis.h"
#include "core/pipeline/own_clusters.h"

#include <algorithm>
#include <array>

namespace veloscope {
namespace {

constexpr std::string_view hiddenSuffix = "_input";

Column localTrust(const Analysis& analysis) {
    const Trust& trust = analysis.field->trust;
    auto levels = mapped<std::int32_t>(trust.regionOfCell,
                                       [&](int region) { return static_cast<int>(trust.regions[region].level); });
    Column column = categoricalColumn({}, mapped<std::string>(trustLevels, trustKey), std::move(levels));
    column.ordered = true;
    column.colours = {"#d55e00", "#f0c442", "#0072b2"};
    return column;
}

Column segmentColumn(const Analysis& analysis) {
    const Skeleton& skeleton = analysis.lineages->skeleton;
    auto names = tabulate<std::string>(skeleton.segmentCount(), [](int index) { return std::to_string(index + 1); });
    return categoricalColumn({}, std::move(names), mapped<std::int32_t>(skeleton.places, [](Place place) {
                                 return place.placed ? place.segment : -1;
                             }));
}

Column phaseColumn(const Analysis& analysis) {
    auto phases = mapped<double>(analysis.lineages->skeleton.places, [&](Place place) {
        return place.placed ? analysis.rates->timetable.phaseAt(place) : NAN;
    });
    return realColumn({}, std::move(phases));
}

/// For the analysed cells, in the unit and of the kind that Scanpy's users know.
template <DropletMeasure Measure> Column measureColumn(const Analysis& analysis) {
    const std::vector<double> all = valuesOf(*analysis.quality, Measure);
    const double unit = Measure == DropletMeasure::Unspliced ? 100 : 1;
    Column column = realColumn({}, mapped<double>(analysis.cells->inputRows, [&](int row) { return all[row] / unit; }));
    column.kind = Measure == DropletMeasure::Genes ? Column::Kind::Integer : Column::Kind::Real;
    return column;
}

Column qualityColumn(const Analysis& analysis) {
    const std::vector<Fault>& faults = analysis.screening->faults;
    Column column = categoricalColumn(
        {}, {faultKeys.begin(), faultKeys.end()},
        mapped<std::int32_t>(analysis.cells->inputRows, [&](int row) { return static_cast<int>(faults[row]); }));
    column.colours = {"#b8c4ce", "#d55e00", "#7b3294"};
    return column;
}

bool hasQuality(const Analysis& analysis) { return analysis.hasQuality(); }

constexpr CellResult qualityResult(std::string_view name, std::string_view title, std::string_view meaning,
                                   Column (*make)(const Analysis&), CellResult::Scale scale = CellResult::Scale::Own,
                                   bool (*exists)(const Analysis&) = hasQuality) {
    return {.name = name,
            .title = title,
            .meaning = meaning,
            .exists = exists,
            .make = make,
            .scale = scale,
            .ofQuality = true};
}

bool hasLineages(const Analysis& analysis) { return analysis.rates != nullptr; }
bool hasVelocities(const Analysis& analysis) { return analysis.field && analysis.input->hasUnspliced(); }
bool hasEnds(const Analysis& analysis) { return analysis.fates && !analysis.fates->ends.empty(); }

constexpr std::array<CellResult, 17> cellResults{{
    {"leiden", "Leiden cluster", "Clusters that Veloscope found.",
     [](const Analysis& a) { return a.layout && a.layout->leiden; },
     [](const Analysis& a) { return a.layout->leiden.value_or(Column()); }},
    {ownClustersKey, "Clusters", "The clusters as you have edited them.",
     [](const Analysis& a) { return a.ownClusters != nullptr; }, [](const Analysis& a) { return *a.ownClusters; }},
    {"shared_time", "Shared time",
     "The one time that all genes share. Unlike latent time it measures how long each stretch takes, and cells without "
     "evidence of a direction have none.",
     [](const Analysis& a) { return a.clock && a.input->hasUnspliced(); },
     [](const Analysis& a) { return realColumn({}, a.clock->chosen.sharedTime); }},
    {"latent_time", "Latent time",
     "A pseudotime: how far each cell has come along its lineage, from 0 where the cells start to 1 where they end. It "
     "is an order, not hours.",
     [](const Analysis& a) { return a.latent && !a.awaitsDirection(); },
     [](const Analysis& a) { return realColumn({}, a.latent->times); }},
    {"direction_certainty", "Certainty of direction",
     "How sure each cell's arrow is, from 0 (it could point anywhere) to 1.", hasVelocities,
     [](const Analysis& a) { return realColumn({}, {a.field->certainty.begin(), a.field->certainty.end()}); },
     CellResult::Scale::Share},
    {"local_trust", "Evidence for direction",
     "Where unspliced RNA runs ahead of spliced RNA. Cells at rest show no such lead. Point at a cell for the reason.",
     hasVelocities, localTrust, CellResult::Scale::Evidence},
    {"segment", "Segment",
     "The stretches of the trajectory between its branch points. Unplaced cells, which lie far from all of them, have "
     "none, and neither have flagged ones.",
     hasLineages, segmentColumn, CellResult::Scale::Own, nullptr, "No segment"},
    {"cycle_phase", "Phase of the cycle",
     "How far round the cycle each cell has come, from 0 to 2π. Where it starts is arbitrary.", hasLineages,
     phaseColumn, CellResult::Scale::Own,
     [](const Analysis& a) { return std::ranges::any_of(a.trajectory().routes, &Route::closed); }},
    {"term_states_fwd", "Ends", "The terminal states: the cells in which each lineage ends.", hasEnds,
     [](const Analysis& a) { return endColumn(*a.fates, a.fates->probabilities.rows()); }},
    {"commitment", "Commitment", "How decided each cell's fate is: 0 if all are equally likely, 1 if one is certain.",
     hasEnds, [](const Analysis& a) { return realColumn({}, commitmentOf(*a.fates)); }, CellResult::Scale::Share},
    qualityResult("quality", "Doublets and damage",
                  "Droplets that are flagged as two cells, or as a damaged one. They shape no result.", qualityColumn),
    qualityResult("doublet_score", "Doublet score",
                  "How much each droplet looks like two cells of its sample, from 0 to 1.",
                  measureColumn<DropletMeasure::DoubletScore>, CellResult::Scale::Share),
    qualityResult("damage_score", "Damage score",
                  "How clearly each cell has lost cytoplasm or its nucleus, against cells of its kind, from 0 to 1.",
                  measureColumn<DropletMeasure::DamageScore>, CellResult::Scale::Share),
    qualityResult("total_counts", "Total counts", "The counts of all layers together.",
                  measureColumn<DropletMeasure::Total>),
    qualityResult("n_genes_by_counts", "Detected genes", "How many genes have a count in either layer.",
                  measureColumn<DropletMeasure::Genes>),
    qualityResult("pct_counts_mt", "Mitochondrial %",
                  "The percentage of the counts that come from mitochondrial genes.",
                  measureColumn<DropletMeasure::Mitochondrial>, CellResult::Scale::Own,
                  [](const Analysis& a) { return a.hasQuality() && !a.quality->droplets.mitochondrial.empty(); }),
    qualityResult("unspliced_fraction", "Unspliced fraction",
                  "The share of the counts that are unspliced, from 0 to 1.", measureColumn<DropletMeasure::Unspliced>,
                  CellResult::Scale::Own, [](const Analysis& a) { return a.hasQuality() && a.input->hasUnspliced(); }),
}};

} // namespace

const CellResult* cellResultNamed(std::string_view name) {
    const auto found = std::ranges::find(cellResults, name, &CellResult::name);
    return found == cellResults.end() ? nullptr : &*found;
}

std::vector<std::string> computedColumnNames(const Analysis& analysis) {
    std::vector<std::string> names;
    for (const CellResult& computed : cellResults) {
        if (computed.exists(analysis)) {
            names.emplace_back(computed.name);
        }
    }
    return names;
}

std::vector<std::string> cellColumnNames(const Analysis& analysis) {
    std::vector<std::string> names = namesIn(analysis.data().cellColumns);
    for (const std::string& name : computedColumnNames(analysis)) {
        const std::string offered =
            findNamed(analysis.data().cellColumns, name) != nullptr ? name + std::string(hiddenSuffix) : name;
        if (std::ranges::count(names, offered) == 0) {
            names.push_back(offered);
        }
    }
    return names;
}

std::optional<Column> cellColumn(const Analysis& analysis, std::string_view name) {
    const std::vector<Column>& given = analysis.data().cellColumns;
    const Column* own = findNamed(given, name);
    if (own == nullptr && name.ends_with(hiddenSuffix)) {
        own = findNamed(given, name.substr(0, name.size() - hiddenSuffix.size()));
    }
    const CellResult* computed = cellResultNamed(name);
    std::optional<Column> column = computed != nullptr && computed->exists(analysis) ? computed->make(analysis)
                                   : own != nullptr                                  ? std::optional(*own)
                                                                                     : std::nullopt;
    if (column) {
        column->name = name;
    }
    return column;
}

} // namespace veloscope
