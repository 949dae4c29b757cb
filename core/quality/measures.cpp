#include "core/quality/measures.h"

#include "core/data/parallel.h"
#include "core/preprocess/gene_groups.h"

#include <utility>

namespace veloscope {

double DropletCounts::unsplicedShare(const CellSet& cells) const {
    double introns = 0;
    double all = 0;
    for (const int cell : cells) {
        introns += unspliced[cell];
        all += total(cell);
    }
    return all > 0 ? introns / all : 0;
}

DropletCounts countDroplets(const Dataset& data, const Progress& progress) {
    const std::vector<int> named = genesNamed(data, std::array{std::string(geneGroups[2])}).genes;
    const std::vector<float> isMitochondrial = membership<float>(named, data.geneCount());
    const std::vector<double> zeros(data.cellCount());
    DropletCounts counts{zeros, zeros, zeros, zeros};
    parallelFor(data.cellCount(), 1024, progress, [&](int begin, int end) {
        std::vector<int> lastSeenIn(data.geneCount(), -1);
        for (int cell = begin; cell < end; ++cell) {
            int genes = 0;
            float mitochondrial = 0;
            for (const auto& [layer, totals] :
                 {std::pair(&data.spliced, &counts.spliced), {&data.unspliced, &counts.unspliced}}) {
                double total = 0;
                for (auto entry = layer->offsets[cell]; entry < layer->offsets[cell + 1]; ++entry) {
                    const int gene = layer->indices[entry];
                    genes += std::exchange(lastSeenIn[gene], cell) != cell ? 1 : 0;
                    mitochondrial += isMitochondrial[gene] * layer->values[entry];
                    total += layer->values[entry];
                }
                (*totals)[cell] = total;
            }
            counts.genes[cell] = genes;
            counts.mitochondrial[cell] = mitochondrial;
        }
    });
    if (named.empty()) {
        counts.mitochondrial.clear();
    }
    return counts;
}

} // namespace veloscope
