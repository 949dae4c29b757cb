#include "ui/model/feeds/explorer.h"

#include "core/project/cluster_edits.h"
#include "ui/model/content/content.h"
#include "ui/model/content/views.h"
#include "ui/model/document/cluster_editing.h"

namespace veloscope {

Explorer::Explorer(Document& document, Runner& runner) : document_(document), runner_(runner) {
    connect(&document, &Document::changed, this, [this] {
        if (markers_ && (!document_.analysis().cells || markers_->data != document_.analysis().cells->data)) {
            forgetMarkers();
        }
    });
}

void Explorer::ask(const std::function<Runner::Reply(const Analysis&, const Progress&)>& question) {
    if (!document_.analysis().cells) {
        return;
    }
    runner_.start(
        [this, question, analysis = document_.analysis()](const Progress& progress,
                                                          const Runner::Post&) -> Runner::Reply {
            return [this, cells = analysis.cells, reply = question(analysis, progress)] {
                if (cells == document_.analysis().cells) {
                    reply();
                }
            };
        },
        [this](const QString& message) { emit failed(message); });
}

void Explorer::findMarkers(const ChosenCells& cells, const std::optional<ChosenCells>& against) {
    const QString title = cells.name() + " against " + (against ? against->name() : "the rest");
    const CellSet outside = against ? against->in(document_) : CellSet();
    if (against && outside.empty()) {
        emit failed(against->name() + " holds none of the analysed cells. Choose another set to compare with.");
        return;
    }
    ask([this, title, inside = cells.in(document_), outside](const Analysis& analysis,
                                                             const Progress& progress) -> Runner::Reply {
        const auto list = std::make_shared<const MarkerList>(
            MarkerList{title, veloscope::findMarkers(analysis, inside, outside, progress), analysis.cells->data});
        return [this, list] {
            constexpr std::size_t plotted = 15;
            auto best = mapped<std::string>(std::span(list->genes).first(std::min(plotted, list->genes.size())),
                                            [&](const Marker& marker) { return list->data->geneNames[marker.gene]; });
            markers_ = list;
            document_.editView([&](ViewState& view) { view.genes = {best.front()}; });
            showDots(best);
            emit changed();
        };
    });
}

void Explorer::forgetMarkers() {
    markers_.reset();
    emit changed();
}

void Explorer::showDots(const std::vector<std::string>& genes) {
    document_.editView([&](ViewState& view) {
        view.dotGenes = genes;
        view.tab = viewInfo(ViewKind::Dots).name;
    });
}

void Explorer::plotGenes(const std::vector<std::string>& genes) {
    ask([this, genes](const Analysis& analysis, const Progress& progress) -> Runner::Reply {
        return [this, shown = genes.empty() ? genesForDotPlot(analysis, progress) : genes] { showDots(shown); };
    });
}

void Explorer::recluster(const CellSet& cells, double resolution) {
    ask([this, cells, resolution](const Analysis& analysis, const Progress& progress) -> Runner::Reply {
        return [this, rows = toInputRows({cells, {}, {}}, analysis).target,
                communities = clusterCells(*analysis.cells, cells, resolution, analysis.settings.seed, progress)] {
            editClusters(document_, "reclustering",
                         [&](Column& clusters) { splitIntoClusters(clusters, rows, communities); });
        };
    });
}

} // namespace veloscope
