#include "core/pipeline/analysis.h"

#include "core/kinetics/fit.h"
#include "core/preprocess/annotations.h"

#include <algorithm>
#include <array>
#include <unordered_set>

namespace veloscope {
namespace {

CellSet rootCells(const Analysis& analysis) {
    CellSet roots;
    const std::unordered_set<std::string_view> names(analysis.settings.roots.begin(), analysis.settings.roots.end());
    for (int cell = 0; !names.empty() && cell < analysis.data().cellCount(); ++cell) {
        if (names.contains(analysis.data().cellNames[cell])) {
            roots.push_back(cell);
        }
    }
    return roots;
}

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

struct ComputedColumn {
    std::string_view name;
    bool (*exists)(const Analysis&);
    Column (*make)(const Analysis&);
};

constexpr std::array<ComputedColumn, 5> computedColumns{{
    {"leiden", [](const Analysis& a) { return a.layout && a.layout->leiden; },
     [](const Analysis& a) { return a.layout->leiden.value_or(Column()); }},
    {"shared_time", [](const Analysis& a) { return a.clock != nullptr; },
     [](const Analysis& a) { return realColumn({}, a.clock->chosen.sharedTime); }},
    {"latent_time", [](const Analysis& a) { return a.walk != nullptr; },
     [](const Analysis& a) { return realColumn({}, a.walk->latentTime); }},
    {"direction_certainty", [](const Analysis& a) { return a.field != nullptr; },
     [](const Analysis& a) { return realColumn({}, {a.field->certainty.begin(), a.field->certainty.end()}); }},
    {"local_trust", [](const Analysis& a) { return a.field != nullptr; }, localTrust},
}};

} // namespace

Analysis startAnalysis(Dataset input) {
    Analysis analysis;
    analysis.settings = defaultSettings(input);
    analysis.input = std::make_shared<const Dataset>(std::move(input));
    return analysis;
}

Analysis withSettings(Analysis analysis, const Settings& settings) {
    const Step outdated = firstOutdatedStep(analysis.settings, settings);
    const auto drop = [outdated](Step step, auto& result) {
        if (outdated <= step) {
            result.reset();
        }
    };
    drop(Step::Cells, analysis.cells);
    drop(Step::Cells, analysis.layout);
    drop(Step::Fits, analysis.fits);
    drop(Step::Clock, analysis.clock);
    drop(Step::Field, analysis.field);
    drop(Step::Bandwidth, analysis.bandwidth);
    drop(Step::Walk, analysis.walk);
    analysis.settings = settings;
    return analysis;
}

Analysis runAnalysis(Analysis a, const Progress& progress, const std::function<void(const Analysis&)>& onStage) {
    const auto run = [&](auto& result, const auto& stage) {
        if (!result) {
            progress.throwIfCancelled();
            result = std::make_shared<const decltype(stage())>(stage());
            if (onStage) {
                onStage(a);
            }
        }
    };
    const Settings& s = a.settings;
    run(a.cells, [&] { return prepareCells(a.input, s.preprocess, s.seed, progress); });
    run(a.layout, [&] { return layOutCells(*a.cells, s.seed, progress); });
    run(a.fits, [&] { return fitGenes(*a.cells, s.fit, progress); });
    run(a.clock, [&] { return synchroniseGenes(*a.cells, *a.fits, s.rescaling, progress); });
    run(a.field, [&] { return buildField(*a.cells, *a.fits, *a.clock, s.walk, s.seed, progress); });
    run(a.bandwidth, [&] { return bandwidthCurve(*a.field, s.walk, s.seed, progress); });
    run(a.walk, [&] { return buildWalk(*a.cells, *a.field, *a.bandwidth, s.walk, rootCells(a), progress); });
    return a;
}

std::vector<std::string> analysisWarnings(const Analysis& analysis) {
    std::vector<std::string> warnings;
    const auto add = [&](const auto& result) {
        if (result) {
            warnings.insert(warnings.end(), result->warnings.begin(), result->warnings.end());
        }
    };
    add(analysis.cells);
    add(analysis.clock);
    add(analysis.walk);
    return warnings;
}

std::vector<const Embedding*> embeddingsOf(const Analysis& analysis) {
    std::vector<const Embedding*> embeddings = drawableEmbeddings(analysis.data());
    if (analysis.layout) {
        if (const auto& umap = analysis.layout->umap) {
            std::erase_if(embeddings, [&](const Embedding* other) { return other->name == umap->name; });
            embeddings.insert(embeddings.begin(), &*umap);
        }
    }
    return embeddings;
}

const Column* clustersOf(const Analysis& analysis) {
    const Column* own = clusterColumn(analysis.data());
    if (own != nullptr || !analysis.layout) {
        return own;
    }
    const auto& leiden = analysis.layout->leiden;
    return leiden ? &*leiden : nullptr;
}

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
