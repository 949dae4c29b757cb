#include "ui/model/content/embedding.h"
#include "ui/model/content/fate_content.h"
#include "ui/model/content/numbers.h"
#include "ui/model/content/split.h"
#include "ui/scenes/parts/flow_painter.h"
#include "ui/scenes/parts/overlays.h"
#include "ui/scenes/parts/view.h"
#include "ui/scenes/space/space_stage.h"

#include <algorithm>

namespace veloscope {
namespace {

class EmbeddingView : public View {
    struct SetMark {
        QString name;
        const Outline* outline;
        Stroke stroke;
        Swatch::Role role;
    };

public:
    bool turn(QPointF offset) override {
        if (stage) {
            stage->turn(offset * (5.0 / style().em));
        }
        return stage.has_value();
    }
    std::vector<double> rest() override { return stage ? stage->rest() : std::vector<double>(); }
    [[nodiscard]] std::optional<LinePick> lineAt(QPointF place) const override {
        return hasCells() && showsOverlay() ? lineNear(embedding().lineages, mapping_.inverse(place),
                                                       static_cast<float>(style().em / mapping_.scale.x()))
                                            : std::nullopt;
    }
    [[nodiscard]] Mapping mapping() const override { return mapping_; }

protected:
    std::optional<SpaceStage> stage; ///< draws the cells and their flow, if they are in space

    [[nodiscard]] QString obstacle() const override {
        if (stage) {
            return SpaceStage::obstacle(content());
        }
        if (content().embedding) {
            return {};
        }
        return content().complete() ? "These cells have no embedding that can be drawn."
                                    : "The cells appear here as soon as they are laid out.";
    }

private:
    [[nodiscard]] QStringList describe(int cell, const Cloud& /*cloud*/) const override {
        if (!content().field || content().lacksVelocity()) {
            return {};
        }
        const std::string& reason = content().field->trust.at(cell).reason;
        const bool asked =
            content().project.view.colourBy == ColourBy::Column && content().project.view.column == "local_trust";
        return {asked && !reason.empty() ? toQt(reason)
                                         : "Certainty of direction: " + formatNumber(content().field->certainty[cell])};
    }

    [[nodiscard]] bool looksTheSameWith(const Content& other) const override {
        const auto shown = [](const Content& c) {
            return std::tie(c.embedding, c.split, c.colouring, c.clusters, c.hittingProblem, c.field, c.paths,
                            c.project.view.flow, c.project.view.clusterNames, c.space, c.project.view.space,
                            c.project.view.overlay);
        };
        return other.embedding && shown(other) == shown(content());
    }

    [[nodiscard]] bool showsFlow() const {
        return embedding().flow && content().project.view.flow != FlowStyle::None && !showsOverlay();
    }
    [[nodiscard]] bool showsOverlay() const {
        return !stage && (content().paths || !embedding().lineages.segments.empty());
    }
    /// Lines do not show on cells in full colour. A diverging scale is pale enough as it is.
    [[nodiscard]] double paleness() const override {
        if (stage) {
            return content().project.view.flow == FlowStyle::None ? 0 : 0.2;
        }
        if (!(showsFlow() || showsOverlay()) || content().colouring->scale == Colouring::Scale::Diverging) {
            return 0;
        }
        return style().dark() ? 0.28 : 0.38;
    }
    [[nodiscard]] const EmbeddingContent& embedding() const {
        return stage ? stage->flattened() : *content().embedding;
    }

    [[nodiscard]] const Split* split() const { return stage ? nullptr : content().split.get(); }

    void draw(Sketch& sketch, QRectF area) override {
        if (stage) {
            stage->look(content());
        }
        const Places& places = *embedding().places;
        drawTrust(sketch, area);
        const Split* split = this->split();
        if (split != nullptr && !split->problem.empty()) {
            area.setTop(area.top() + drawNotice(sketch, area, toQt(split->problem)));
        }
        const QRectF whole = area;
        drawCellLegend(sketch, area);
        // Another legend must not move the cells under a lasso that is being drawn.
        area = content().settled && whole == room_.first ? room_.second : area;
        room_ = {whole, area};
        if (split != nullptr && split->problem.empty()) {
            drawSplit(sketch, area, *split);
        } else {
            drawPanel(sketch, area, {{}, {}, places.shuffled, [&places](int cell) { return places.ofCell[cell]; }},
                      embedding().flow.get());
        }
    }

