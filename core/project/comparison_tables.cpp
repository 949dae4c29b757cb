#include "core/project/tables.h"

#include "core/project/rows.h"

namespace veloscope {

void exportDifferences(const Comparison& comparison, const std::filesystem::path& file) {
    const std::vector<std::string>& groups = comparison.design.groups;
    Rows rows{"measure", "item", "group", "reference", "effect", "lo", "hi", "p_value", "q_value"};
    for (const ComparedMeasure& compared : comparison.measures) {
        for (const GroupDifference& d : compared.differences) {
            rows.add({std::string(textOf(compared.measure).key), compared.items[d.item].item, groups[d.group],
                      groups[comparison.design.reference], d.effect, d.low, d.high, d.pValue, d.qValue});
        }
    }
    rows.write(file);
}

void exportReplicates(const Comparison& comparison, const std::filesystem::path& file) {
    Rows rows{"measure", "item", "group", "replicate", "cells", "value"};
    for (const ComparedMeasure& compared : comparison.measures) {
        for (const ReplicateFigures& figures : compared.items) {
            for (std::size_t k = 0; const StudyUnit& unit : comparison.design.units) {
                rows.add({std::string(textOf(compared.measure).key), figures.item, comparison.design.groups[unit.group],
                          unit.replicate, static_cast<int>(unit.cells.size()), figures.values[k++]});
            }
        }
    }
    rows.write(file);
}

} // namespace veloscope
