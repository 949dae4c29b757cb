#pragma once

#include "core/project/project_input.h"

#include <array>

namespace veloscope {

struct CountLayer {
    const char* name;
    Counts Dataset::* counts;
};
inline constexpr std::array<CountLayer, 2> countLayers{
    {{"spliced", &Dataset::spliced}, {"unspliced", &Dataset::unspliced}}};
inline std::span<const CountLayer> storedCountLayers(bool hasUnspliced) {
    return std::span(countLayers).first(hasUnspliced ? 2 : 1);
}

/// Writes the analysed genes' layers with their fingerprints, the other genes' counts and, if asked, X.
void writeProjectCounts(const ProjectGroups& groups, const Analysis& analysis, bool withX, const Progress& progress);

/// It is part of the format: a change to it makes every saved project look edited.
std::string countsFingerprint(const Counts& counts);

} // namespace veloscope
