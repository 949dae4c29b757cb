#include "ui/model/content/text.h"
#include "ui/scenes/parts/lanes.h"
#include "ui/scenes/parts/view.h"

#include <algorithm>

namespace veloscope {
namespace {

class HeatmapView final : public View {

    void draw(Sketch& sketch, QRectF area) override {
        Colouring scale;
        scale.title = "Share of the gene's range";
        scale.scale = Colouring::Scale::Sequential;
        if (!style().onScreen) {
            drawHeading(sketch, style(), area, "Toward " + toQt(content().of<Cascade>()->lineage));
        }
        if (style().legend && !style().onScreen) {
            Legend legend(sketch, style());
            legend.add(scale);
            legend.drawBelow(area);
        }
        const bool rows = area.width() < 2 * area.height();
        // A figure cannot be zoomed, so it has only as many genes as it can name.
        const double room = (rows ? area.height() : area.width()) - 4.5 * style().em;
        const Cascade cascade = content().of<Cascade>()->strongest(
            style().onScreen ? 1000 : std::max(5, static_cast<int>(room / (1.12 * style().smallSize()))));
        const QStringList names = toQtList(cascade.genes);
        const Lanes lanes(
            sketch, style(), area, {cascade.timeTitle, cascade.start, cascade.end}, names,
            {rows, style().onScreen ? "Genes (scroll to zoom in on their names)" : "Genes, by the time of their peak",
             true, camera()});
        addFrame(lanes.box(), rows ? QSizeF(0, lanes.box().height()) : QSizeF(lanes.box().width(), 0));
        sketch.clip(lanes.box());
        const std::vector<Rgba> colours = shadeColours(scale, style());
        const int steps = cascade.levels.columns();
        for (int lane = 0; lane < names.size(); ++lane) {
            // Each tile runs on under the later ones, or seams would show between them.
            for (int step = 0; step < steps && lanes.shows(lane); ++step) {
                const QRectF tile(lanes.at(lane - 0.5, std::lerp(cascade.start, cascade.end, 1.0 * step / steps)),
                                  lanes.at(std::min(lane + 1.0, names.size() - 0.5),
                                           std::lerp(cascade.start, cascade.end,
                                                     std::min(step + 2, steps) / static_cast<double>(steps))));
                sketch.fill(tile.normalized(),
                            toColour(colours[std::lround(cascade.levels(lane, step) * (Colouring::scaleSteps - 1))]));
            }
            addSpot(lanes.band(lane) & lanes.box(), {.text = names[lane], .gene = names[lane]});
        }
        for (const std::string& gene : style().onScreen ? content().project.view.genes : std::vector<std::string>()) {
            if (const auto lane = static_cast<int>(names.indexOf(toQt(gene))); lane >= 0) {
                sketch.line(lanes.band(lane), {style().contrast(), 1.5 * style().hair()});
            }
        }
    }
};

} // namespace

View* newViewOf(ViewTag<ViewKind::Heatmap>) { return newView<HeatmapView>(); }

} // namespace veloscope
