#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace veloscope {

enum class ViewKind : std::uint8_t {
    Embedding,
    Phase,
    GeneTime,
    Rates,
    Clock,
    Bandwidth,
    Hitting,
    Counts,
    Fates,
    Paths,
    Trends,
    Heatmap,
    Dots,
    Space,
    Compare,
};

struct ViewInfo {
    ViewKind kind;
    std::string_view name; ///< for --figure
    std::string_view title;
};

inline constexpr std::array<ViewInfo, 15> allViews{{
    {ViewKind::Embedding, "embedding", "Embedding"},
    {ViewKind::Phase, "phase", "Phase portrait"},
    {ViewKind::GeneTime, "gene-time", "Gene over time"},
    {ViewKind::Rates, "rates", "Rates"},
    {ViewKind::Clock, "clock", "Shared time"},
    {ViewKind::Bandwidth, "bandwidth", "Bandwidth"},
    {ViewKind::Hitting, "hitting", "Hitting times"},
    {ViewKind::Counts, "counts", "Counts per cell"},
    {ViewKind::Fates, "fates", "Fate circle"},
    {ViewKind::Paths, "paths", "Paths"},
    {ViewKind::Trends, "trends", "Trends"},
    {ViewKind::Heatmap, "heatmap", "Cascade"},
    {ViewKind::Dots, "dots", "Dot plot"},
    {ViewKind::Space, "space", "3-D view"},
    {ViewKind::Compare, "compare", "Comparison"},
}};

constexpr const ViewInfo& viewInfo(ViewKind kind) { return allViews[static_cast<std::size_t>(kind)]; }
constexpr bool showsGene(ViewKind kind) {
    return kind == ViewKind::Phase || kind == ViewKind::GeneTime || kind == ViewKind::Trends;
}
constexpr bool mapsCells(ViewKind kind) {
    return kind == ViewKind::Embedding || kind == ViewKind::Paths || kind == ViewKind::Space;
}
/// It draws cells in their colours.
constexpr bool showsCells(ViewKind kind) {
    return mapsCells(kind) || kind == ViewKind::Phase || kind == ViewKind::GeneTime || kind == ViewKind::Fates;
}

} // namespace veloscope
