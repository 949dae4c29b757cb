#include "ui/canvas/figure_plan.h"

#include "ui/model/content/text.h"

#include <algorithm>

namespace veloscope {

std::vector<std::string> genesIn(const QString& list, const Dataset& data) {
    std::vector<std::string> genes;
    const auto add = [&](const QString& name) {
        auto found = std::ranges::find(data.geneNames, name.toStdString());
        if (found == data.geneNames.end()) {
            found = std::ranges::find_if(data.geneNames, [&](const std::string& gene) {
                return name.compare(toQt(gene), Qt::CaseInsensitive) == 0;
            });
        }
        if (found != data.geneNames.end()) {
            genes.push_back(*found);
        }
        return found != data.geneNames.end();
    };
    for (const QString& item : list.split(',')) {
        // A name may itself hold a space.
        if (add(item.trimmed())) {
            continue;
        }
        for (const QString& word : item.simplified().split(' ', Qt::SkipEmptyParts)) {
            if (!add(word)) {
                throw Error("There is no gene called \"" + word.toStdString() + "\". Names here look like " +
                            data.geneNames[0] + '.');
            }
        }
    }
    return genes;
}

std::vector<FigurePanel> panelsFor(const std::vector<ViewKind>& views, const std::vector<std::string>& genes,
                                   const std::vector<PanelColouring>& colourings) {
    std::vector<FigurePanel> panels;
    const auto add = [&](ViewKind kind, const std::optional<PanelColouring>& colouring) {
        const bool byGene = colouring && isOfGene(colouring->by);
        for (const std::string& gene :
             (showsGene(kind) || byGene) && !genes.empty() ? genes : std::vector<std::string>(1)) {
            panels.push_back({kind, gene, {}, colouring});
        }
    };
    for (const ViewKind kind : views) {
        if (colourings.empty() || !showsCells(kind)) {
            add(kind, {});
            continue;
        }
        for (const PanelColouring& colouring : colourings) {
            add(kind, colouring);
        }
    }
    return panels;
}

QSizeF suitedSize(const std::vector<FigurePanel>& panels) {
    const auto count = static_cast<int>(panels.size());
    if (count <= 1) {
        return count == 1 && panels[0].kind == ViewKind::Quality ? QSizeF(183, 60) : QSizeF(89, 75);
    }
    const bool portraits = std::ranges::all_of(panels, [](const FigurePanel& p) { return p.kind == ViewKind::Phase; });
    const int columns = !portraits || count == 2 || count == 4 ? 2 : count <= 9 ? 3 : 4;
    const int rows = (count + columns - 1) / columns;
    return {183, std::min(247.0, rows * 150.0 / columns)};
}

} // namespace veloscope