    void drawSplit(Sketch& sketch, const QRectF& area, const Split& split) {
        const Places& places = *embedding().places;
        const int count = static_cast<int>(split.panels.size());
        const int columns = bestColumns(area.size(), count, places.size.x / places.size.y);
        for (int index = 0; QRectF box : gridOf(area, count, columns, 0.5 * style().em)) {
            const SplitPanel& panel = split.panels[index];
            const auto placeOf = [&places, &split, index](int cell) {
                return split.panelOfCell[cell] == index ? places.ofCell[cell] : Point{NAN, NAN};
            };
            drawHeading(sketch, style(), box, toQt(panel.name), counted(panel.cells, "cell"));
            drawPanel(sketch, box, {{}, {}, panel.shuffled, placeOf}, &panel.flow);
            ++index;
        }
    }

    /// It gives `cloud` its box and mapping.
    void drawPanel(Sketch& sketch, const QRectF& area, Cloud cloud, const Flow* flow) {
        const Places& places = *embedding().places;
        const double em = style().em;
        box_ = area.adjusted(1.2 * em, 0, 0, -1.2 * em).toRect();
        // Around the cells there is room for a set's outline and name.
        const double spare = (style().onScreen || !outlinedMarks().empty() ? 3.6 : 1.2) * em;
        const double scale =
            std::max(1.0, std::min((box_.width() - spare) / places.size.x, (box_.height() - spare) / places.size.y));
        const QSizeF extent(scale * places.size.x, scale * places.size.y);
        mapping_.scale = QPointF(scale, -scale) * camera().zoom;
        mapping_.origin =
            box_.center() -
            QPointF(camera().centreX * extent.width(), -camera().centreY * extent.height()) * camera().zoom;
        addFrame(box_, extent);
        cloud.box = box_;
        cloud.mapping = mapping_;
        const std::size_t panels = split() != nullptr ? std::max<std::size_t>(split()->panels.size(), 1) : 1;
        const double diameter = dotDiameter(extent.width() * extent.height(), places.shuffled.size() / panels);
        if (stage) {
            stage->draw(sketch, style(), box_, mapping_, camera().zoom, content(), addCloud(std::move(cloud)),
                        diameter);
            stage->drawAxes(sketch, style(), box_.bottomLeft());
            sketch.clip(box_);
        } else {
            drawAxes(sketch, *embedding().projection);
            drawCloud(sketch, std::move(cloud), diameter);
        }
        const NameLayout names = layOutNames(sketch);
        if (showsFlow()) {
            // A larger picture gets both more lines and more room between them.
            const double spacing =
                (style().onScreen ? 1.15 : 1.0) * em * std::pow(std::max(scale / (36 * em), 0.3), 0.3);
            const FlowLevel& level = flow->nearest(spacing / mapping_.scale.x());
            FlowPainter painter(sketch, style(), mapping_, box_, content().field->trust.regional);
            if (content().project.view.flow == FlowStyle::Streamlines) {
                painter.drawStreamlines(level, names);
            } else {
                painter.drawArrows(level);
            }
        }
        if (showsOverlay()) {
            for (const auto& [box, text] : content().paths ? drawPaths(sketch, style(), mapping_, content())
                                                           : drawLineages(sketch, style(), mapping_, content())) {
                addSpot(box, {text});
            }
        }
        drawOutlines(sketch);
        names.draw(sketch);
        sketch.unclip();
        if (!content().hittingProblem.empty()) {
            drawNotice(sketch, box_, QString::fromStdString(content().hittingProblem));
        }
    }

    [[nodiscard]] std::vector<SetMark> setMarks() const {
        const double hair = style().hair();
        const Selections& sets = content().project.selections;
        std::vector<SetMark> marks{
            {toQt(titleOfSet(content().project, "Target", sets.target)),
             &embedding().target,
             {QColor(targetColour).darker(style().dark() ? 85 : 125), 2 * hair},
             Swatch::Role::Target},
            {toQt(titleOfSet(content().project, "Taboo", sets.taboo)),
             &embedding().taboo,
             {style().ink, 1.6 * hair, Stroke::Pattern::Dashed},
             Swatch::Role::Taboo},
            {"Suggested taboo",
             &embedding().suggested,
             {style().ink, 2 * hair, Stroke::Pattern::Dotted},
             Swatch::Role::Category},
        };
        if (style().onScreen) {
            marks.push_back({"Selection",
                             &embedding().selected,
                             {QColor(selectionColour).lighter(style().dark() ? 140 : 100), 2 * hair},
                             Swatch::Role::Category});
        }
        std::erase_if(marks, [](const SetMark& mark) { return mark.outline->cells == 0; });
        return marks;
    }

