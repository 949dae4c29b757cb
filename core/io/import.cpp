#include "core/io/import.h"

#include "core/io/h5ad_reader.h"
#include "core/io/text.h"

namespace veloscope {

Import importFiles(const ImportFiles& files, const ImportOptions& options, const Progress& progress) {
    if (files.counts.size() != 1 || !files.annotations.empty()) {
        throw Error("Give one h5ad file.");
    }
    Sample sample;
    sample.name = pathText(files.counts.front().stem());
    sample.source = fileName(files.counts.front());
    readH5adSample(Hdf5Node::openFile(files.counts.front()), options, sample, progress);
    Import result;
    finishSample(sample, options, result.report, progress);
    result.data = std::move(sample.data);
    makeUnique(result.data.cellNames);
    makeUnique(result.data.geneNames);
    return result;
}

} // namespace veloscope
