#include "core/project/marker_table.h"

#include "core/data/name_lists.h"
#include "core/project/csv.h"

#include <algorithm>

namespace veloscope {

void exportMarkers(const Dataset& data, const std::vector<Marker>& markers, const std::filesystem::path& file) {
    std::vector<int> genes(markers.size());
    std::ranges::transform(markers, genes.begin(), &Marker::gene);
    const auto column = [&](const char* name, double Marker::* member) {
        std::vector<double> values(markers.size());
        std::ranges::transform(markers, values.begin(), member);
        return realColumn(name, std::move(values));
    };
    writeCsv(file,
             {nameColumn("gene", pick(data.geneNames, genes)), column("log2_fold_change", &Marker::log2FoldChange),
              column("auc", &Marker::auc), column("p_value", &Marker::pValue), column("q_value", &Marker::qValue)});
}

} // namespace veloscope
