#pragma once

#include "core/io/counts/count_source.h"
#include "core/io/counts/layer_names.h"

#include <optional>

namespace veloscope {

/// A file name that says which layer it holds: "day3_unspliced.csv" is day3_ + Unspliced + .csv.
struct LayerFileName {
    Layer layer = Layer::Spliced;
    std::string before;
    std::string after; ///< in lower case, without ".gz"

    [[nodiscard]] bool sameSampleAs(const LayerFileName& other) const {
        return before == other.before && after == other.after;
    }
};

std::optional<LayerFileName> splitLayerFileName(const std::filesystem::path& file);

/// The files of one folder, by name.
std::vector<std::filesystem::path> filesIn(const std::filesystem::path& folder);
/// The folder and those up to `depth` below it, by name. In a huge tree it stops after the nearest few thousand.
std::vector<std::filesystem::path> foldersBelow(const std::filesystem::path& folder, int depth);

/// The Matrix Market samples in a folder and up to `depth` below. Of folders side by side that hold one run,
/// only the filtered or corrected one.
std::vector<CountSource> matrixSourcesBelow(const std::filesystem::path& folder, int depth);

/// If there are matrices in or below the folder that cannot serve, throws an Error that says why.
void explainUnusableMatrices(const std::filesystem::path& folder, int depth);

/// The nearest folder whose name is not one that a tool gave: "day3" for day3/Solo.out/Velocyto/filtered.
std::string sampleNameOfFolder(std::filesystem::path folder);

/// Without the punctuation around it.
std::string bareName(std::string_view text);

} // namespace veloscope