    /// The sets, and where the cells start and end, or may end.
    [[nodiscard]] std::vector<SetMark> outlinedMarks() const {
        std::vector<SetMark> marks = setMarks();
        for (std::size_t i = 0; i < embedding().termini.size() && content().project.view.clusterNames; ++i) {
            marks.push_back({i == 0 ? "Start" : "End",
                             &embedding().termini[i],
                             {style().accent(), 1.5 * style().hair()},
                             Swatch::Role::State});
        }
        for (const auto& [outline, support] : embedding().lineages.possibleEnds) {
            marks.push_back({"Possible end, " + percent(support),
                             &outline,
                             {style().accent(), 1.5 * style().hair(), Stroke::Pattern::Dotted},
                             Swatch::Role::State});
        }
        return marks;
    }

    void drawCellLegend(Sketch& sketch, QRectF& area) {
        const std::vector<LegendEntry> overlay = !showsOverlay()   ? std::vector<LegendEntry>()
                                                 : content().paths ? pathKey(style(), *content().paths)
                                                                   : lineageKey(style(), embedding().lineages);
        if (!style().cellLegend) {
            drawLegend(sketch, area, overlay, false, 1);
            return;
        }
        Legend legend(sketch, style());
        for (const SetMark& mark : setMarks()) {
            LegendEntry entry{LegendEntry::Glyph::Patch, mark.name + " (" + formatCount(mark.outline->cells) + ")"};
            entry.stroke = {mark.stroke.colour, 0.75 * mark.stroke.width, mark.stroke.pattern};
            for (const Swatch& swatch : content().colouring->swatches) {
                if (swatch.role == mark.role && mark.role != Swatch::Role::Category) {
                    entry.filling = mixed(swatch.colour, style().background, style().paleness);
                }
            }
            legend.add(entry);
        }
        for (const LegendEntry& entry : overlay) {
            legend.add(entry);
        }
        legend.add(*content().colouring);
        const Point size = embedding().places->size;
        if (!style().onScreen || area.width() < 32 * style().em) {
            addSpots(legend.draw(area, size.x / size.y));
            return;
        }
        // The width does not follow the colouring, or the cells would jump when a lasso is released.
        Legend clusters(sketch, style());
        if (content().clusters) {
            clusters.add(*content().clusters);
        }
        const QRectF lessSets = area.adjusted(0, 0, 0, -4.0 * style().em);
        addSpots(legend.drawBeside(area, std::max(clusters.widthBeside(lessSets), 13.5 * style().em)));
    }

    /// Returns the height that it took at the top of `area`.
    double drawNotice(Sketch& sketch, const QRectF& area, const QString& text) {
        const bool dark = style().dark();
        const Lettering lettering{dark ? QColor(0xffdf9e) : QColor(0x5c3d00), style().smallSize()};
        const double padding = 0.35 * style().em;
        const QRectF inner = area.adjusted(2 * padding, padding, -2 * padding, 0);
        const double height =
            sketch.wrapped(text, inner.width(), lettering).size() * lettering.lineHeight() + 2 * padding;
        sketch.roundedBox({area.topLeft(), QSizeF(area.width(), height)}, padding, dark ? 0x4d3b14 : 0xfff1cf);
        sketch.paragraph(inner, text, lettering);
        return height;
    }

    /// Empty if all that is drawn can be believed.
    [[nodiscard]] QString doubt() const {
        const Trust& trust = content().field->trust;
        const TrustLevel level = trust.overall.level;
        const bool unbacked = content().project.view.allFlow && trust.unbackedShare > 0;
        const bool dashes = unbacked && showsFlow();
        if (content().lacksVelocity()) {
            return content().paths ? "These paths follow the direction that you gave. No velocity was measured." : "";
        }
        if (level == TrustLevel::None && showsOverlay() &&
            std::ranges::any_of(embedding().lineages.segments, &Verdict::isGiven, &SegmentLine::verdict)) {
            return "No evidence for any direction: the dashed lines run as you gave them.";
        }
        if (level == TrustLevel::None) {
            return trust.regional && !dashes && !(stage ? unbacked : content().paths != nullptr)
                       ? "No evidence for any direction, so no arrows are drawn."
                       : "No evidence for the direction: do not interpret these arrows.";
        }
        if (stage && unbacked) {
            return "Some of these arrows have no evidence.";
        }
        return QString(level == TrustLevel::Weak ? "Weak evidence for the direction: check it against what you know. "
                                                 : "") +
               (dashes ? "Dashed arrows have no evidence." : "");
    }

    void drawTrust(Sketch& sketch, QRectF& area) {
        if (!content().field || doubt().isEmpty()) {
            return;
        }
        const double height = drawNotice(sketch, area, doubt().trimmed());
        addSpot({area.topLeft(), QSizeF(area.width(), height)}, {toQt(content().field->trust.overall.reason)});
        area.setTop(area.top() + height + 0.3 * style().em);
    }

