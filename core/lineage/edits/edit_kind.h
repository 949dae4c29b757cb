#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace veloscope {

/// What an edit of the lineages does with its groups of cells.
enum class EditKind : std::uint8_t {
    Lineage, ///< runs through them in turn, and through whatever cells connect them. The first again closes a cycle.
    Stroke,  ///< the same, but it goes straight from each to the next
    Branch,  ///< leads from the graph into its one group
    Cut,     ///< parts the graph between its two groups
    Join,    ///< leads from the graph at the first to the graph at the second
    Reverse, ///< makes the stretch of the graph through them run in their order
    Remove,  ///< takes that stretch out
    End,     ///< a Branch that is made only if no line runs through its group
};

/// As a project stores them.
inline constexpr std::array<std::string_view, 7> editKeys{"lineage", "stroke",  "branch", "cut",
                                                          "join",    "reverse", "remove"};

} // namespace veloscope
