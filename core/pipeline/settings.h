#pragma once

#include "core/dynamics/dynamics.h"
#include "core/lineage/edits/edit_kind.h"
#include "core/paper/genes/gene_fit.h"
#include "core/preprocess/layout.h"
#include "core/quality/screening.h"
#include "core/walk/hitting.h"

#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace veloscope {

/// The stages of an analysis. What each needs, and the order in which a model runs them, is in stages.cpp.
enum class Step : std::uint8_t {
    Quality,
    Screening,
    Cells,
    Layout,
    Fits,
    Graph,
    Edits,
    Direction,
    Trends,
    Rates,
    Clock,
    Field,
    Sources,
    Bandwidth,
    LatentTime,
    Ends,
    Walk,
    Fates,
    Hitting,
};
using Steps = std::set<Step>;

/// Whether any is from `first` to `last`.
inline bool anyBetween(const Steps& steps, Step first, Step last) {
    return steps.lower_bound(first) != steps.upper_bound(last);
}

enum class Rescaling : std::uint8_t { Multiplicative, Additive, Auto, Lineage };

/// An end as the user has it. Without a name it is called after its cluster.
struct ChosenEnd {
    std::string name;
    std::vector<std::string> cells;

    bool operator==(const ChosenEnd&) const = default;
};

/// One of the user's corrections of the lineages.
struct LineageEdit {
    EditKind kind = EditKind::Lineage;
    std::vector<std::vector<std::string>> groups; ///< the names of cells
    std::vector<std::string> labels{};            ///< what each group is called, if anything

    bool operator==(const LineageEdit&) const = default;
};

struct OwnClusters;

struct Settings {
    QualityOptions quality;
    ScreeningOptions screening;
    /// The names of cells that the user keeps as sound, whatever their scores.
    std::vector<std::string> soundCells;
    PreprocessOptions preprocess;
    LayoutOptions layout;
    FitOptions fit;
    Rescaling rescaling = Rescaling::Auto;
    double hours = 0;       ///< of the longest lineage, or of a turn of the cycle; 0 if it is not known
    std::string timeColumn; ///< a cell column that says which cells are older
    WalkOptions walk;
    HittingOptions hitting;
    int seed = 0;
    /// The names of the cells where the lineages start; empty leaves that to the data.
    std::vector<std::string> roots;
    /// In place of those that would be found.
    std::optional<std::vector<ChosenEnd>> ends;
    std::vector<LineageEdit> lineageEdits; ///< in the order in which they were made
    /// In place of the input's or Leiden's; null until the user edits them.
    std::shared_ptr<const OwnClusters> ownClusters;
};

/// One setting, as the window, the command line (`--key`), the project file and the manual know it.
struct Option {
    enum class Kind : std::uint8_t { Choice, Integer, Real, Text, Genes, CellColumn, Range, Faults };

    std::string_view key;
    std::string_view label;
    std::string_view help;
    Step step = Step::Cells; ///< the one that reads it
    Kind kind = Kind::Text;
    std::vector<std::string_view> choices;
    double minimum = 0;
    double maximum = 0;
    std::function<std::string(const Settings&)> get;
    /// Throws an Error that names the allowed values.
    std::function<void(Settings&, std::string_view)> set;
};

const std::vector<Option>& allOptions();

/// The keys of the options that act on each DropletMeasure.
inline constexpr std::array<std::string_view, 6> measureOptions{
    "total-counts", "detected-genes", "mito-percent", "unspliced-percent", "doublet-threshold", "damage-threshold"};

/// "500..20000", "..15", or nothing for no limits.
std::string limitsText(Limits limits);

/// The defaults that suit these data.
Settings defaultSettings(const Dataset& data);

/// The steps that read a setting in which the two differ.
Steps changedSteps(const Settings& before, const Settings& after);

} // namespace veloscope
