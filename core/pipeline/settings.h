#pragma once

#include "core/clock/clock.h"
#include "core/field/field.h"
#include "core/kinetics/gene_fit.h"
#include "core/preprocess/prepare.h"
#include "core/walk/hitting.h"

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace veloscope {

/// The stages of an analysis, in order. Each depends only on those before it.
enum class Step : std::uint8_t { Cells, Fits, Clock, Field, Bandwidth, Walk, Hitting, Done };

struct Settings {
    PreprocessOptions preprocess;
    FitOptions fit;
    Rescaling rescaling = Rescaling::Multiplicative;
    WalkOptions walk;
    HittingOptions hitting;
    int seed = 0;
    /// The names of the cells where latent time starts; empty lets the walk choose.
    std::vector<std::string> roots;
};

/// One setting, as the window, the command line (`--key`), the project file and the manual know it.
struct Option {
    enum class Kind : std::uint8_t { Choice, Integer, Real, Text };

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
