#pragma once

#include "core/io/counts/sample.h"

namespace veloscope {

/// A layer that names its own rows and columns.
struct NamedMatrix {
    std::vector<std::string> rowNames;
    std::vector<std::string> columnNames;
    Counts values; ///< NaN where a value is missing
    std::vector<Column> aboutRows{};
    std::vector<Column> aboutColumns{};
};

/// All names of several lists, in the order in which they first come. Repeats within a list pair up in turn.
struct NameUnion {
    std::vector<std::string> names;
    std::vector<std::vector<int>> places; ///< for each list, where its names are among all
};

NameUnion unionOfNames(std::vector<std::vector<std::string>> lists);

/// Old column c becomes column places[c] of `width`; none may repeat.
void spreadColumns(Counts& matrix, std::span<const int> places, int width, const Progress& progress);

/// What becomes of a gene that a layer does not list.
enum class UnlistedGenes : std::uint8_t { LeftOut, Zero };

/// Fills a sample from spliced, and perhaps unspliced and ambiguous counts, each cells × genes. It keeps the cells that
/// all have, as kb does, and returns their rows in the first.
std::vector<int> setAlignedLayers(Sample& sample, std::vector<NamedMatrix> matrices, UnlistedGenes unlisted,
                                  const Progress& progress);

/// Spliced, and perhaps unspliced and ambiguous.
void setLayers(Sample& sample, std::vector<Counts> layers);

} // namespace veloscope
