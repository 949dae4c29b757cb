// describe() of import.h.

#include "core/io/files/text.h"
#include "core/io/import/import.h"

#include <fmt/core.h>

namespace veloscope {
namespace {

std::string scaleText(const SampleReport& sample, LayerScale scale) {
    return scale == LayerScale::Logged       ? sample.logarithms + " (undone)"
           : scale == LayerScale::Normalised ? "normalised counts"
                                             : "raw counts";
}

std::string sampleText(const SampleReport& sample) {
    std::string text = fmt::format("{} ({}): {}, {}\n", sample.name, sample.format, counted(sample.cells, "cell"),
                                   counted(sample.genes, "gene"));
    const std::string scales = sample.splicedScale == sample.unsplicedScale
                                   ? (sample.asStored ? "values as stored" : scaleText(sample, sample.splicedScale))
                                   : fmt::format("spliced: {}, unspliced: {}", scaleText(sample, sample.splicedScale),
                                                 scaleText(sample, sample.unsplicedScale));
    text += sample.unsplicedShare == 0 ? fmt::format("  {}; no unspliced counts\n", scales)
                                       : fmt::format("  {}; {:.0f}% unspliced\n", scales, 100 * sample.unsplicedShare);
    if (sample.hasAmbiguous) {
        text += sample.ambiguous == AmbiguousCounts::ToSpliced
                    ? "  ambiguous counts added to spliced, as suits whole cells\n"
                : sample.ambiguous == AmbiguousCounts::ToUnspliced
                    ? "  ambiguous counts added to unspliced, as suits nuclei\n"
                    : "  ambiguous counts dropped\n";
    }
    if (sample.droppedBarcodes > 0) {
        text += fmt::format("  {} with {} counts dropped\n", counted(sample.droppedBarcodes, "barcode"),
                            sample.barcodeThreshold > 0 ? "fewer than " + withCommas(sample.barcodeThreshold) : "no");
    }
    return text;
}

std::string annotationText(const AnnotationReport& annotation) {
    if (annotation.awaitsJoinByOrder && annotation.looksShuffled) {
        return fmt::format("{}: not attached. It has no cell names. {}\n", annotation.file, annotation.notes.front());
    }
    if (annotation.awaitsJoinByOrder) {
        return fmt::format("{}: not attached. It has no cell names, but a row for each cell; if the rows are in the "
                           "cells' order, choose to join it by order.\n",
                           annotation.file);
    }
    std::int64_t matched = 0;
    std::int64_t cells = 0;
    std::string details;
    for (const SampleMatch& sample : annotation.samples) {
        matched += sample.matched;
        cells += sample.matched + sample.unmatched;
        if (annotation.samples.size() > 1 || sample.unmatched > 0 || !sample.tag.empty()) {
            details += fmt::format("  {}{}: {} matched, {} not{}\n", sample.sample,
                                   sample.tag.empty() ? "" : " as " + sample.tag, withCommas(sample.matched),
                                   withCommas(sample.unmatched),
                                   sample.missedCells.empty() ? "" : ", such as " + listed(sample.missedCells));
        }
    }
    if (annotation.unusedRows > 0) {
        details += fmt::format("  {} without counts, such as {}\n", counted(annotation.unusedRows, "row"),
                               listed(annotation.unusedNames));
    }
    for (const std::string& note : annotation.notes) {
        details += fmt::format("  {}\n", note);
    }
    return fmt::format("{}: {} for {} of {}\n{}", annotation.file,
                       annotation.added.empty() ? "nothing" : listed(annotation.added), withCommas(matched),
                       counted(cells, "cell"), details);
}

} // namespace

std::string describe(const ImportReport& report) {
    std::string text;
    for (const SampleReport& sample : report.samples) {
        text += sampleText(sample);
    }
    for (const AnnotationReport& annotation : report.annotations) {
        text += annotationText(annotation);
    }
    if (report.unlistedCells > 0) {
        text += fmt::format(report.keptListed
                                ? fmt::runtime("Left out {} that the attached files do not list.\n")
                                : fmt::runtime("The attached files do not list {}. All are analysed, unless you "
                                               "keep only the listed ones (--keep-listed).\n"),
                            counted(report.unlistedCells, "cell"));
    }
    if (!report.cellNameCandidates.empty()) {
        text += fmt::format("The file numbers its cells; columns that can name them: {}\n",
                            listed(report.cellNameCandidates));
    }
    if (!report.geneNameCandidates.empty()) {
        text += fmt::format("The file numbers its genes; columns that can name them: {}\n",
                            listed(report.geneNameCandidates));
    }
    for (const std::string& warning : report.warnings) {
        text += fmt::format("Warning: {}\n", warning);
    }
    return text;
}

} // namespace veloscope
