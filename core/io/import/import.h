#pragma once

#include "core/data/dataset.h"
#include "core/data/progress.h"
#include "core/io/counts/options.h"

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace veloscope {

struct SampleReport {
    std::string name;
    std::string source; ///< its file, as messages name it
    std::string format; ///< "velocyto loom", "STARsolo"
    int cells = 0;
    int genes = 0;
    std::int64_t droppedBarcodes = 0;
    int barcodeThreshold = 0;  ///< the fewest counts that a barcode needed; 0 if only empty ones were dropped
    double unsplicedShare = 0; ///< 0 for one layer
    LayerScale splicedScale = LayerScale::Raw;
    LayerScale unsplicedScale = LayerScale::Raw;
    std::string logarithms; ///< "base-10 logarithms", where a scale is Logged
    bool asStored = false;  ///< model values, or ImportOptions::valuesAsStored: the scales say nothing
    bool hasAmbiguous = false;
    AmbiguousCounts ambiguous = AmbiguousCounts::Drop; ///< what was done with them
};

struct SampleMatch {
    std::string sample;
    std::string tag; ///< the prefix or suffix paired with the sample
    int matched = 0;
    int unmatched = 0;
    std::vector<std::string> missedCells; ///< a few examples
};

struct AnnotationReport {
    std::string file;
    std::vector<std::string> added; ///< columns and embeddings
    std::vector<std::string> tags;  ///< every prefix or suffix in the file
    std::vector<SampleMatch> samples;
    int unusedRows = 0;
    std::vector<std::string> unusedNames; ///< a few examples
    std::vector<std::string> notes;       ///< sentences on what was assumed or renamed
    bool awaitsJoinByOrder = false;       ///< it has no names and the right length, and was not attached
    bool looksShuffled = false;           ///< joined by order, its values would not follow the counts
    std::string codePage;                 ///< what it was read as; empty for Unicode
};

struct ImportReport {
    std::vector<SampleReport> samples;
    std::vector<AnnotationReport> annotations;
    std::vector<std::string> warnings;
    /// Columns that could hold the names, offered when the index is only row numbers.
    std::vector<std::string> cellNameCandidates;
    std::vector<std::string> geneNameCandidates;
    bool orientationGuessed = false; ///< the names in a CSV matrix did not show what its rows are
    bool mayBeSwapped = false;       ///< every sample has more unspliced than spliced counts
    int unlistedCells = 0;           ///< those that the attached files do not cover
    bool keptListed = false;         ///< they were left out
    /// Something was guessed that the user should see before the analysis starts.
    bool needsDecision = false;
};

struct Import {
    Dataset data;
    ImportReport report;
};

struct ImportFiles {
    std::vector<std::filesystem::path> counts;
    std::vector<std::filesystem::path> annotations;
};

/// Sorts files that were dropped together into counts and annotations. A quick look at each is enough, except that
/// an R file has to be read through.
ImportFiles sortDroppedFiles(const std::vector<std::filesystem::path>& paths, const Progress& progress = {});

/// Reads the counts in any supported form, stacks the samples and attaches the annotations.
Import importFiles(const ImportFiles& files, const ImportOptions& options, const Progress& progress);

/// Adds the columns and embeddings of tables and objects to cells that are already read, and what it found to the
/// report. With `keepListed` it also takes cells out.
void attachAnnotations(Dataset& data, std::span<const std::filesystem::path> files, const ImportOptions& options,
                       ImportReport& report, const Progress& progress = {});

/// The report as lines of plain text.
std::string describe(const ImportReport& report);

} // namespace veloscope
