#pragma once

#include "core/clock/clock.h"
#include "core/field/field.h"
#include "core/kinetics/gene_fit.h"
#include "core/preprocess/layout.h"
#include "core/walk/hitting.h"

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace veloscope {

/// The stages of an analysis, in order. Each depends only on those before it.
enum class Step : std::uint8_t { Cells, Fits, Lineages, Clock, Field, Bandwidth, Walk, Fates, Hitting, Done };

/// An end as the user has it. Without a name it is called after its cluster.
struct ChosenEnd {
    std::string name;
    std::vector<std::string> cells;

    bool operator==(const ChosenEnd&) const = default;
};

struct OwnClusters;

struct Settings {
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
    /// In place of the input's or Leiden's; null until the user edits them.
    std::shared_ptr<const OwnClusters> ownClusters;
};

/// One setting, as the window, the command line (`--key`), the project file and the manual know it.
struct Option {
    enum class Kind : std::uint8_t { Choice, Integer, Real, Text, Genes, CellColumn };

    std::string_view key;
    std::string_view label;
    std::string_view help;
    Step step = Step::Cells; ///< the first one that a change outdates
    Kind kind = Kind::Text;
    std::vector<std::string_view> choices;
    double minimum = 0;
    double maximum = 0;
    std::function<std::string(const Settings&)> get;
    /// Throws an Error that names the allowed values.
    std::function<void(Settings&, std::string_view)> set;
};

const std::vector<Option>& allOptions();

/// The defaults that suit these data.
Settings defaultSettings(const Dataset& data);

/// The first step whose result differs between the two, or Step::Done.
Step firstOutdatedStep(const Settings& before, const Settings& after);

} // namespace veloscope
