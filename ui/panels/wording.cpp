#include "ui/panels/wording.h"

#include "ui/model/content/colouring.h"
#include "ui/model/text.h"

#include <algorithm>

namespace veloscope {
namespace {

struct ColumnWording {
    std::string_view name;
    const char* meaning;
};

constexpr std::array<ColumnWording, 5> columnWordings{{
    {"latent_time",
     "How far each cell has come along the arrows: 0 where the cells start, 1 where they end. It is an order, not "
     "hours."},
    {"shared_time", "The time on which the genes' own clocks agree best. Its unit is arbitrary."},
    {"direction_certainty", "How sure each cell's arrow is, from 0 (it could point anywhere) to 1."},
    {"local_trust", "Where the data show unspliced RNA leading spliced RNA, which is the evidence for a direction."},
    {"leiden", "Clusters that Veloscope found, as the file had no labels."},
}};

const ColumnWording* wordingOf(std::string_view column) {
    const auto* found = std::ranges::find(columnWordings, column, &ColumnWording::name);
    return found == columnWordings.end() ? nullptr : found;
}

const HittingQuantity* quantityOf(ColourBy colourBy) {
    const auto* found = std::ranges::find(hittingQuantities, colourBy, &HittingQuantity::colourBy);
    return found == hittingQuantities.end() ? nullptr : found;
}

} // namespace

bool isResultColumn(const std::string& name) { return wordingOf(name) != nullptr; }

QString columnLabel(const std::string& name) { return toQt(columnTitle(name)); }

QString colouringTitle(const ViewState& view) {
    const QString gene = view.genes.empty() ? "Gene" : toQt(view.genes[0]);
    switch (view.colourBy) {
    case ColourBy::Clusters:
        return "Clusters";
    case ColourBy::Column:
        return columnLabel(view.column);
    case ColourBy::Spliced:
        return gene + " spliced";
    case ColourBy::Unspliced:
        return gene + " unspliced";
    case ColourBy::Velocity:
        return gene + " velocity";
    case ColourBy::TabooGap:
        return "Gap between the two fates";
    default:
        return quantityOf(view.colourBy)->name;
    }
}

QString colouringMeaning(const ViewState& view) {
    if (const HittingQuantity* quantity = quantityOf(view.colourBy)) {
        return quantity->meaning;
    }
    if (const ColumnWording* wording = wordingOf(view.column); wording && view.colourBy == ColourBy::Column) {
        return wording->meaning;
    }
    if (view.colourBy == ColourBy::Velocity) {
        return "Above 0 the gene's spliced RNA is rising in a cell; below 0 it is falling.";
    }
    return "The arrows show where the cells are heading. Drag to pan, scroll to zoom, and right-click a cluster for "
           "the genes that drive it.";
}

std::vector<std::string> numericColumnNames(const Analysis& analysis) {
    std::vector<std::string> names = cellColumnNames(analysis);
    std::erase_if(names, [&](const std::string& name) {
        const Column* own = findNamed(analysis.data().cellColumns, name);
        return own != nullptr ? !own->isNumeric() : !cellColumn(analysis, name)->isNumeric();
    });
    return names;
}

} // namespace veloscope
