#pragma once

// Every view is declared here, with what it alone draws. Its recipeOf() in content/views makes that and its caption,
// and its newViewOf() in scenes/views draws it. Menus, tabs, keys and --figure follow from this table.

#include "core/data/estimates.h"
#include "core/walk/bandwidth.h"
#include "core/walk/fates.h"
#include "ui/model/content/colouring.h"
#include "ui/model/content/histogram.h"
#include "ui/model/content/places.h"

#include <QString>
#include <array>

namespace veloscope {

enum class ViewKind : std::uint8_t {
    Embedding,
    Space,
    Paths,
    Phase,
    GeneTime,
    Trends,
    Rates,
    Dots,
    Fates,
    Heatmap,
    Hitting,
    Compare,
    Clock,
    Bandwidth,
    Quality,
};

/// The tabs under the embedding. A view without one has a place of its own in the window.
enum class Topic : std::uint8_t { Genes, Fates, Hitting, Compare, Checks, None };
inline constexpr std::array topicTitles{"Genes", "Fates", "Hitting times", "Compare", "Checks"};

/// Flags: it draws cells in their colours, lays them out as a map, is about the chosen genes, or needs unspliced
/// counts.
enum Shows : std::uint8_t { ShowsOther = 0, ShowsCells = 1, ShowsMap = 2, ShowsGenes = 4, ShowsKinetics = 8 };

struct ViewInfo {
    std::string_view name; ///< for --figure
    std::string_view title;
    int shows = ShowsOther;
    Topic topic = Topic::None;
    const char* label = ""; ///< among the views of its tab
    const char* keys = "";
    const char* options = nullptr; ///< the id of the menu with its options
};

/// In the order of ViewKind.
inline constexpr auto allViews = std::to_array<ViewInfo>({
    {"embedding", "Embedding", ShowsCells | ShowsMap},
    {"space", "3-D view", ShowsCells | ShowsMap},
    {"paths", "Paths", ShowsCells | ShowsMap},
    {"phase", "Phase portrait", ShowsCells | ShowsGenes | ShowsKinetics},
    {"gene-time", "Gene over time", ShowsCells | ShowsGenes, Topic::Genes, "Over time", "Ctrl+1"},
    {"trends", "Trends", ShowsGenes, Topic::Genes, "Trends", "Ctrl+7"},
    {"rates", "Rates", ShowsKinetics, Topic::Genes, "Rates", "Ctrl+2", "rate"},
    {"dots", "Dot plot", ShowsOther, Topic::Genes, "By cluster"},
    {"fates", "Fate circle", ShowsCells, Topic::Fates, "Circle", "Ctrl+8", "ends"},
    {"heatmap", "Cascade", ShowsOther, Topic::Fates, "Cascade", "Ctrl+9", "cascade"},
    {"hitting", "Hitting times", ShowsOther, Topic::Hitting, "", "Ctrl+5", "against"},
    {"compare", "Comparison", ShowsOther, Topic::Compare, "", "Ctrl+Shift+M", "comparison"},
    {"clock", "Shared time", ShowsKinetics, Topic::Checks, "Shared time", "Ctrl+3"},
    {"bandwidth", "Bandwidth", ShowsOther, Topic::Checks, "Bandwidth", "Ctrl+4"},
    {"quality", "Quality", ShowsOther, Topic::Checks, "Quality", "Ctrl+6"},
});

/// What released scripts and projects call the Quality view.
inline constexpr std::string_view formerQualityName = "counts";

constexpr const ViewInfo& viewInfo(ViewKind kind) { return allViews[static_cast<std::size_t>(kind)]; }
constexpr ViewKind kindOf(const ViewInfo& view) { return static_cast<ViewKind>(&view - allViews.data()); }
constexpr bool showsGene(ViewKind kind) { return (viewInfo(kind).shows & ShowsGenes) != 0; }
constexpr bool showsKinetics(ViewKind kind) { return (viewInfo(kind).shows & ShowsKinetics) != 0; }
constexpr bool mapsCells(ViewKind kind) { return (viewInfo(kind).shows & ShowsMap) != 0; }
constexpr bool showsCells(ViewKind kind) { return (viewInfo(kind).shows & ShowsCells) != 0; }

/// Calls `visit` with the kind as its template argument, which is how a view's recipe and scene are found.
template <std::size_t Place = 0> auto withKind(ViewKind kind, const auto& visit) {
    if constexpr (Place + 1 < allViews.size()) {
        if (static_cast<std::size_t>(kind) != Place) {
            return withKind<Place + 1>(kind, visit);
        }
    }
    return visit.template operator()<static_cast<ViewKind>(Place)>();
}

/// What one view alone draws, or else why it has nothing to draw.
struct ViewContent {
    QString problem;
};

struct RatesContent : ViewContent {
    static constexpr ViewKind kind = ViewKind::Rates;
    struct Row {
        QString name;
        Interval interval;
        double truth; ///< of a simulation, or NaN
    };

