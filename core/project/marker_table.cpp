#include "core/project/tables.h"

#include "core/project/rows.h"

namespace veloscope {

void exportMarkers(const Dataset& data, const std::vector<Marker>& markers, const std::filesystem::path& file) {
    Rows rows{"gene", "log2_fold_change", "auc", "p_value", "q_value"};
    for (const Marker& m : markers) {
        rows.add({data.geneNames[m.gene], m.log2FoldChange, m.auc, m.pValue, m.qValue});
    }
    rows.write(file);
}

} // namespace veloscope
