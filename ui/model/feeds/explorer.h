#pragma once

#include "core/contrast/markers.h"
#include "ui/model/feeds/chosen_cells.h"

namespace veloscope {

struct MarkerList {
    QString title;
    std::vector<Marker> genes;
    std::shared_ptr<const Dataset> data; ///< that they were found in
};

/// Answers on a worker what cells are, and how they group. A later question replaces an earlier one.
class Explorer : public QObject {
    Q_OBJECT
public:
    Explorer(Document& document, Runner& runner);

    /// Without `against`, against all other cells. The best go into the dot plot.
    void findMarkers(const ChosenCells& cells, const std::optional<ChosenCells>& against = {});
    void forgetMarkers();
    [[nodiscard]] const std::shared_ptr<const MarkerList>& markers() const { return markers_; }

    /// Shows the genes in the dot plot; without any, the markers of each cluster.
    void plotGenes(const std::vector<std::string>& genes);
    /// Replaces the clusters of these cells by Leiden's.
    void recluster(const CellSet& cells, double resolution);

signals:
    void changed();
    void failed(const QString& message);

private:
    /// The reply is dropped if other cells are analysed by then.
    void ask(const std::function<Runner::Reply(const Analysis&, const Progress&)>& question);
    void showDots(const std::vector<std::string>& genes);

    Document& document_;
    Runner& runner_;
    std::shared_ptr<const MarkerList> markers_;
};

} // namespace veloscope