    std::vector<Row> rows; ///< by their estimates
    QString rate;
    QString estimateLabel;
    QString intervalLabel;
};

/// A row for each category of the clusters, and a column for each gene.
struct DotPlot : ViewContent {
    static constexpr ViewKind kind = ViewKind::Dots;
    std::vector<std::string> genes; ///< those of ViewState::dotGenes that the data have
    Matrix<double> mean;
    Matrix<double> share;
};

/// The ends on a circle of radius 1, and each cell at the mean of theirs by its chances. Between just two ends, the
/// cells rise with latent time.
struct FateCircle : ViewContent {
    static constexpr ViewKind kind = ViewKind::Fates;
    std::shared_ptr<const Fates> fates;
    std::vector<Point> ends;
    std::vector<Point> ofCell; ///< NaN for a cell without a fate
    std::vector<Point> shuffled;
};

/// The user's genes or those that change most along one lineage, in the order in which they peak.
struct Cascade : ViewContent {
    static constexpr ViewKind kind = ViewKind::Heatmap;
    QString timeTitle;
    std::string lineage;
    std::vector<std::string> genes;
    double start = 0; ///< in the time of its title
    double end = 1;
    Matrix<float> levels;   ///< genes × even steps of time, each from 0 to 1
    std::vector<int> ranks; ///< by how much each changes, from 0
    bool isOwn = false;     ///< the genes are the user's, and none may be left out
    QString remark{};       ///< on what it stands, and on the user's genes that it lacks

    [[nodiscard]] Cascade strongest(int count) const;
};

struct ClusterDistribution {
    std::string name;
    Rgb colour = 0;
    int cells = 0;
    int withValue = 0;
    int inTarget = 0;
    int inTaboo = 0;
    double arriving = 0;               ///< the share of its walks that reach the target
    std::array<double, 5> quantiles{}; ///< 5, 25, 50, 75 and 95%, if any cell has a value
};

/// One of the three quantities, by cluster and against a column.
struct HittingSummary : ViewContent {
    static constexpr ViewKind kind = ViewKind::Hitting;
    Colouring quantity;
    ColourBy kindOfQuantity = ColourBy::ConditionalTime;
    std::vector<ClusterDistribution> clusters;
    std::string againstTitle;
    std::vector<float> against; ///< empty if there is no such numeric column
    ValueRange againstRange;
    double spearman = 0;
};

struct Comparison;

struct CompareContent : ViewContent {
    static constexpr ViewKind kind = ViewKind::Compare;
    std::shared_ptr<const Comparison> comparison;
};

struct ClockContent : ViewContent {
    static constexpr ViewKind kind = ViewKind::Clock;
    std::shared_ptr<const Clock> clock;
    /// What the shared time is held against. Without it, the two rescalings are held against each other.
    std::shared_ptr<const LatentTime> order;
    QString unit; ///< to follow a title
    bool additive = false;
};

struct BandwidthContent : ViewContent {
    static constexpr ViewKind kind = ViewKind::Bandwidth;
    std::shared_ptr<const BandwidthCurve> curve;
    double epsilon = 0; ///< the one in use
};

/// The measures of the input's droplets, before any is set aside.
struct QualityContent : ViewContent {
    static constexpr ViewKind kind = ViewKind::Quality;
    struct Sample {
        QString name;
        Rgb colour = 0;
    };
    struct Spread {
        Histogram histogram; ///< of log10 on a logarithmic axis
        double median = 0;
    };
    struct Measure {
        QString title;
        std::string_view option;
        bool logarithmic = false;
        bool isScore = false;  ///< it has only an upper limit, from which cells are flagged
        const char* fate = ""; ///< of the cells beyond a limit
        ValueRange range;
        Limits limits;
        std::optional<Limits> usual;
        std::vector<double> sorted;  ///< the values that the limits decide on
        std::vector<Spread> spreads; ///< for each sample

        [[nodiscard]] std::ptrdiff_t beyond(Limits tried) const;
        /// The value of its option.
        [[nodiscard]] QString settingFor(Limits tried) const;
    };

    std::vector<Sample> samples;
    std::vector<Measure> measures;
};

} // namespace veloscope
