#include "ui/model/document/cluster_editing.h"

#include "core/pipeline/own_clusters.h"
#include "core/project/cell_sets.h"
#include "core/project/cluster_edits.h"
#include "ui/model/content/colouring.h"

#include <algorithm>

namespace veloscope {
namespace {

std::string hexOf(Rgb colour) { return QString::asprintf("#%06x", colour).toStdString(); }

void colourNewClusters(Column& clusters) {
    constexpr int distinctColours = 48;
    for (int next = 0; std::string & colour : clusters.colours) {
        if (colour.empty()) {
            while (next < distinctColours && std::ranges::count(clusters.colours, hexOf(categoryColour(next))) > 0) {
                ++next;
            }
            colour = hexOf(categoryColour(next++));
        }
    }
}

} // namespace

void editClusters(Document& document, const QString& label, const std::function<void(Column&)>& edit) {
    if (!document.isOpen()) {
        return;
    }
    Settings settings = document.settings();
    Column before = editableClusters(document.analysis(), settings);
    // Colours that came from a cluster's place must stay with it when it moves.
    const Colouring shown = colourByColumn(before);
    for (std::size_t code = 0; code < before.categories.size(); ++code) {
        before.colours[code] = hexOf(shown.swatches[code].colour);
    }
    Column after = before;
    try {
        edit(after);
    } catch (const Error& error) {
        emit document.failed(error.what());
        return;
    }
    colourNewClusters(after);
    if (after.categories != before.categories || after.codes != before.codes || after.colours != before.colours) {
        settings.ownClusters =
            std::make_shared<const OwnClusters>(OwnClusters{document.analysis().input->cellNames, std::move(after)});
        document.setSettings(label, settings);
        document.editView([](ViewState& view) { view.colourBy = ColourBy::Clusters; });
    }
}

bool isCluster(const Analysis& analysis, const std::string& name, const CellSet& cells) {
    const Column* clusters = clustersOf(analysis);
    return clusters != nullptr && !cells.empty() && clusters->text(cells.front()) == name &&
           cellsInCategory(*clusters, clusters->codes[cells.front()]) == cells;
}

} // namespace veloscope