    /// The coordinates mean nothing, so two short arrows only name them.
    void drawAxes(Sketch& sketch, const Projection& projection) {
        const double em = style().em;
        Lettering lettering{style().muted(), style().smallSize() - 1};
        const auto name = [&](int axis) {
            return sketch.elided(projection.axisTitle(axis), std::min(box_.width(), box_.height()) / 2, lettering);
        };
        const double length = sketch.width(name(0), lettering) + 0.3 * em;
        const QPointF corner = box_.bottomLeft() + QPointF(-0.5, 0.5);
        const QColor colour = style().tone(0.55);
        sketch.line(QPolygonF({corner - QPointF(0, length), corner, corner + QPointF(length, 0)}),
                    {colour, style().hair()});
        sketch.arrowhead(corner - QPointF(0, length), {0, -1}, 0.5 * em, colour);
        sketch.arrowhead(corner + QPointF(length, 0), {1, 0}, 0.5 * em, colour);
        sketch.text(corner + QPointF(0, 0.7 * em), name(0), lettering);
        lettering.upward = true;
        sketch.text(corner - QPointF(0.7 * em, 0), name(1), lettering);
    }

    void drawOutlines(Sketch& sketch) {
        for (const SetMark& mark : outlinedMarks()) {
            for (const std::vector<Point>& loop : mark.outline->loops) {
                const QPolygonF points = mapping_(loop);
                sketch.line(points, {faded(style().background, 0.85), mark.stroke.width + 2 * style().hair()});
                sketch.line(points, mark.stroke);
            }
        }
    }

    /// Many names would bury the branches. Then those of the ends come first, and zooming in brings the others.
    [[nodiscard]] std::vector<ClusterLabel> labelsInView() const {
        constexpr std::size_t mostNames = 40;
        constexpr std::ptrdiff_t besideEnds = 10;
        std::vector<ClusterLabel> labels =
            keptIf(embedding().labels, [&](const ClusterLabel& label) { return box_.contains(mapping_(label.place)); });
        if (labels.size() > mostNames && content().groups() == content().clusters &&
            content().key->endClusters.size() > fewFates) {
            const auto others = std::ranges::stable_partition(labels, [&](const ClusterLabel& label) {
                return std::ranges::count(content().key->endClusters, label.swatch) > 0;
            });
            labels.erase(others.begin() + std::min(besideEnds, std::ssize(others)), labels.end());
        }
        return labels;
    }

    NameLayout layOutNames(Sketch& sketch) {
        const std::vector<Point>& cells = embedding().places->shuffled;
        NameLayout names(style(), box_, mapping_(std::span(cells).first(std::min<std::size_t>(cells.size(), 2000))));
        for (const SetMark& mark : outlinedMarks()) {
            if (!mark.outline->loops.empty()) {
                names.addBeside(
                    sketch, mark.name, {mark.stroke.colour, style().smallSize(), Lettering::Align::Centre, true},
                    mapping_(*std::ranges::max_element(mark.outline->loops, {}, &std::vector<Point>::size)));
            }
        }
        nameSupports(sketch, style(), mapping_, embedding().lineages, names);
        if (!content().project.view.clusterNames) {
            return names;
        }
        const std::shared_ptr<const Colouring> groups = content().groups();
        const int size = embedding().labels.size() > 15 ? style().smallSize() - 1 : style().smallSize();
        for (const ClusterLabel& label : labelsInView()) {
            const Swatch& swatch = groups->swatches[label.swatch];
            const QString name = QString::fromStdString(swatch.label);
            if (const auto box = names.add(sketch, name, {style().ink, size, Lettering::Align::Centre},
                                           mapping_(label.place), mapping_(label.members))) {
                addSpot(*box, {.text = name + "\n" + counted(swatch.cells, "cell"), .group = label.swatch});
            }
        }
        return names;
    }

    std::pair<QRectF, QRectF> room_; ///< in the last painting, with and without the legend
    QRectF box_;
    Mapping mapping_;
};

/// For figures, whose content then has the paths.
class PathsView final : public EmbeddingView {
    [[nodiscard]] QString obstacle() const override {
        return content().embedding && (!content().paths || content().paths->steps.empty())
                   ? "No path leads from one cluster to another. Paths need clusters, and an end or a target."
                   : EmbeddingView::obstacle();
    }
};

class SpaceView final : public EmbeddingView {
public:
    SpaceView() { stage.emplace(); }
};

} // namespace

View* newViewOf(ViewTag<ViewKind::Space>) { return newView<SpaceView>(); }
View* newViewOf(ViewTag<ViewKind::Paths>) { return newView<PathsView>(); }
View* newViewOf(ViewTag<ViewKind::Embedding>) { return newView<EmbeddingView>(); }

} // namespace veloscope
