#include "core/io/import/sample_parts.h"

#include "core/io/files/text.h"
#include "core/io/import/likeness.h"
#include "core/io/tables/columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

namespace veloscope {
namespace {

/// "3", "c3" and "Cluster 3" mean something only within one clustering; "Beta" means the same everywhere.
bool areNumberedClusters(const Column& column) {
    const auto isNumbered = [&](const std::string& label) {
        return label.find_first_of("0123456789") != std::string::npos &&
               lettersOf(label) == lettersOf(column.categories.front());
    };
    return column.kind == Column::Kind::Categorical && column.categories.size() > 1 &&
           mentionsAny(lowerCase(column.name), {"cluster", "leiden", "louvain", "res.", "ident", "graph", "means"}) &&
           !lowerCase(column.name).starts_with("orig") && std::ranges::all_of(column.categories, isNumbered);
}

Column prefixed(const Column& labels, const Column& parts) {
    std::vector<std::string> texts = columnTexts(labels);
    for (int cell = 0; cell < std::ssize(texts); ++cell) {
        texts[cell].insert(0, texts[cell].empty() || isMissing(parts, cell) ? "" : parts.text(cell) + ':');
    }
    return categoricalColumn(labels.name, texts);
}

} // namespace

void keepPartsApart(Dataset& data, std::span<const Pieced> pieced, ImportReport& report, const Progress& progress) {
    std::vector<std::string> embeddings;
    std::vector<std::string> clusterings;
    std::vector<std::string> doubted;
    std::optional<Likeness> likeness;
    const Pieced* compared = nullptr;
    for (const Pieced& item : pieced) {
        const auto isApart = [&](const auto& values) {
            if (compared == nullptr || compared->parts.codes != item.parts.codes) {
                progress.report("comparing the samples", 0);
                likeness.emplace(data.spliced, (compared = &item)->parts.codes, progress);
            }
            const Computed computed = likeness->howComputed(values);
            return computed == Computed::Apart ||
                   (computed == Computed::Unknown && item.standing == Pieced::Standing::Suspect);
        };
        const auto embedding = std::ranges::find(data.embeddings, item.name, &Embedding::name);
        const auto column = std::ranges::find(data.cellColumns, item.name, &Column::name);
        const bool whole = item.standing == Pieced::Standing::Whole;
        // Principal components and the like may hold the differences between samples by right.
        if (embedding != data.embeddings.end() && !(whole && embedding->coordinates.columns() > 3) &&
            isApart(embedding->coordinates)) {
            (whole ? doubted : embeddings).push_back(item.name);
            if (!whole) {
                data.embeddings.erase(embedding);
            }
        } else if (column != data.cellColumns.end() && areNumberedClusters(*column) && isApart(*column)) {
            (whole ? doubted : clusterings).push_back(item.name);
            if (!whole) {
                *column = prefixed(*column, item.parts);
            }
        }
    }
    report.needsDecision |= !doubted.empty() || !embeddings.empty() || !clusterings.empty();
    if (!doubted.empty()) {
        report.warnings.push_back(
            fmt::format("These seem to have been computed for each sample alone, since like cells "
                        "of different samples do not come together in them: {}. If so, do not "
                        "compare samples by them.",
                        listed(doubted)));
    }
    if (!embeddings.empty()) {
        report.warnings.push_back(
            fmt::format("Embeddings made for each sample alone cannot be compared, and were left out: {}. Attach one "
                        "that was computed for all samples together, or let Veloscope compute it.",
                        listed(embeddings)));
    }
    if (!clusterings.empty()) {
        report.warnings.push_back(fmt::format(
            "Clusters numbered for each sample alone were kept apart, with the sample before the number: {}.",
            listed(clusterings)));
    }
}

} // namespace veloscope
